package align_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

// partOn returns a read's part on the given contig, or one with MAPQ -1.
func partOn(result align.Result, contig int) align.Alignment {
	for _, part := range result.Parts {
		if part.Contig == contig {
			return part
		}
	}
	return align.Alignment{MapQ: -1}
}

func TestEachPartOfASplitReadHasItsOwnQuality(t *testing.T) {
	s := newSource(41)
	long, unique, twin, unit := s.bases(60_000), s.bases(60_000), s.bases(1000), s.bases(160)
	var family []byte
	for range 900 {
		family = append(append(family, unit...), s.bases(30)...)
	}
	g := newGenome(t, index.Fast, long, unique, slices.Concat(twin, s.bases(300), twin), family)
	for _, c := range []struct {
		name            string
		contig          int
		part            func() []byte
		lowest, highest int
	}{
		{"32 unique bases", 1, func() []byte { return unique[s.IntN(59_000):][:32] }, 30, 60},
		{"19 exact bases between mismatches", 1, func() []byte { return aligntest.Substituted(unique[s.IntN(59_000):][:50], 12, 32) }, 20, 60},
		{"with a twin", 2, func() []byte { return twin[s.IntN(900):][:30+s.IntN(15)] }, 0, 3},
		{"in many copies", 3, func() []byte { return unit[s.IntN(100):][:50] }, 0, 0},
	} {
		var reads []align.Read
		for i := range 60 {
			pieces := [2][]byte{long[s.IntN(59_000):][:100], c.part()}
			reads = append(reads, align.Read{Seq: s.eitherStrand(slices.Concat(pieces[i&1], pieces[i&1^1]))})
		}
		for i, result := range g.mapReads(t, align.DefaultOptions(), reads...) {
			if mapQ := partOn(result, c.contig).MapQ; len(result.Parts) != 2 || result.Parts[0].Contig != 0 || result.Parts[0].MapQ < 50 || mapQ < c.lowest || mapQ > c.highest {
				t.Errorf("%s: %s gives %s, with MAPQ %d for the shorter part", c.name, reads[i].Seq, spellParts(result), mapQ)
			}
		}
	}
}

func TestARepeatPartThatPairsDoesNotDragDownABetterUniqueOne(t *testing.T) {
	s := newSource(42)
	repeat, unique := s.bases(600), s.bases(5000)
	options := align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 400, SD: 40}
	g := newGenome(t, index.Fast, slices.Concat(repeat, s.bases(2000), repeat), unique)
	for _, shared := range []int{40, 60, 68, 72} {
		pair := pairOf(repeat[100:500], 150)
		pair[0].Seq = slices.Concat(repeat[100:][:shared], unique[1000:][:150-shared])
		if got := g.mapReads(t, options, pair...)[0]; len(got.Parts) != 2 || got.Parts[0].Contig != 1 || got.Parts[0].MapQ < 50 || got.Parts[1].MapQ > 3 {
			t.Errorf("%d bases of the repeat: got %+v", shared, got.Parts)
		}
	}
}

func TestALongDeletionIsNotTwoParts(t *testing.T) {
	s := newSource(43)
	contig := s.bases(20_000)
	var reads []align.Read
	var scores []int
	for gap := 30; gap <= align.DefaultOptions().MaxGap; gap++ {
		// Either flank earns a little more than the gap costs.
		flanks, at := [2]int{gap + 8 + s.IntN(20), gap + 8 + s.IntN(20)}, 200+s.IntN(19_000)
		reads = append(reads, align.Read{Seq: s.eitherStrand(slices.Concat(contig[at-flanks[0]:at], contig[at+gap:][:flanks[1]]))})
		scores = append(scores, flanks[0]+flanks[1]-6-gap)
	}
	for i, result := range newGenome(t, index.Fast, contig).mapReads(t, align.DefaultOptions(), reads...) {
		if len(result.Parts) != 1 || result.Parts[0].Score != scores[i] {
			t.Errorf("%s gives %s, want the score %d", reads[i].Seq, spellParts(result), scores[i])
		}
	}
}

