package align_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

// withPoorBases gives a sixth of a read's bases a quality of 2, and errors as often as that says.
func (s source) withPoorBases(read align.Read) align.Read {
	read.Qual = bytes.Repeat([]byte{'I'}, len(read.Seq))
	for i := range read.Seq {
		if s.IntN(6) == 0 {
			if read.Qual[i] = '#'; s.IntN(3) > 0 {
				read.Seq = aligntest.Substituted(read.Seq, i)
			}
		}
	}
	return read
}

// Whatever a read is like, it has no sure place in a reference that holds everything twice. The
// shortcuts of the search must not favour the copy that they come to first. With a gap every 30 to 70 bases,
// they still do for one read in a thousand, and with an error every 9, no seed may reach an inverted copy.
func TestNoReadIsSureOfOneOfTwoExactCopies(t *testing.T) {
	s := newSource(66)
	contig := s.bases(300_000)
	single := func(bases []byte) []align.Read { return []align.Read{{Seq: s.eitherStrand(bases)}} }
	kinds := []struct {
		name            string
		count, mostSure int
		draw            func(from []byte) []align.Read
	}{
		{"a long insertion", 200, 0, func(from []byte) []align.Read {
			n := 30 + s.IntN(12)
			return single(slices.Concat(from[:55], s.bases(n), from[55:150-n]))
		}},
		{"two gaps that cancel", 500, 0, func(from []byte) []align.Read {
			at := 40 + s.IntN(50)
			end := at + 7 + s.IntN(8)
			return single(slices.Concat(from[:at], from[at+1:end], s.bases(1), from[end:150]))
		}},
		{"many gaps", 2000, 5, func(from []byte) []align.Read { return single(s.noisy(from[:150], 0.01, 0.015)) }},
		{"a mate with many gaps", 2000, 5, func(from []byte) []align.Read {
			reads := pairOf(s.eitherStrand(from[:300]), 100)
			reads[1].Seq = s.noisy(reads[1].Seq, 0.02, 0.03)
			return reads
		}},
		{"poor bases", 2000, 30, func(from []byte) []align.Read {
			reads := pairOf(s.eitherStrand(from[:300]), 75)
			return []align.Read{s.withPoorBases(reads[0]), s.withPoorBases(reads[1])}
		}},
		{"long reads", 40, 0, func(from []byte) []align.Read { return single(s.noisy(from[:8000], 0.04, 0.04)) }},
	}
	for copyName, copied := range map[string][]byte{"direct": contig, "inverted": reverseComplement(contig)} {
		g := newGenome(t, index.Fast, contig, copied)
		for _, kind := range kinds {
			s = newSource(67)
			var reads []align.Read
			for range kind.count {
				reads = append(reads, kind.draw(contig[s.IntN(len(contig)-8000):])...)
			}
			sure := slices.DeleteFunc(g.mapReads(t, align.DefaultOptions(), reads...), func(r align.Result) bool {
				return len(r.Parts) == 0 || r.Parts[0].MapQ < 10
			})
			if len(sure) > kind.mostSure {
				t.Errorf("%s, %s copy: %d reads are sure, such as %s", kind.name, copyName, len(sure), spellParts(sure[0]))
			}
		}
	}
}
