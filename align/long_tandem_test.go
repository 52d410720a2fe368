package align_test

import (
	"bytes"
	"flag"
	"slices"
	"testing"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/dp/dptest"
	"github.com/wavelign/wavelign/index"
)

var tandemTrials = flag.Int("tandem-trials", 60, "alleles that TestTandemAllelesAlignOptimally draws")

// copies returns n copies of a unit, each with its own differences.
func (s source) copies(unit []byte, n int, substitutions, gaps float64) (copies [][]byte) {
	for range n {
		copies = append(copies, s.noisy(unit, substitutions, gaps))
	}
	return copies
}

func (s source) anyStrand(read []byte) []byte {
	if s.IntN(2) == 0 {
		return reverseComplement(read)
	}
	return read
}

func isClip(op sam.CigarOp) bool { return op.Type() == sam.CigarSoftClipped }

func alignedBases(a align.Alignment) int {
	_, bases := slices.DeleteFunc(slices.Clone(a.Cigar), isClip).Lengths()
	return bases
}

// differences counts the mismatches and gaps of an alignment with the scores of noisy reads.
func differences(cigar sam.Cigar, score int) (count int) {
	shortfall := -score
	for _, op := range cigar {
		if op.Type() == sam.CigarMatch {
			shortfall += 2 * op.Len()
		} else if !isClip(op) {
			count, shortfall = count+1, shortfall-min(4+2*op.Len(), 24+op.Len())
		}
	}
	return count + shortfall/6
}

// The full matrix knows nothing of seeds or strands, so to equal it is also to have one spelling.
func TestTandemAllelesAlignOptimally(t *testing.T) {
	s := newSource(11)
	var contigs, reads [][]byte
	for trial := range *tandemTrials {
		period := []int{1, 2, 3, 6, 17, 40, 90, 171, 300}[s.IntN(9)]
		divergence := []float64{0, 0.005, 0.02, 0.06}[s.IntN(4)]
		units := s.copies(s.bases(period), 1+s.IntN(max(3, 700/period)), divergence, divergence/4)
		left, right := s.bases(450), s.bases(450)
		contigs = append(contigs, slices.Concat(left, bytes.Join(units, nil), right))
		for range s.IntN(3) {
			from := s.IntN(len(units))
			to := min(len(units), from+1+s.IntN(max(1, 300/period)))
			if s.IntN(2) == 0 && to-from < len(units) {
				units = slices.Delete(units, from, to)
			} else {
				units = slices.Concat(units[:to], units[from:])
			}
		}
		errors := []float64{0, 0.002, 0.015, 0.035}[s.IntN(4)]
		// Clean ends leave no doubt about where a spanning read's alignment starts and stops.
		read := slices.Concat(left[s.IntN(50):100], s.noisy(slices.Concat(left[100:], bytes.Join(units, nil), right[:350]), errors, errors), right[350:400])
		if trial%4 == 3 { // this one ends within the array
			read = read[:400+s.IntN(max(1, len(read)-800))]
		}
		reads = append(reads, read)
	}
	g := newGenome(t, index.Fast, contigs...)
	options := align.DefaultOptions()
	options.Strategy, options.Scoring.Clip5, options.Scoring.Clip3 = align.ONT, 0, 0
	gaps := [2][2]int{{4, 2}, {24, 1}}
	oracle := dptest.Scores{Deletion: gaps, Insertion: gaps, Pair: func(a, b byte) int {
		if a == b {
			return 2
		}
		return -4
	}}
	for i, read := range reads {
		want := oracle.Local(read, contigs[i])
		for _, result := range g.mapReads(t, options, align.Read{Seq: read}, align.Read{Seq: reverseComplement(read)}) {
			if len(result.Parts) == 0 {
				t.Fatalf("allele %d is unmapped", i)
			}
			got := result.Parts[0]
			if p := result.Parts; i%4 == 3 && len(p) == 2 && p[0].Score+p[1].Score > want.Score {
				continue // it ends beyond the reference's copies, and two parts share the rest better
			}
			if i%4 == 3 && got.Score < want.Score && differences(got.Cigar, got.Score)+4 <= differences(want.Cigar, want.Score) {
				continue // the best score slides its end onto other copies
			}
			if cigar := slices.DeleteFunc(slices.Clone(got.Cigar), isClip); got.Score != want.Score || int(got.Start) != want.TargetStart || i%4 != 3 && !slices.Equal(cigar, want.Cigar) {
				t.Errorf("allele %d: got %d at %d in %d parts, %v\nwant %d at %d, %v", i, got.Score, got.Start, len(result.Parts), cigar, want.Score, want.TargetStart, want.Cigar)
			}
		}
	}
}

func TestExactReadsCrossLongArrays(t *testing.T) {
	s := newSource(12)
	var contigs [][]byte
	for _, array := range []struct{ period, copies int }{{171, 60}, {300, 40}, {1000, 20}, {3300, 10}} {
		for _, divergence := range []float64{0, 0.001, 0.005} {
			contigs = append(contigs, slices.Concat(s.bases(2000), bytes.Join(s.copies(s.bases(array.period), array.copies, divergence, 0), nil), s.bases(2000)))
		}
	}
	g := newGenome(t, index.Fast, contigs...)
	for i, contig := range contigs {
		if result := g.mapRead(t, s.anyStrand(contig)); len(result.Parts) != 1 || len(result.Parts[0].Cigar) != 1 || result.Parts[0].MapQ != 60 {
			t.Errorf("contig %d maps as %s", i, spellParts(result))
		}
	}
}

