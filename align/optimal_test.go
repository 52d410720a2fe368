package align_test

import (
	"bytes"
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

var matrixReads = flag.Int("matrix-reads", 50, "how many reads of each kind are held to the full matrix, for each scoring")

// bestValue is a full dynamic program: the best score less the penalties for clipping the read's two ends.
func bestValue(s *align.Scoring, clips [2]int, read, text []byte) int {
	const far = -1 << 20
	best := far
	h, insertion := make([]int, len(text)+1), slices.Repeat([]int{far}, len(text)+1)
	for i, base := range read {
		diagonal, deletion := h[0], far
		h[0] = -clips[0]
		for j := 1; j <= len(text); j++ {
			insertion[j] = max(insertion[j], h[j]-s.InsertionOpen) - s.InsertionExtend
			deletion = max(deletion, h[j-1]-s.DeletionOpen) - s.DeletionExtend
			if base == text[j-1] {
				diagonal += s.Match + s.Mismatch
			}
			diagonal, h[j] = h[j], max(diagonal-s.Mismatch, insertion[j], deletion, -clips[0])
			if best = max(best, h[j]-clips[1]); i == len(read)-1 {
				best = max(best, h[j])
			}
		}
	}
	return best
}

// clipsOf returns the penalties for clipping a strand's left and right end.
func clipsOf(s *align.Scoring, reverse bool) [2]int {
	if reverse {
		return [2]int{s.Clip3, s.Clip5}
	}
	return [2]int{s.Clip5, s.Clip3}
}

func valueOf(s *align.Scoring, a *align.Alignment) int {
	value, clips := a.Score, clipsOf(s, a.Reverse)
	for end, op := range [2]sam.CigarOp{a.Cigar[0], a.Cigar[len(a.Cigar)-1]} {
		if op.Type() == sam.CigarSoftClipped {
			value -= clips[end]
		}
	}
	return value
}

// withTandems returns sequence in which short tandem repeats make gaps hard to tell from mismatches.
func (s source) withTandems(n int) (bases []byte) {
	for len(bases) < n {
		bases = slices.Concat(bases, s.bases(40+s.IntN(100)), bytes.Repeat(s.bases(1+s.IntN(6)), 3+s.IntN(6)))
	}
	return bases
}

// withGap inserts or deletes n bases.
func (s source) withGap(bases []byte, at, n int) []byte {
	if s.IntN(2) == 0 {
		return slices.Concat(bases[:at], s.bases(n), bases[at:])
	}
	return slices.Concat(bases[:at], bases[at+n:])
}

// hardReads make a read from the start of some hundreds of bases.
var hardReads = []struct {
	name string
	from func(s source, text []byte) []byte
}{
	{"noise", func(s source, text []byte) []byte { return s.noisy(text[:100], 0.02, 0.008) }},
	{"heavy noise", func(s source, text []byte) []byte {
		return slices.Concat(s.noisy(text[:60], 0.08, 0.02), text[60:90], s.noisy(text[90:150], 0.08, 0.02))
	}},
	{"a long gap", func(s source, text []byte) []byte {
		return s.noisy(s.withGap(text, 40+s.IntN(170), 1+s.IntN(100))[:250], 0.01, 0)
	}},
	{"several gaps", func(s source, text []byte) []byte {
		for range 2 + s.IntN(3) {
			text = s.withGap(text, s.IntN(200), 1+s.IntN(20))
		}
		return s.noisy(text[:200], 0.01, 0)
	}},
	{"gaps near the ends", func(s source, text []byte) []byte {
		text = s.withGap(text, 1+s.IntN(25), 1+s.IntN(10))
		return s.noisy(s.withGap(text, 99-s.IntN(25), 1+s.IntN(10))[:100], 0.01, 0)
	}},
	{"slippage", func(s source, text []byte) []byte {
		at, n := 12+s.IntN(88), 1+s.IntN(12)
		return s.noisy(slices.Concat(text[:at], text[at-n:120]), 0.02, 0)
	}},
	{"foreign tails", func(s source, text []byte) []byte {
		return slices.Concat(s.bases(s.IntN(2)*s.IntN(40)), s.noisy(text[:90], 0.02, 0.01), s.bases(s.IntN(60)))
	}},
	{"a match beyond a bad stretch", func(s source, text []byte) []byte {
		at, n := 15+s.IntN(25), 5+s.IntN(30)
		return slices.Concat(text[:at], s.bases(n), s.noisy(text[at+n+s.IntN(2)*s.IntN(15):][:70], 0.04, 0))
	}},
}

var scorings = map[string]align.Scoring{
	"default":       align.DefaultOptions().Scoring,
	"cheap gaps":    {Match: 2, Mismatch: 8, DeletionOpen: 6, DeletionExtend: 2, InsertionOpen: 9, InsertionExtend: 1, Clip5: 10, Clip3: 10},
	"dear gaps":     {Match: 1, Mismatch: 3, DeletionOpen: 16, DeletionExtend: 1, InsertionOpen: 12, InsertionExtend: 2, Clip5: 5, Clip3: 5},
	"unequal clips": {Match: 1, Mismatch: 4, DeletionOpen: 6, DeletionExtend: 1, InsertionOpen: 6, InsertionExtend: 1, Clip5: 12, Clip3: 1},
}

func TestAlignmentsAreTheBestOfAFullMatrix(t *testing.T) {
	contig := newSource(2).withTandems(30_000)
	g := newGenome(t, index.Fast, contig)
	for name, scoring := range scorings {
		for seed, kind := range hardReads {
			t.Run(name+"/"+kind.name, func(t *testing.T) {
				s, options := newSource(uint64(100+seed)), align.DefaultOptions()
				options.Scoring, options.Strategy = scoring, align.Short
				var reads []align.Read
				var starts []int
				for range *matrixReads {
					start := 200 + s.IntN(len(contig)-1000)
					read := kind.from(s, contig[start:start+500])
					reads, starts = append(reads, align.Read{Seq: read}, align.Read{Seq: reverseComplement(read)}), append(starts, start)
				}
				results := g.mapReads(t, options, reads...)
				for i, start := range starts {
					read := reads[2*i].Seq
					text := contig[start-60 : start+len(read)+options.MaxGap+20]
					var spelt [2]string
					tied := false
					for strand, result := range results[2*i:][:2] {
						got := 0
						for _, part := range result.Parts {
							if value := valueOf(&scoring, &part); value > got {
								got, spelt[strand] = value, fmt.Sprint(part.Start, part.Cigar)
								tied = tied || part.RivalScore >= part.Score
							}
						}
						if want := bestValue(&scoring, clipsOf(&scoring, strand == 1), read, text); got < want {
							t.Errorf("%s from %d: %q is worth %d, want %d", read, start, spellParts(result), got, want)
						}
					}
					if !tied && scoring.Clip5 == scoring.Clip3 && spelt[0] != spelt[1] {
						t.Errorf("%s is %s on one strand and %s on the other", read, spellParts(results[2*i]), spellParts(results[2*i+1]))
					}
				}
			})
		}
	}
}

// gapsOf lists an alignment's gaps with their places on the contig.
func gapsOf(a align.Alignment) (gaps string) {
	at := a.Start
	for _, op := range a.Cigar {
		if op.Type() == sam.CigarInsertion || op.Type() == sam.CigarDeletion {
			gaps += fmt.Sprintf(" %v at %d", op, at)
		}
		at += int64(op.Len() * op.Type().Consumes().Reference)
	}
	return gaps
}

func TestAnAlleleHasOneSpellingFromAnyStartAndStrand(t *testing.T) {
	const length, flank, starts = 200, 75, 8
	s := newSource(12)
	contig, longer := s.withTandems(30_000), slices.Concat(bytes.Repeat([]byte("N"), 20), s.bases(length+30))
	var reads []align.Read
	for range 4 * *matrixReads {
		// Some bases replaced by others, of another number, are a gap that can stand on either side of mismatches.
		site, added := 300+s.IntN(len(contig)-600), s.bases(s.IntN(7))
		allele := slices.Concat(contig[site-length:site], added, contig[site+s.IntN(12):][:length])
		for range starts {
			read := allele[flank+len(added)+s.IntN(length-2*flank-len(added)):][:length]
			if s.IntN(2) == 0 {
				read = slices.Concat(read, longer) // which makes it a further part
			}
			reads = append(reads, align.Read{Seq: s.eitherStrand(read)})
		}
	}
	results := newGenome(t, index.Fast, contig, longer).mapReads(t, align.DefaultOptions(), reads...)
	for i, result := range results {
		if got, want := gapsOf(partOn(result, 0)), gapsOf(partOn(results[i-i%starts], 0)); got != want {
			t.Errorf("%s has%s, and another read of its allele%s", reads[i].Seq, got, want)
		}
	}
}
