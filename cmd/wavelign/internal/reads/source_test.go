package reads

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

func write(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "reads")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// collect describes each batch. As workers do, it looks at one only after taking the next.
func collect(lanes []Lane, options Options, describe func(*align.Read) string) (batches [][]string, err error) {
	if options.Cores == nil {
		options.Cores = cores.NewPool(1)
	}
	if options.Warnf == nil {
		options.Warnf = func(string, ...any) {}
	}
	source, err := Open(lanes, options)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	if _, err := source.HeaderLines(); err != nil {
		return nil, err
	}
	held, next := new(Batch), new(Batch)
	for err == nil {
		err = source.Next(next)
		if len(held.loans[0]) > 0 {
			err = cmp.Or(held.Finish(), err)
		}
		if len(held.Reads) > 0 {
			var reads []string
			for i := range held.Reads {
				reads = append(reads, describe(&held.Reads[i]))
			}
			batches = append(batches, reads)
		}
		held, next = next, held
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return batches, err
}

func nameAndRole(r *align.Read) string { return string(r.Name) + []string{"", "<", ">"}[r.Role] }

func everything(r *align.Read) string {
	return fmt.Sprintf("%s %s %s %q", nameAndRole(r), r.Seq, r.Qual, r.Aux)
}

func named(names string) string {
	var text strings.Builder
	for name := range strings.FieldsSeq(names) {
		text.WriteString(">" + name + "\nACGT\n")
	}
	return text.String()
}

func TestNamesDecidePairsAndSuffixes(t *testing.T) {
	long := strings.Repeat("r", maxNameBytes)
	for _, c := range []struct {
		reads, mates string
		interleaved  bool
		want         string
	}{
		{"a/1 b.1 c_1 d S.1 e/1", "a/2 b.2 c_2 d S.1 e/3", false, "a< a> b< b> c< c> d< d> S.1< S.1> e< e>"},
		{"a/1:ACGT b/1_AC_GT c/1:U_AC", "a/2:ACGT b/2_AC_GT c/3:U_AC", false, "a:ACGT< a:ACGT> b_AC_GT< b_AC_GT> c:U_AC< c:U_AC>"},
		{"a/2:AC a/1:AC b/1:AC c/1:AC c/2:GT m/1/ccs m/2/ccs", "", true, "a:AC< a:AC> b/1:AC c/1:AC c/2:GT m/1/ccs m/2/ccs"},
		{"a/1:AC", "b/2:AC", false, "is not the mate"},
		{"/1:AC", "/2:AC", false, "is not the mate"},
		{"SRR1.1 SRR1.2 a/1", "", false, "SRR1.1 SRR1.2 a/1"},
		{"x a/1 a/2 b/1 c/1 c/2 d d e.1 e.2", "", true, "x a< a> b/1 c< c> d< d> e< e>"},
		{"S.1 S.2 S.2 S.3", "", true, "S.1 S.2< S.2> S.3"},
		{"S.1 S.2 S.3", "", true, "S.1 S.2 S.3"},
		{"S.1.1 S.1.2 S.2.1 S.2.2", "", true, "S.1< S.1> S.2< S.2>"},
		{long + "/1", long + "/2", false, long + "< " + long + ">"},
		{"a " + long + "r", "", false, "line 3: the read name has 255 bytes"},
		{"a r1", "a r2", false, `line 3: read "r2" is not the mate of "r1" at line 3`},
		{"S.2", "S.3", false, "is not the mate"},
		{"a b", "a", false, `line 3: read "b" has no mate`},
		{"a", "a b", false, `line 3: read "b" has no mate`},
	} {
		lane := Lane{Reads: write(t, named(c.reads))}
		if c.mates != "" {
			lane.Mates = write(t, named(c.mates))
		}
		batches, err := collect([]Lane{lane}, Options{Interleaved: c.interleaved}, nameAndRole)
		if got := strings.Join(slices.Concat(batches...), " "); got != c.want && !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s with %s: got %s, %v", c.reads, c.mates, got, err)
		}
	}
}

func drawPairs(count, firstLength, secondLength int) (first, second []string) {
	rng := rand.New(rand.NewPCG(1, 2))
	record := func(i, mate, length int) string {
		seq := make([]byte, rng.IntN(length))
		for j := range seq {
			seq[j] = "ACGT"[rng.IntN(4)]
		}
		return fmt.Sprintf("@r%d/%d BC:Z:%d\n%s\n+\n%s\n", i, mate, i, seq, seq)
	}
	for i := range count {
		first, second = append(first, record(i, 1, firstLength)), append(second, record(i, 2, secondLength))
	}
	return first, second
}

