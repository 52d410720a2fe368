package align_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

func ancientOptions() align.Options {
	options := align.DefaultOptions()
	options.Ancient = true
	return options
}

// damaged turns C to T near the 5' end. Near the 3' end it does the same if the library is
// single-stranded, and otherwise turns G to A.
func (s source) damaged(bases []byte, singleStranded bool) []byte {
	bases = slices.Clone(bases)
	change := map[bool]string{false: "GA", true: "CT"}[singleStranded]
	for i, rate := 0, 0.4; i < 10; i, rate = i+1, rate/2 {
		if bases[i] == 'C' && s.Float64() < rate {
			bases[i] = 'T'
		}
		if last := &bases[len(bases)-1-i]; *last == change[0] && s.Float64() < rate {
			*last = change[1]
		}
	}
	return bases
}

func TestAShortAncientReadMayDifferInEverySeed(t *testing.T) {
	s := newSource(1)
	contig := s.bases(1_000_000)
	g := newGenome(t, index.Fast, contig)
	var reads []align.Read
	var starts []int64
	for first := range 15 {
		for second := 15; second < 30; second++ {
			start := s.IntN(len(contig) - 30)
			reads = append(reads, align.Read{Seq: s.eitherStrand(aligntest.Substituted(contig[start:][:30], first, second))})
			starts = append(starts, int64(start))
		}
	}
	for i, result := range g.mapReads(t, ancientOptions(), reads...) {
		if len(result.Parts) != 1 || result.Parts[0].Start != starts[i] || result.Parts[0].Cigar.String() != "30M" {
			t.Errorf("read %d from %d: got %q", i, starts[i], spellParts(result))
		}
	}
}

func TestDamageIsLearntFromTheRun(t *testing.T) {
	s := newSource(2)
	contig := s.bases(100_000)
	// Each of two reads has a twin that damage at its 3' end would explain, in one kind of library.
	for i, change := range []string{"GA", "CT"} {
		at := 1000 * (i + 1)
		contig[at+39] = change[1]
		copy(contig[at+500:], contig[at:][:40])
		contig[at+539] = change[0]
	}
	g := newGenome(t, index.Fast, contig)
	for kind, singleStranded := range []bool{false, true} {
		reads := []align.Read{{Seq: contig[1000:1040]}, {Seq: contig[2000:2040]}}
		for range 2000 {
			reads = append(reads, align.Read{Seq: s.damaged(s.eitherStrand(contig[5000+s.IntN(90_000):][:60]), singleStranded)})
		}
		results := g.mapReads(t, ancientOptions(), reads...)
		if explained, other := results[kind].Parts[0].MapQ, results[1-kind].Parts[0].MapQ; explained < 4 || explained > 7 || other < 20 {
			t.Errorf("single-stranded %v: MAPQ %d beside likely damage, and %d beside unlikely", singleStranded, explained, other)
		}
		for i, result := range results[2:] {
			if len(result.Parts) != 1 || result.Parts[0].MapQ < 40 || result.Parts[0].Cigar.String() != "60M" {
				t.Fatalf("read %d: got %+v", i, result.Parts)
			}
		}
	}
}

func TestAncientReadsAlignFromEndToEnd(t *testing.T) {
	s := newSource(3)
	contig := s.bases(20_000)
	copy(contig[3029:], "ACGTT")
	g := newGenome(t, index.Fast, contig, s.bases(1000))
	for _, c := range []struct {
		read []byte
		want string
	}{
		{aligntest.Substituted(contig[1000:1060], 0, 1, 2, 58, 59), "c0:1000%c 60M"},
		{aligntest.Substituted(slices.Concat(contig[3000:3030], contig[3032:3072]), 0, 1, 68, 69), "c0:3000%c 30M2D40M"},
		{slices.Concat(contig[19_950:], s.bases(8)), "c0:19950%c 50M8S"},
		// Half a read is no reason to place all of it.
		{slices.Concat(contig[5000:5030], s.bases(40)), ""},
	} {
		for strand, read := range [][]byte{c.read, reverseComplement(c.read)} {
			want := c.want
			if want != "" {
				want = fmt.Sprintf(want, "+-"[strand])
			}
			if got := spellParts(g.mapReads(t, ancientOptions(), align.Read{Seq: read})[0]); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	}
}

func TestForeignAncientReadsStayUnmapped(t *testing.T) {
	s := newSource(4)
	g := newGenome(t, index.Fast, s.bases(1_000_000))
	reads := make([]align.Read, 5000)
	for i := range reads {
		reads[i].Seq = s.damaged(s.bases(30+i%10), false)
	}
	for i, result := range g.mapReads(t, ancientOptions(), reads...) {
		if len(result.Parts) > 0 {
			t.Errorf("read %d: got %q", i, spellParts(result))
		}
	}
}

func TestOverlappingMatesCountAVariantOnce(t *testing.T) {
	s := newSource(20)
	unit := s.bases(50)
	g := newGenome(t, index.Fast, slices.Concat(s.bases(5000), unit, s.bases(5000), aligntest.Substituted(unit, 25), s.bases(5000)))
	for _, options := range []align.Options{ancientOptions(), align.DefaultOptions()} {
		options.Insert = align.InsertSize{Mean: 50, SD: 10}
		results := g.mapReads(t, options, slices.Concat([]align.Read{{Seq: unit}}, pairOf(unit, 50))...)
		if merged, paired := results[0].Parts[0], results[1].Parts[0]; paired.Start != 5000 || paired.MapQ < merged.MapQ-3 || paired.MapQ > merged.MapQ+6 {
			t.Errorf("ancient %v: MAPQ %d when merged, and %d as a pair", options.Ancient, merged.MapQ, paired.MapQ)
		}
	}
}