func TestExpansionIsOneInsertion(t *testing.T) {
	s := newSource(13)
	left, right := s.bases(3000), s.bases(3000)
	array, single := s.copies(s.bases(300), 15, 0.005, 0), s.bases(500)
	g := newGenome(t, index.Fast, slices.Concat(left, bytes.Join(array, nil), right), slices.Concat(right, single, left))
	for trial := range 8 {
		allele := slices.Concat(left, bytes.Join(slices.Concat(array[:12], array[7:]), nil), right)
		if trial%2 == 1 {
			allele = slices.Concat(right, bytes.Repeat(single, 4), left)
		}
		result := g.mapRead(t, s.anyStrand(s.noisy(allele, 0.001, 0.001)))
		if _, gaps := longGaps(result.Parts[0]); len(result.Parts) != 1 || len(gaps) != 1 || gaps[0].Type() != sam.CigarInsertion || !near(int64(gaps[0].Len()), 1500) {
			t.Errorf("trial %d: gaps %v in %d parts", trial, gaps, len(result.Parts))
		}
	}
}

func TestExpansionIsNoTranslocation(t *testing.T) {
	s := newSource(14)
	for _, unit := range [][]byte{[]byte("GGCCCC"), s.bases(37)} {
		repeat := func(n int, divergence float64) []byte {
			return bytes.Join(s.copies(unit, n/len(unit), divergence, 0), nil)
		}
		home := s.bases(6000)
		g := newGenome(t, index.Fast, home, slices.Concat(s.bases(1000), repeat(900, 0.04), s.bases(1000), repeat(300, 0), s.bases(1000)))
		for name, molecule := range map[string][]byte{
			"spanning":       slices.Concat(home[1500:3000], repeat(5400, 0), home[3000:4500]),
			"ending within":  slices.Concat(home[2500:3000], repeat(5400, 0)),
			"lying entirely": repeat(5400, 0),
		} {
			result := g.mapRead(t, newSource(15).noisy(molecule, 0.015, 0.01))
			if len(result.Parts) == 0 || slices.ContainsFunc(result.Parts, func(p align.Alignment) bool { return p.Contig != 0 && (p.MapQ > 3 || len(result.Parts) > 1) }) {
				t.Errorf("a read %s an expansion of %s maps as %s", name, unit, spellParts(result))
			}
		}
	}
}

func TestReadEndsPastADuplication(t *testing.T) {
	s := newSource(16)
	contig := s.bases(30_000)
	g := newGenome(t, index.Fast, contig)
	for at := 8000; at < 28_000; at += 4000 {
		result := g.mapRead(t, s.anyStrand(s.noisy(slices.Concat(contig[at-6000:at], contig[at-3000:at+1000]), 0.001, 0.001)))
		if p := result.Parts; len(p) != 2 || !near(p[0].Start, at-6000) || !near(p[0].End, at) || !near(p[1].Start, at-3000) || !near(p[1].End, at+1000) {
			t.Errorf("at %d: got %s", at, spellParts(result))
		}
	}
}

func TestConcatemerKeepsItsCopies(t *testing.T) {
	s := newSource(17)
	contig := s.bases(20_000)
	g := newGenome(t, index.Fast, contig)
	for _, copies := range []int{20, 400} {
		read := s.noisy(bytes.Repeat(contig[9000:9300], copies), 0.02, 0.02)
		whole, parts := 0, g.mapRead(t, read).Parts
		for _, part := range parts {
			if near(part.Start, 9000) && near(part.End, 9300) && alignedBases(part) < 350 {
				whole++
			}
		}
		// 120,000 bases may have 173 parts.
		if want := min(copies, 173); whole < want*95/100 || len(parts) > want {
			t.Errorf("of %d copies, %d are whole, in %d parts", copies, whole, len(parts))
		}
	}
}

func TestTandemReadHasOnePart(t *testing.T) {
	s := newSource(18)
	contig := s.bases(1000)
	for range 50 {
		contig = slices.Concat(contig, s.noisy(bytes.Repeat([]byte("CA"), 20+s.IntN(100)), 0.03, 0), s.bases(300))
	}
	result := newGenome(t, index.Fast, contig).mapRead(t, s.noisy(bytes.Repeat([]byte("CA"), 25_000), 0.03, 0))
	if len(result.Parts) != 1 || result.Parts[0].MapQ != 0 {
		t.Errorf("got %d parts: %.300s", len(result.Parts), spellParts(result))
	}
}

// Sliding the second flank by ten copies costs fewer points than the gap does.
func TestFlankWithinAnArrayKeepsItsCopies(t *testing.T) {
	s := newSource(19)
	contig := slices.Concat(s.bases(3000), bytes.Join(s.copies(s.bases(100), 80, 0.02, 0), nil))
	g := newGenome(t, index.Fast, contig)
	for kind, read := range map[sam.CigarOpType][]byte{
		sam.CigarInsertion: slices.Concat(contig[:6000], contig[5000:8000]),
		sam.CigarDeletion:  slices.Concat(contig[:5000], contig[6000:8000]),
	} {
		for _, read := range [][]byte{read, reverseComplement(read)} {
			p := g.mapRead(t, read).Parts
			if _, gaps := longGaps(p[0]); len(p) != 1 || len(p[0].Cigar) != 3 || gaps[0] != sam.NewCigarOp(kind, 1000) || p[0].MapQ != 60 {
				t.Errorf("%v: got %s with MAPQ %d in %d parts", kind, spell(p[0]), p[0].MapQ, len(p))
			}
		}
	}
}
