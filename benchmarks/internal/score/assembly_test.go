package score

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestCallsAreMadeWhereOneAlignmentCovers(t *testing.T) {
	paf := strings.ReplaceAll(`q 900 0 100 + c 900 100 203 97 105 60 tp:A:P cs:Z::10*ag:20+tt:30-acgta:5*an:25*ct:5
q 900 100 200 - c 900 190 290 99 100 60 tp:A:P cs:Z::50*gc:49 cg:Z:100M
q 900 0 100 + c 900 100 200 99 100 60 tp:A:S cs:Z::50*gc:49
q 900 200 300 + c 900 400 500 99 100 4 tp:A:P cs:Z::50*gc:49
q 900 300 310 + c 900 600 610 9 10 60 tp:A:P cs:Z::5*gc:4
`, " ", "\t")
	want := []Change{{"c", 190, 0, true, 100}, {"c", 110, 'G', false, 0}, {"c", 131, 0, false, 2}, {"c", 161, 0, false, -5}, {"c", 240, 'C', false, 0}}
	if got, err := Call(strings.NewReader(paf), 50); err != nil || got.Records != 4 || !slices.Equal(got.Changes, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestChangesThatOthersLack(t *testing.T) {
	truth, err := ReadChanges(strings.NewReader("c 10 snp A\nc 20 snp C\nc 500 gap -3\nc 900 gap 2\nc 2000 gap 400\nc 9000 inversion 1000\nd 10 snp A\n"))
	calls := []Change{{"c", 10, 'A', false, 0}, {"c", 20, 'G', false, 0}, {"c", 480, 0, false, -3}, {"c", 900, 0, false, 3}, {"c", 1600, 0, false, 400}, {"c", 9020, 0, true, 970}}
	if got, want := Lacking(truth, calls), (Tally{[...]int{3, 2, 1, 1}, [...]int{2, 1, 0, 0}}); err != nil || got != want {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestStructuralCallsThatPass(t *testing.T) {
	vcf := "#CHROM\n18\t99\t.\tN\t<DEL>\t60\tPASS\tSVTYPE=DEL;SVLEN=-80\tGT:GQ\t0/1:20\n18\t7\t.\tN\t<INS>\t9\tGT\tSVTYPE=INS;SVLEN=60\tGT\t0/0\n"
	if got := StructuralCalls(vcf); !slices.Equal(got, []string{"DEL -80 at 18:99, 0/1"}) {
		t.Errorf("got %q", got)
	}
}

func TestEditDistanceEqualsFullMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	draw := func() []byte {
		letters := make([]byte, rng.IntN(30))
		for i := range letters {
			letters[i] = "AC"[rng.IntN(2)]
		}
		return letters
	}
	for range 500 {
		a, b, limit := draw(), draw(), 1+rng.IntN(30)
		row := make([]int, len(b)+1)
		for j := range row {
			row[j] = j
		}
		for i := range a {
			above := slices.Clone(row)
			row[0] = i + 1
			for j := range b {
				row[j+1] = min(row[j]+1, above[j+1]+1, above[j]+min(1, int(a[i]^b[j])))
			}
		}
		if got, want := EditDistance(a, b, limit), min(limit, row[len(b)]); got != want {
			t.Fatalf("%s and %s: got %d, want %d", a, b, got, want)
		}
	}
}
