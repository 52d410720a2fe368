package align_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

func TestReadsMapThroughDenseCodes(t *testing.T) {
	for _, share := range []float64{0.01, 0.05, 0.125} {
		s := newSource(1)
		contig := s.withCodes(s.bases(200_000), share)
		var reads []align.Read
		var want []string
		for i := range 2000 {
			start := s.IntN(len(contig) - 60)
			read := s.haplotype(contig[start : start+60])
			if i%2 == 1 {
				read = reverseComplement(read)
			}
			reads, want = append(reads, align.Read{Seq: read}), append(want, fmt.Sprintf("c0:%d%c 60M", start, "+-"[i%2]))
		}
		for i, result := range newGenome(t, index.Fast, contig).mapReads(t, align.DefaultOptions(), reads...) {
			if got := spellParts(result); got != want[i] || result.Parts[0].Score != 60 {
				t.Errorf("codes at %g of sites: got %q, want %q", share, got, want[i])
			}
		}
	}
}

func TestEveryAlleleOfACodeScoresAlike(t *testing.T) {
	s := newSource(2)
	contig := s.bases(5000)
	contig[1050] = 'V'
	g := newGenome(t, index.Fast, contig)
	unknown := align.DefaultOptions()
	unknown.CodesAsUnknown = true
	for _, c := range []struct {
		letter                 byte
		options                align.Options
		score, compatibleEdits int
	}{
		{'A', align.DefaultOptions(), 100, 0},
		{'C', align.DefaultOptions(), 100, 0},
		{'G', align.DefaultOptions(), 100, 0},
		{'W', align.DefaultOptions(), 100, 0},
		{'T', align.DefaultOptions(), 95, 1},
		{'N', align.DefaultOptions(), 98, 1},
		{'A', unknown, 98, 1},
	} {
		read := slices.Concat(contig[1000:1050], []byte{c.letter}, contig[1051:1100])
		a := g.mapReads(t, c.options, align.Read{Seq: read})[0].Parts[0]
		if a.Score != c.score || a.CompatibleEdits != c.compatibleEdits || a.Edits != 1 || string(a.MD) != "50V49" || a.MapQ != 60 {
			t.Errorf("%c: got %+v", c.letter, a)
		}
	}
}

func TestRescueSeesThroughCodes(t *testing.T) {
	s := newSource(3)
	contig := s.withCodes(s.bases(5000), 0.25)
	options := align.DefaultOptions()
	options.MinSeedLength = 60 // longer than the second read, which only rescue can place
	pair := pairOf(s.haplotype(contig[1000:1300]), 100)
	pair[1].Seq = pair[1].Seq[:50]
	if got := spellParts(newGenome(t, index.Fast, contig).mapReads(t, options, pair...)[1]); got != "c0:1250- 50M" {
		t.Errorf("got %q", got)
	}
}