// pipes has one writer fill two named pipes in step, opening the second first.
func pipes(t *testing.T, first, second []string) Lane {
	lane := Lane{Reads: filepath.Join(t.TempDir(), "1"), Mates: filepath.Join(t.TempDir(), "2")}
	if err := errors.Join(syscall.Mkfifo(lane.Reads, 0o600), syscall.Mkfifo(lane.Mates, 0o600)); err != nil {
		t.Fatal(err)
	}
	go func() {
		two, _ := os.OpenFile(lane.Mates, os.O_WRONLY, 0)
		one, _ := os.OpenFile(lane.Reads, os.O_WRONLY, 0)
		for i := range first {
			_, _ = one.WriteString(first[i])
			_, _ = two.WriteString(second[i])
		}
		_, _ = one.Close(), two.Close()
	}()
	return lane
}

func TestBatchesDependOnTheReadsAlone(t *testing.T) {
	first, second := drawPairs(2*batchFragments+10, 60, 400)
	var mixed strings.Builder
	for i := range first {
		mixed.WriteString(first[i] + second[i])
	}
	one, two := strings.Join(first, ""), strings.Join(second, "")
	options := Options{Interleaved: true, Comments: true}
	want, err := collect([]Lane{{Reads: write(t, one), Mates: write(t, two)}}, options, everything)
	if err != nil || len(want) != 3 || len(want[1]) != 2*batchFragments || len(want[2]) != 20 {
		t.Fatalf("got %d batches, %v", len(want), err)
	}
	for i, read := range slices.Concat(want...) {
		lines := strings.Split([][]string{first, second}[i%2][i/2], "\n")
		if expected := fmt.Sprintf(`r%d%c %s %s "BCZ%d\x00"`, i/2, "<>"[i%2], lines[1], lines[3], i/2); read != expected {
			t.Fatalf("got %s, want %s", read, expected)
		}
	}
	for form, lane := range map[string]Lane{
		"interleaved": {Reads: write(t, mixed.String())},
		"line ends":   {Reads: write(t, strings.ReplaceAll(one, "\n", "\r\n")), Mates: write(t, strings.ReplaceAll(two, "\n@", "\n\n\n@"))},
		"pipes":       pipes(t, first, second),
	} {
		if got, err := collect([]Lane{lane}, options, everything); err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%s gives other batches: %v", form, err)
		}
	}
}

func TestSingleReadsAmongPairsNeverSplitOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var names, want []string
	for i := range 12 * batchFragments {
		name := fmt.Sprint("r", i)
		if rng.IntN(3) == 0 {
			names, want = append(names, name+".1"), append(want, name+".1")
		} else {
			names, want = append(names, name+".1", name+".2"), append(want, name+"<", name+">")
		}
	}
	batches, err := collect([]Lane{{Reads: write(t, named(strings.Join(names, " ")))}}, Options{Interleaved: true}, nameAndRole)
	if err != nil || len(batches) != 12 || !slices.Equal(slices.Concat(batches...), want) {
		t.Fatalf("got %d batches, %v", len(batches), err)
	}
	for _, batch := range batches {
		if strings.HasSuffix(batch[0], ">") {
			t.Errorf("a batch starts with %s", batch[0])
		}
	}
}

func TestBatchesEndAtLanesAndAtTheLimitOfBases(t *testing.T) {
	long := strings.Repeat(">x\n"+strings.Repeat("A", batchBases/2)+"\n", 3)
	lanes := []Lane{{Reads: write(t, named("a b"))}, {Reads: write(t, "")}, {Reads: write(t, long)}}
	if batches, err := collect(lanes, Options{}, nameAndRole); err != nil || fmt.Sprint(batches) != "[[a b] [x x] [x]]" {
		t.Errorf("got %v, %v", batches, err)
	}
}

func TestBlocksAreReused(t *testing.T) {
	record := "@r\n" + strings.Repeat("A", 150) + "\n+\n" + strings.Repeat("I", 150) + "\n"
	source, err := Open([]Lane{{Reads: write(t, strings.Repeat(record, 20*batchFragments))}}, Options{Warnf: func(string, ...any) {}})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	seen := map[*block]bool{}
	for batch := new(Batch); source.Next(batch) == nil; {
		for _, loan := range batch.loans[0] {
			seen[loan.block] = true
		}
	}
	if len(seen) == 0 || len(seen) > 2*readAheadBlocks {
		t.Errorf("%d blocks were used", len(seen))
	}
}
