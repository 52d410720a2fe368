package methyl

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// callPlainly calls a base of the top strand against a place in a contig.
func callPlainly(base byte, contig []byte, at int) byte {
	if contig[at] != 'C' || base != 'C' && base != 'T' {
		return '.'
	}
	context := string(contig[at+1:min(at+3, len(contig))]) + "NN"
	call := "h"
	switch {
	case context[0] == 'G':
		call = "z"
	case strings.Trim(context[:2], "ACGT") != "":
		call = "u"
	case context[1] == 'G':
		call = "x"
	}
	if base == 'C' {
		call = strings.ToUpper(call)
	}
	return call[0]
}

func alignedPlainly(read, contig []byte, at int, cigar sam.Cigar) (calls []byte) {
	for _, op := range cigar {
		consumes := op.Type().Consumes()
		for range op.Len() {
			if op.Type() == sam.CigarInsertion {
				calls = append(calls, '.')
			} else if consumes.Query == consumes.Reference {
				calls = append(calls, callPlainly(read[0], contig, at))
			}
			read, at = read[consumes.Query:], at+consumes.Reference
		}
	}
	return calls
}

// callerOf returns a function that calls a read whose alignment starts at a place in one of the contigs.
func callerOf(t *testing.T, layout index.Layout, contigs ...[]byte) func(read []byte, contig, at int, cigar sam.Cigar, strand *Strand) string {
	t.Helper()
	searcher, err := aligntest.Index(t, layout, contigs...).NewSearcher(true)
	if err != nil {
		t.Fatal(err)
	}
	caller := Caller{Text: ref.Text{Searcher: searcher}}
	return func(letters []byte, contig, at int, cigar sam.Cigar, strand *Strand) string {
		segment := searcher.Segment(0)
		for segment.Contig < contig {
			segment = searcher.Segment(segment.End + 1)
		}
		var read seq.Read
		new(seq.Batch).Add(&read, letters)
		span, _ := cigar.Lengths()
		start := segment.Start + index.TextPos(at)
		return string(caller.Call(read.Planes[seq.Forward], start, start+index.TextPos(span), cigar, strand))
	}
}

func TestCalls(t *testing.T) {
	call := callerOf(t, index.Fast, []byte("GACGTCAGTCTTACNGTCCGAC"), []byte("GGGG"))
	for _, c := range []struct {
		read, cigar string
		at          int
		strand      *Strand
		want        string
	}{
		{"GACGTCAGTCTTACAGTCCGAC", "22M", 0, Top, "..Z..X...H...U...XZ..U"},
		{"GATGTTAGTTTTATAGTTTGAT", "22M", 0, Top, "..z..x...h...u...xz..u"},
		{"AACGTCAATCTTACAGTCCAAC", "22M", 0, Bottom, "u..Z...x.......U...z.."},
		{"GAAGTNAGTY", "10M", 0, Top, ".........."},
		{"CCGACCC", "2S3M2S", 0, Top, "..Z"},
		{"GACCCGT", "3M2I2M", 0, Top, "..Z...."},
		{"GATTCA", "3M1D3M", 0, Top, "..z.X."},
	} {
		cigar, err := sam.ParseCigar([]byte(c.cigar))
		if err != nil {
			t.Fatal(err)
		}
		if got := call([]byte(c.read), 0, c.at, cigar, c.strand); got != c.want {
			t.Errorf("%s with %s: got %s, want %s", c.read, c.cigar, got, c.want)
		}
	}
}

func TestCallsAreThoseOfThePlainCaller(t *testing.T) {
	source := aligntest.NewSource(1)
	sprinkled := func(letters []byte) []byte {
		for range len(letters) / 30 {
			letters[source.IntN(len(letters))] = "NRYS"[source.IntN(4)]
		}
		return letters
	}
	contigs := [][]byte{sprinkled(source.Bases(700)), sprinkled(source.Bases(700)), sprinkled(source.Bases(700))}
	for _, layout := range []index.Layout{index.Fast, index.Compact} {
		call := callerOf(t, layout, contigs...)
		for range 1000 {
			cigar := sam.Cigar{sam.NewCigarOp(sam.CigarSoftClipped, source.IntN(70)), sam.NewCigarOp(sam.CigarMatch, 1+source.IntN(200))}
			for range source.IntN(3) {
				between := []sam.CigarOpType{sam.CigarInsertion, sam.CigarDeletion, sam.CigarMismatch}[source.IntN(3)]
				cigar = append(cigar, sam.NewCigarOp(between, 1+source.IntN(5)), sam.NewCigarOp(sam.CigarEqual, 1+source.IntN(130)))
			}
			span, length := cigar.Lengths()
			number := source.IntN(len(contigs))
			contig, read := contigs[number], sprinkled(source.Bases(length))
			at := min(max(source.IntN(len(contig))-200, 0), len(contig)-span)
			if got, want := call(read, number, at, cigar, Top), alignedPlainly(read, contig, at, cigar); got != string(want) {
				t.Fatalf("%v at %d on the top strand:\n got %s\nwant %s", cigar, at, got, want)
			}
			got := []byte(call(read, number, at, cigar, Bottom))
			slices.Reverse(got)
			slices.Reverse(cigar)
			want := alignedPlainly(aligntest.ReverseComplement(read), aligntest.ReverseComplement(contig), len(contig)-at-span, cigar)
			if !bytes.Equal(got, want) {
				t.Fatalf("%v at %d on the bottom strand:\n got %s\nwant %s", cigar, at, got, want)
			}
		}
	}
}