const truSeqAdapter = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC"

func TestATailTakesNothingFromAShortInsert(t *testing.T) {
	s := newSource(44)
	// The tails have matches of their own, which are longer than the inserts.
	contig, decoy := s.bases(100_000), slices.Concat(s.bases(100), bytes.Repeat([]byte("G"), 45), s.bases(100))
	var reads []align.Read
	var starts []int
	for i := range 100 {
		start, tail := s.IntN(99_000), bytes.Repeat([]byte("G"), 115)
		copy(tail, truSeqAdapter[:i%2*len(truSeqAdapter)])
		reads, starts = append(reads, align.Read{Seq: slices.Concat(contig[start:][:35+i%16], tail)}), append(starts, start)
	}
	for i, result := range newGenome(t, index.Fast, contig, decoy).mapReads(t, align.DefaultOptions(), reads...) {
		if len(result.Parts) != 1 || partOn(result, 0).Start != int64(starts[i]) || result.Parts[0].MapQ < 30 {
			t.Errorf("%s from %d gives %+v", reads[i].Seq, starts[i], result.Parts)
		}
	}
}

// The tail makes the read look like a homopolymer, and its many matches could use up all the effort.
func TestAnInsertBeforeALongTailIsSearchedInFull(t *testing.T) {
	s := newSource(47)
	contig := s.bases(100_000)
	var decoy []byte
	for range 2000 {
		decoy = slices.Concat(decoy, s.bases(30), bytes.Repeat([]byte("G"), 18+s.IntN(12)))
	}
	var reads []align.Read
	for i := range 100 {
		reads = append(reads, align.Read{Seq: slices.Concat(contig[900*i:][:33], bytes.Repeat([]byte("G"), 217))})
	}
	for i, result := range newGenome(t, index.Fast, contig, decoy).mapReads(t, align.DefaultOptions(), reads...) {
		if len(result.Parts) == 0 || result.Parts[0].Contig != 0 || result.Parts[0].Start != int64(900*i) {
			t.Errorf("%.40s from %d gives %q", reads[i].Seq, 900*i, spellParts(result))
		}
	}
}

func TestAPartOnTheSameDiagonalOfTheNextContigIsFound(t *testing.T) {
	s := newSource(64)
	first, second := s.bases(3000), s.bases(3000)
	g := newGenome(t, index.Fast, first, second)
	// The one base between the parts stands where the index has its separator.
	for before, want := range map[int]string{30: "c1:0+ 31S119M", 119: "c0:2881+ 119M31S"} {
		read := slices.Concat(first[3000-before:], []byte("N"), second[:149-before])
		for _, bases := range [][]byte{read, reverseComplement(read)} {
			if got := g.mapRead(t, bases); len(got.Parts) == 0 || strings.Replace(spell(got.Parts[0]), "-", "+", 1) != want {
				t.Errorf("got %s, want %s first", spellParts(got), want)
			}
		}
	}
}

func TestAPoorAlignmentFromAUniqueEndDoesNotHideAnExactRepeat(t *testing.T) {
	s := newSource(65)
	unique, repeat := s.bases(60), s.bases(240)
	var copies []byte
	for range 20 {
		copies = slices.Concat(copies, repeat, s.bases(200))
	}
	for mismatches := 12; mismatches <= 30; mismatches += 3 {
		// The first tiles start within the read, and so see none of these.
		relative := aligntest.Substituted(repeat, aligntest.Every(3, 130, 130+3*mismatches)...)
		got := newGenome(t, index.Fast, slices.Concat(copies, unique, relative, s.bases(3000))).mapRead(t, slices.Concat(unique, repeat))
		if isRepeat := func(a align.Alignment) bool { return a.Score >= len(repeat) }; !slices.ContainsFunc(got.Parts, isRepeat) {
			t.Errorf("with %d mismatches: got %s", mismatches, spellParts(got))
		}
	}
}
