package align_test

import (
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/index"
)

func TestOneStrandTellsAGeneFromItsAntisenseTwin(t *testing.T) {
	s := newSource(230)
	sense, lone := s.bases(3000), s.bases(3000)
	g := newGenome(t, index.Fast, sense, reverseComplement(sense), lone)
	for strand, contig := range map[align.Strand]int{align.ForwardStrand: 0, align.ReverseStrand: 1} {
		for _, endToEnd := range []bool{false, true} {
			options := align.DefaultOptions()
			options.Strand, options.EndToEnd = strand, endToEnd
			readsOf := func(gene []byte) []align.Read {
				return append(pairOf(gene[500:800], 100), align.Read{Seq: gene[:22]}, align.Read{Seq: gene[100:200]}, align.Read{Seq: gene[:2500]})
			}
			for i, r := range g.mapReads(t, options, readsOf(sense)...) {
				if len(r.Parts) != 1 || r.Parts[0].Contig != contig || r.Parts[0].MapQ < 20 || len(r.Rivals) > 0 {
					t.Errorf("strand %d: read %d: %+v", strand, i, r)
				}
			}
			for i, r := range g.mapReads(t, options, readsOf(lone)...) {
				if (len(r.Parts) > 0) != (strand == align.ForwardStrand) {
					t.Errorf("strand %d: read %d of a gene without a twin is at %q", strand, i, spellParts(r))
				}
			}
		}
	}
}

func TestEndToEndClipsNothing(t *testing.T) {
	s := newSource(231)
	a := s.bases(20_000)
	copy(a[1090:], "ACGTCAGTACGT")
	isomir := s.bases(23)
	g := newGenome(t, index.Fast, a, isomir[:22], aligntest.Substituted(isomir, 19, 21))
	options := align.DefaultOptions()
	options.EndToEnd = true
	for _, c := range []struct {
		name, want string
		read       []byte
	}{
		{"mismatches at an end", "c0:100+ 100M", aligntest.Substituted(a[100:200], 0, 2)},
		{"a gap near an end", "c0:1000+ 96M1D4M", slices.Concat(a[1000:1096], a[1097:1101])},
		{"16 bases with a mismatch", "c0:300- 16M", reverseComplement(aligntest.Substituted(a[300:316], 8))},
		{"over the contig's end", "", slices.Concat(a[19_920:], s.bases(20))},
		{"over the end of its gene, and whole on a relative", "", isomir},
		{"chimeric", "", slices.Concat(a[2000:2075], a[9000:9075])},
		{"long, with mismatches at an end", "c0:5000+ 3000M", aligntest.Substituted(a[5000:8000], 0, 2)},
		{"long and chimeric", "", slices.Concat(a[12_000:14_000], a[3000:5000])},
		{"long, over the contig's end", "", slices.Concat(a[17_000:], s.bases(200))},
	} {
		if got := spellParts(g.mapReads(t, options, align.Read{Seq: c.read})[0]); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestNoGapIsLongerThanAllowed(t *testing.T) {
	s := newSource(232)
	a := s.bases(5000)
	var reads []align.Read
	for at := 0; at < 4000; at += 100 {
		// The two gaps cancel out.
		reads = append(reads, align.Read{Seq: slices.Concat(a[at:at+40], a[at+42:at+60], s.bases(2), a[at+60:at+100])})
	}
	for _, longest := range []int{0, 1, 2} {
		options := align.DefaultOptions()
		options.MaxGap = longest
		found := 0
		for _, r := range newGenome(t, index.Fast, a).mapReads(t, options, reads...) {
			found = max(found, path.LongestGap(r.Parts[0].Cigar))
		}
		if found > longest || longest == 2 && found != 2 {
			t.Errorf("the longest gap is %d, and may be %d", found, longest)
		}
	}
}

func TestAShortMatchBetweenForeignEndsIsNoChanceInASmallReference(t *testing.T) {
	s := newSource(233)
	a := s.bases(300_000)
	read := aligntest.Substituted(a[1000:1029], 0, 1, 2, 3, 25, 26, 27, 28)
	if got := spellParts(newGenome(t, index.Fast, a).mapRead(t, read)); got != "c0:1004+ 4S21M4S" {
		t.Errorf("got %q", got)
	}
}

func TestMaxInsertBoundsProperPairs(t *testing.T) {
	s := newSource(234)
	a := s.bases(50_000)
	copy(a[40_000:], a[31_400:31_500])
	g := newGenome(t, index.Fast, a)
	var reads []align.Read
	for range 200 {
		reads = append(reads, pairOf(a[s.IntN(25_000):][:280+s.IntN(40)], 50)...)
	}
	// The second read of the pair of 1,500 has a twin.
	sizes := []int{60, 290, 291, 1500, 2000, 2001}
	for _, size := range sizes {
		reads = append(reads, pairOf(a[30_000:][:size], 50)...)
	}
	for _, longest := range []int{290, 2000} {
		options := align.DefaultOptions()
		options.MaxInsert = longest
		results := g.mapReads(t, options, reads...)[400:]
		for i, size := range sizes {
			if r := results[2*i+1]; r.Proper != (size <= longest) || r.Proper && r.Parts[0].MapQ < 30 {
				t.Errorf("a pair of %d, with at most %d: %+v", size, longest, r)
			}
		}
	}
}

func TestFiltersLeaveReadsUnmapped(t *testing.T) {
	s := newSource(235)
	a := s.bases(30_000)
	g := newGenome(t, index.Fast, a, aligntest.Substituted(a[:100], 10, 20, 30))
	options := align.DefaultOptions()
	options.MinIdentity, options.MinAligned = 0.98, 0.9
	foreign := func(bases []byte, from int) []byte {
		return aligntest.Substituted(bases, aligntest.Every(1, from, len(bases))...)
	}
	for _, c := range []struct {
		name  string
		read  []byte
		parts int
	}{
		{"with a rival that fails", a[:100], 1},
		{"at the least identity", aligntest.Substituted(a[200:300], 30, 60), 1},
		{"under it", aligntest.Substituted(a[200:300], 30, 50, 70), 0},
		{"under it by a gap", slices.Concat(a[200:250], a[253:303]), 0},
		{"at the least share", foreign(a[200:300], 90), 1},
		{"under that", foreign(a[200:300], 89), 0},
		{"split", slices.Concat(a[9000:9075], a[2000:2075]), 2},
		{"long", aligntest.Substituted(a[5000:8000], aligntest.Every(60, 30, 3000)...), 1},
		{"long and distant", aligntest.Substituted(a[5000:8000], aligntest.Every(40, 30, 3000)...), 0},
	} {
		if r := g.mapReads(t, options, align.Read{Seq: c.read})[0]; len(r.Parts) != c.parts || len(r.Rivals) > 0 {
			t.Errorf("%s: got %q, with %d rivals", c.name, spellParts(r), len(r.Rivals))
		}
	}
	reads := pairOf(a[1000:1300], 100)
	reads[1].Seq = aligntest.Substituted(reads[1].Seq, 30, 50, 70)
	if r := g.mapReads(t, options, reads...); len(r[0].Parts) != 1 || len(r[1].Parts) != 0 || r[0].Proper {
		t.Errorf("a pair whose second read fails: %+v", r)
	}
}
