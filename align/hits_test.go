package align_test

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

// spot is where a read lies without gaps.
type spot struct {
	contig, start int
	reverse       bool
}

func spotOf(a align.Alignment) spot { return spot{a.Contig, int(a.Start), a.Reverse} }

// spotsOf returns the mismatches of a read at every spot where it has at most so many.
func (g *genome) spotsOf(read []byte, most int) map[spot]int {
	found := map[spot]int{}
	for strand, bases := range [][]byte{read, reverseComplement(read)} {
		for contig, text := range g.contigs {
			for start := 0; start+len(bases) <= len(text); start++ {
				mismatches := 0
				for i := 0; i < len(bases) && mismatches <= most; i++ {
					if bases[i] != text[start+i] {
						mismatches++
					}
				}
				if mismatches <= most {
					found[spot{contig, start, strand == 1}] = mismatches
				}
			}
		}
	}
	return found
}

// alleles returns sequences that have branched from one another, each on either strand.
func (s source) alleles(size, length int, step float64) [][]byte {
	family := [][]byte{s.bases(length)}
	for len(family) < size {
		family = append(family, s.eitherStrand(s.noisy(family[s.IntN(len(family))], step, 0)))
	}
	return family
}

func hitsOptions(hits int) align.Options {
	options := align.DefaultOptions()
	options.Hits = hits
	return options
}

func placesOf(r align.Result) []align.Alignment {
	return slices.Concat(r.Parts[:min(1, len(r.Parts))], r.Rivals)
}

func TestBestHitsAreThoseOfABruteForceSearch(t *testing.T) {
	for seed, layout := range []index.Layout{index.Fast, index.Compact, index.Fast, index.Fast} {
		s := newSource(uint64(200 + seed))
		g := newGenome(t, layout, s.alleles(150, 300, []float64{0.003, 0.01, 0.03, 0.01}[seed])...)
		options := hitsOptions(align.BestHits)
		options.EndToEnd, options.MaxGap, options.MaxOccurrences = true, 0, []int{500, 1, 20, 5}[seed]
		var reads []align.Read
		for range 150 {
			length := []int{18, 22, 30, 50, 75, 100, 150}[s.IntN(7)]
			read := g.contigs[s.IntN(len(g.contigs))][s.IntN(300-length):][:length]
			reads = append(reads, align.Read{Seq: aligntest.Substituted(read, s.Perm(length)[:s.IntN(2+length/30)]...)})
		}
		for i, result := range g.mapReads(t, options, reads...) {
			if len(result.Parts) == 0 {
				t.Fatalf("seed %d: %s is unmapped", seed, reads[i].Seq)
			}
			want := g.spotsOf(reads[i].Seq, result.Parts[0].Edits)
			got := map[spot]int{}
			for _, a := range placesOf(result) {
				got[spotOf(a)] = a.Edits
			}
			isBest := slices.Min(slices.Collect(maps.Values(want))) == result.Parts[0].Edits
			if !maps.Equal(got, want) || len(got) != 1+len(result.Rivals) || result.HitsCut || !isBest {
				t.Fatalf("seed %d: %s has the places %v, cut %v; want %v", seed, reads[i].Seq, got, result.HitsCut, want)
			}
		}
	}
}

func TestBestHitsOfPairsAreThoseOfABruteForceSearch(t *testing.T) {
	const longest, mostMismatches = 400, 6
	for seed, step := range []float64{0.002, 0.01, 0.02} {
		s := newSource(uint64(210 + seed))
		g := newGenome(t, index.Fast, s.alleles(80, 500, step)...)
		options := hitsOptions(align.BestHits)
		options.EndToEnd, options.MaxGap, options.MaxInsert, options.MaxOccurrences = true, 0, longest, []int{500, 3, 30}[seed]
		var reads []align.Read
		for range 120 {
			size := 150 + s.IntN(150)
			for _, read := range pairOf(g.contigs[s.IntN(len(g.contigs))][s.IntN(500-size):][:size], 75) {
				read.Seq = aligntest.Substituted(read.Seq, s.Perm(75)[:s.IntN(1+mostMismatches/2)]...)
				reads = append(reads, read)
			}
		}
		results := g.mapReads(t, options, reads...)
		for i := 0; i < len(reads); i += 2 {
			first, second := placesOf(results[i]), placesOf(results[i+1])
			if !results[i].Proper || len(first) != len(second) {
				t.Fatalf("seed %d: pair %d has %d and %d places", seed, i/2, len(first), len(second))
			}
			own := first[0].Edits + second[0].Edits
			want, mates := map[[2]spot]bool{}, g.spotsOf(reads[i+1].Seq, own)
			for a, inFirst := range g.spotsOf(reads[i].Seq, own) {
				for b, inSecond := range mates {
					if a.contig == b.contig && a.reverse != b.reverse && inFirst+inSecond <= own {
						want[[2]spot{a, b}] = true
					}
				}
			}
			got := map[[2]spot]bool{}
			for n := range first {
				got[[2]spot{spotOf(first[n]), spotOf(second[n])}] = true
			}
			if !maps.Equal(got, want) || len(got) != len(first) || own > mostMismatches {
				t.Fatalf("seed %d: pair %d, with %d mismatches, has the places %v; want %v", seed, i/2, own, got, want)
			}
		}
	}
}

