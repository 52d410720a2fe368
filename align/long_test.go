package align_test

import (
	"bytes"
	"flag"
	"slices"
	"testing"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

var rearrangedTrials = flag.Int("rearranged-trials", 12, "batches that TestRearrangedLongReadsGiveValidAlignments draws")

func near(a int64, b int) bool { return max(int(a)-b, b-int(a)) <= 30 }

func TestLongReadsAlignEndToEnd(t *testing.T) {
	s := newSource(1)
	contig := s.bases(300_000)
	g := newGenome(t, index.Fast, contig)
	for _, c := range []struct {
		length              int
		substitutions, gaps float64
	}{{700, 0.03, 0.02}, {10_000, 0.001, 0.002}, {10_000, 0.04, 0.03}, {10_000, 0.08, 0.05}, {200_000, 0.02, 0.02}} {
		for _, reverse := range []bool{false, true} {
			read := s.noisy(contig[5000:][:c.length], c.substitutions, c.gaps)
			if reverse {
				read = reverseComplement(read)
			}
			result := g.mapRead(t, read)
			if p := result.Parts; len(p) != 1 || !near(p[0].Start, 5000) || !near(p[0].End, 5000+c.length) || p[0].Reverse != reverse || p[0].MapQ != 60 {
				t.Errorf("%+v: got %s", c, spellParts(result))
			}
		}
	}
}

// longGaps returns the place, type and length of an alignment's gaps of over 30 bases.
func longGaps(a align.Alignment) (places []int64, ops sam.Cigar) {
	at := a.Start
	for _, op := range a.Cigar {
		if op.Len() > 30 && (op.Type() == sam.CigarDeletion || op.Type() == sam.CigarInsertion) {
			places, ops = append(places, at), append(ops, op)
		}
		at += int64(op.Len() * op.Type().Consumes().Reference)
	}
	return places, ops
}

func TestStructuralVariants(t *testing.T) {
	s := newSource(2)
	a, b := s.bases(40_000), s.bases(10_000)
	g := newGenome(t, index.Fast, a, b)
	for _, errors := range []float64{0.001, 0.02} {
		mapOf := func(parts ...[]byte) align.Result {
			return g.mapRead(t, s.noisy(slices.Concat(parts...), errors, errors))
		}
		for _, size := range []int{50, 300, 5000} {
			for kind, result := range map[sam.CigarOpType]align.Result{
				sam.CigarDeletion:  mapOf(a[5000:10_000], a[10_000+size:][:5000]),
				sam.CigarInsertion: mapOf(a[5000:10_000], s.bases(size), a[10_000:15_000]),
			} {
				places, ops := longGaps(result.Parts[0])
				if len(result.Parts) != 1 || len(ops) != 1 || ops[0].Type() != kind || !near(places[0], 10_000) || !near(int64(ops[0].Len()), size) {
					t.Errorf("%v of %d at %g errors: gaps %v at %v in %d parts", kind, size, errors, ops, places, len(result.Parts))
				}
			}
			result := mapOf(a[5000:10_000], reverseComplement(a[10_000:][:size]), a[10_000+size:][:5000])
			p := result.Parts
			slices.SortFunc(p, func(x, y align.Alignment) int { return int(x.Start - y.Start) })
			if len(p) != 3 || !near(p[0].End, 10_000) || !p[1].Reverse || !near(p[1].Start, 10_000) || !near(p[1].End, 10_000+size) || !near(p[2].Start, 10_000+size) {
				t.Errorf("inversion of %d at %g errors: got %s", size, errors, spellParts(result))
			}
		}
		result := mapOf(a[5000:10_000], b[2000:5000])
		if p := result.Parts; len(p) != 2 || !near(p[0].End, 10_000) || p[1].Contig != 1 || !near(p[1].Start, 2000) {
			t.Errorf("translocation at %g errors: got %s", errors, spellParts(result))
		}
	}
}

func TestLongReadsInRepeats(t *testing.T) {
	s := newSource(3)
	duplicate, tandem := s.bases(6000), bytes.Repeat(s.bases(171), 300)
	g := newGenome(t, index.Fast, slices.Concat(duplicate, s.bases(20_000), duplicate), tandem)
	for name, read := range map[string][]byte{"duplication": duplicate[500:5500], "tandem repeat": tandem[:20_000]} {
		result := g.mapRead(t, s.noisy(read, 0.002, 0.002))
		if p := result.Parts; len(p) == 0 || p[0].MapQ > 3 || 10*int(p[0].End-p[0].Start) < 9*len(read) {
			t.Errorf("%s: got %s", name, spellParts(result))
		}
	}
	if result := g.mapRead(t, s.bases(5000)); len(result.Parts) > 0 {
		t.Errorf("a foreign read maps as %s", spellParts(result))
	}
}

// Among near copies with codes, most seeds are too frequent to locate in full.
func TestLongReadsAmongManyCodedCopies(t *testing.T) {
	s := newSource(4)
	ancestor := s.bases(1000)
	var contigs [][]byte
	for range 150 {
		parent := s.noisy(ancestor, 0.004, 0)
		contigs = append(contigs, s.withCodes(s.noisy(parent, 0.001, 0), 0.01), s.withCodes(s.noisy(parent, 0.001, 0), 0.01))
	}
	var reads []align.Read
	for _, contig := range contigs {
		reads = append(reads, align.Read{Seq: s.haplotype(contig[50:950])})
	}
	for i, result := range newGenome(t, index.Fast, contigs...).mapReads(t, align.DefaultOptions(), reads...) {
		if p := result.Parts; len(p) == 0 || p[0].Contig != i && p[0].MapQ >= 20 {
			t.Errorf("the read of contig %d maps as %s", i, spellParts(result))
		}
	}
}

func TestPanelOfAlleles(t *testing.T) {
	s := newSource(5)
	alleles := [][]byte{s.bases(2000)}
	for len(alleles) < 120 {
		allele := s.noisy(alleles[s.IntN(len(alleles))], 0.0015, 0)
		if !slices.ContainsFunc(alleles, func(other []byte) bool { return bytes.Equal(allele, other) }) {
			alleles = append(alleles, allele)
		}
	}
	var reads []align.Read
	for _, allele := range alleles {
		reads = append(reads, align.Read{Seq: s.anyStrand(s.noisy(allele, 0.01, 0.01))})
	}
	wrong := 0
	for i, result := range newGenome(t, index.Fast, alleles...).mapReads(t, align.DefaultOptions(), reads...) {
		if p := result.Parts[0]; p.Contig != i {
			if wrong++; p.MapQ >= 20 || wrong > 3 {
				t.Errorf("the read of allele %d maps as %s with MAPQ %d", i, spell(p), p.MapQ)
			}
		}
	}
}

// The seeds of one strand are all rare here, and say nothing of the other's places.
func TestLongReadWithManyCopiesOnTheOtherStrand(t *testing.T) {
	s := newSource(6)
	unit := s.bases(3000)
	contig := slices.Clone(unit)
	for range 20 {
		contig = slices.Concat(contig, s.bases(500), reverseComplement(unit))
	}
	if result := newGenome(t, index.Fast, contig).mapRead(t, s.noisy(unit, 0.002, 0.002)); len(result.Parts) != 1 || result.Parts[0].MapQ != 0 {
		t.Errorf("got %s", spellParts(result))
	}
}

// An inverted repeat within an inversion aligns on both strands.
func TestInversionAroundAnInvertedRepeat(t *testing.T) {
	s := newSource(7)
	repeat := s.bases(300)
	inverted := slices.Concat(s.bases(900), repeat, s.bases(700), reverseComplement(s.noisy(repeat, 0.1, 0)), s.bases(1100))
	left, right := s.bases(4000), s.bases(4000)
	g := newGenome(t, index.Fast, slices.Concat(left, inverted, right))
	result := g.mapRead(t, s.noisy(slices.Concat(left, reverseComplement(inverted), right), 0.002, 0.002))
	i := slices.IndexFunc(result.Parts, func(p align.Alignment) bool { return p.Reverse })
	if p := result.Parts; len(p) != 3 || i < 0 || !near(p[i].Start, 4000) || !near(p[i].End, 4000+len(inverted)) {
		t.Errorf("got %s", spellParts(result))
	}
}

// Whichever part is placed first runs on through the other copy of the repeat.
func TestBreakpointWithinARepeat(t *testing.T) {
	s := newSource(8)
	first := s.bases(2000)
	second := s.noisy(first, 0.08, 0)
	a, b := slices.Concat(s.bases(5000), first, s.bases(3000)), slices.Concat(s.bases(3000), second, s.bases(3000))
	result := newGenome(t, index.Fast, a, b).mapRead(t, slices.Concat(a[:5700], b[3700:7000]))
	if p := result.Parts; len(p) != 2 || !near(p[0].End, 5700) || !near(p[1].Start, 3700) {
		t.Errorf("got %s", spellParts(result))
	}
}

// A stretch that the reference lacks holds members of its repeat families, which are no translocations.
func TestRepeatsOfAForeignStretchAreNoParts(t *testing.T) {
	s := newSource(9)
	ancestor, contig := s.bases(300), s.bases(6000)
	member := func() []byte { return s.noisy(ancestor, 0.06, 0.005) }
	for range 60 {
		contig = slices.Concat(contig, s.bases(500), member())
	}
	g := newGenome(t, index.Fast, contig)
	foreign := slices.Concat(s.bases(1500), member(), s.bases(2000), member(), s.bases(900))
	if result := g.mapRead(t, s.noisy(slices.Concat(contig[:5000], foreign), 0.005, 0.005)); len(result.Parts) != 1 || result.Parts[0].MapQ != 60 {
		t.Errorf("a chimera maps as %s", spellParts(result))
	}
	if p := g.mapRead(t, foreign).Parts; len(p) > 1 || len(p) == 1 && p[0].MapQ > 3 {
		t.Errorf("a foreign read has %d parts, the first with MAPQ %d", len(p), p[0].MapQ)
	}
	// A unique piece is believed, however much lies around it.
	if p := g.mapRead(t, slices.Concat(s.bases(4000), contig[1000:1400], s.bases(4000))).Parts; len(p) != 1 || p[0].MapQ != 60 {
		t.Errorf("an integrated piece maps as %s", spellParts(align.Result{Parts: p}))
	}
}

// Every alignment is checked letter by letter, whatever the read is made of and the scores are.
func TestRearrangedLongReadsGiveValidAlignments(t *testing.T) {
	s := newSource(10)
	contigs, _ := messy(s, 0)
	g, all := newGenome(t, index.Fast, contigs...), slices.Concat(contigs...)
	for trial := range *rearrangedTrials {
		var reads []align.Read
		for range 8 {
			var read []byte
			for n, at := s.IntN(8), s.IntN(len(all)); n > 0; n-- {
				at = min(max(0, at+s.IntN(1200)-800), len(all)-1)
				piece := s.haplotype(all[at:min(len(all), at+1+s.IntN(1500))])
				if at += len(piece); s.IntN(4) == 0 {
					piece = reverseComplement(piece)
				}
				read = slices.Concat(read, s.noisy(piece, 0.1*s.Float64()*s.Float64(), 0.02*s.Float64()), s.bases(s.IntN(2)*s.IntN(200)))
			}
			reads = append(reads, align.Read{Seq: s.withCodes(read, 0.001)})
		}
		options := align.DefaultOptions()
		options.Strategy, options.AllRivals, options.CodesAsUnknown = align.HiFi+align.Strategy(trial%2), true, trial%5 == 0
		if trial%3 == 0 {
			price := func(least, most int) int { return least + s.IntN(1+s.IntN(most)) }
			options.MinSeedLength, options.MaxOccurrences = price(0, 40), price(1, 30)
			options.Scoring = align.Scoring{
				Match: price(1, 30), Mismatch: price(1, 127), DeletionOpen: price(0, 300), DeletionExtend: price(1, 100),
				InsertionOpen: price(0, 300), InsertionExtend: price(1, 1000), Clip5: price(0, 2000), Clip3: price(0, 20),
			}
		}
		g.mapReads(t, options, reads...)
	}
}