// With gaps and clipping the oracle is the aligner itself, on one allele at a time.
func TestBestHitsIncludeThoseWithGapsAndClippedEnds(t *testing.T) {
	s := newSource(220)
	family := [][]byte{s.bases(400)}
	for len(family) < 50 {
		family = append(family, s.noisy(family[s.IntN(len(family))], 0.004, 0.002))
	}
	var reads []align.Read
	for i := range 200 {
		read := s.noisy(family[s.IntN(len(family))][s.IntN(250):][:100], 0.01, 0.005)
		reads = append(reads, align.Read{Seq: s.eitherStrand(slices.Concat(read, s.bases(20*(i%4/3))))})
	}
	merit := func(a align.Alignment) int { return a.Score - 5*bytes.Count([]byte(a.Cigar.String()), []byte("S")) }
	options := hitsOptions(align.BestHits)
	options.Strategy = align.Short
	var alone [][]align.Result
	for _, allele := range family {
		alone = append(alone, newGenome(t, index.Fast, allele).mapReads(t, options, reads...))
	}
	for i, result := range newGenome(t, index.Fast, family...).mapReads(t, options, reads...) {
		var got, want []int
		for _, a := range placesOf(result) {
			got = append(got, a.Contig)
		}
		for contig := range family {
			if parts := alone[contig][i].Parts; len(parts) > 0 && merit(parts[0]) >= merit(result.Parts[0]) {
				want = append(want, contig)
			}
		}
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Errorf("read %d at %s: got the alleles %v, want %v", i, spell(result.Parts[0]), got, want)
		}
	}
}

func TestAListIsCompleteUpToItsLimitAndMarkedBeyond(t *testing.T) {
	s := newSource(221)
	counts := []int{align.MaxHits, align.MaxHits + 1, 45_000}
	var units, contigs [][]byte
	for i, count := range counts {
		units = append(units, s.bases([]int{400, 400, 60}[i]))
		var contig []byte
		for range count {
			contig = append(append(contig, s.eitherStrand(units[i])...), s.bases(10)...)
		}
		contigs = append(contigs, contig)
	}
	g := newGenome(t, index.Fast, contigs...)
	options := hitsOptions(align.BestHits)
	options.MaxOccurrences, options.MaxInsert = 10, 350
	for i, unit := range units {
		kinds := map[string][]align.Read{"single": {{Seq: aligntest.Substituted(unit[:60], 30)}}}
		if len(unit) > 60 {
			kinds["pair"], kinds["long"] = pairOf(unit[50:350], 70), []align.Read{{Seq: aligntest.Substituted(unit, 200)}}
		}
		for kind, reads := range kinds {
			options.Strategy = map[string]align.Strategy{"long": align.HiFi}[kind]
			r := g.mapReads(t, options, reads...)[0]
			distinct := map[spot]bool{}
			for _, a := range placesOf(r) {
				distinct[spotOf(a)] = true
			}
			if len(distinct) != align.MaxHits || r.HitsCut != (counts[i] > align.MaxHits) {
				t.Errorf("%s, %d copies: %d places, cut %v", kind, counts[i], len(distinct), r.HitsCut)
			}
		}
	}
}

func TestTheNBestHitsComeBestFirst(t *testing.T) {
	s := newSource(222)
	for _, length := range []int{100, 2000} {
		unit := s.bases(length)
		flawed := func(n int) []byte { return aligntest.Substituted(unit, aligntest.Every(15, 20, 20+15*n)...) }
		g := newGenome(t, index.Fast, flawed(3), flawed(1), unit, flawed(2), unit)
		for hits, want := range map[int]string{align.BestHits: "[0 0] false", 1: "[0] true", 2: "[0 0] false", 4: "[0 0 1 2] false", 9: "[0 0 1 2 3] false"} {
			r := g.mapReads(t, hitsOptions(hits), align.Read{Seq: unit})[0]
			var edits []int
			for _, a := range placesOf(r) {
				edits = append(edits, a.Edits)
			}
			if got := fmt.Sprint(edits, r.HitsCut); got != want {
				t.Errorf("%d hits of %d bases: got %s, want %s", hits, length, got, want)
			}
		}
	}
}

func TestSourcesHaveTheirLikelihoods(t *testing.T) {
	s := newSource(223)
	unit := s.bases(2000)
	g := newGenome(t, index.Fast, unit, aligntest.Substituted(unit, 150), unit)
	options := align.DefaultOptions()
	options.Sources = true
	for _, reads := range [][]align.Read{{{Seq: unit[100:200]}}, pairOf(unit[100:400], 100), {{Seq: unit}}} {
		for _, r := range g.mapReads(t, options, reads...) {
			var likelihoods [3]float64
			for _, source := range r.Sources {
				likelihoods[source.Contig] += source.Likelihood
				if source.Start != r.Parts[0].Start || source.End != r.Parts[0].End {
					t.Errorf("%s has the source %+v", spellParts(r), source)
				}
			}
			if likelihoods[0] != 1 || likelihoods[2] != 1 || likelihoods[1] == 0 || likelihoods[1] > 0.05 {
				t.Errorf("%s has the likelihoods %v", spellParts(r), likelihoods)
			}
		}
	}
}

func TestOnlyOnRequestHasAProperPairAllItsRivals(t *testing.T) {
	unit := newSource(224).bases(500)
	g := newGenome(t, index.Fast, unit, unit, unit)
	for asked, want := range map[bool]int{false: 0, true: 2} {
		options := align.DefaultOptions()
		options.AllRivals, options.RivalsOfProperPairs = true, asked
		if r := g.mapReads(t, options, pairOf(unit[100:400], 100)...)[1]; !r.Proper || len(r.Rivals) != want {
			t.Errorf("asked %v: proper %v, with %d rivals", asked, r.Proper, len(r.Rivals))
		}
	}
}
