package baselines_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/wavelign/wavelign/benchmarks/baselines/internal/design"
	"github.com/wavelign/wavelign/index"
)

const (
	codes       = "ACGTUMRWSYKVHDBN"
	complements = "TGCAAKYWSRMBDHVN"
)

var meanings = strings.Fields("A C G T T AC AG AT CG CT GT ACG ACT AGT CGT ACGT")

func meaning(letter byte) string { return meanings[strings.IndexByte(codes, letter&^('a'-'A'))] }

func reverseComplement(pattern []byte) (other []byte) {
	for _, letter := range slices.Backward(bytes.ToUpper(pattern)) {
		other = append(other, complements[strings.IndexByte(codes, letter)])
	}
	return other
}

// scanDNA tries a pattern at every place, by the rules as the documentation words them.
func scanDNA(contigs [][]byte, pattern []byte, options index.SearchOptions) (hits []index.Hit) {
	var match [256][256]bool
	for _, p := range []byte(codes + strings.ToLower(codes)) {
		for _, r := range []byte(codes + strings.ToLower(codes)) {
			same, share := meaning(p) == meaning(r), strings.ContainsAny(meaning(p), meaning(r))
			match[p][r] = meaning(r) != "ACGT" && (same || share && !options.Literal)
		}
	}
	matches := func(pattern, letters []byte) bool {
		return slices.EqualFunc(pattern, letters, func(p, r byte) bool { return match[p][r] })
	}
	other := reverseComplement(pattern)
	for contig, letters := range contigs {
		for start, end := 0, len(pattern); end <= len(letters); start, end = start+1, end+1 {
			onForward := matches(pattern, letters[start:end])
			if onForward || !options.Forward && matches(other, letters[start:end]) {
				hits = append(hits, index.Hit{Contig: contig, Start: int64(start), End: int64(end), Reverse: !onForward})
			}
		}
	}
	return hits
}

// genome has contigs of many sizes, with short and long runs of N, at their ends too.
func genome(random *rand.Rand, letters string) [][]byte {
	run := func(n int) []byte { return bytes.Repeat([]byte("N"), n) }
	some := func(n int) []byte { return repetitive(random, n, letters) }
	contigs := [][]byte{
		slices.Concat(some(1500), run(1), some(100), run(600), some(2), run(257), some(700)),
		some(1), run(700), slices.Concat(run(400), some(300), run(300)), some(30),
	}
	contigs = append(contigs, reverseComplement(contigs[0][:300]))
	for _, contig := range contigs {
		mask(random, contig)
	}
	return contigs
}

func dnaPatterns(random *rand.Rand, contigs [][]byte) [][]byte {
	patterns := bytes.Fields([]byte("A n GATC GANTC RAATTC ANNN uuU NNNNNNNNNGG WSWSWSWS ACNNNNNNNNNNNNNNNNNNNNG"))
	patterns = append(patterns, bytes.Repeat([]byte("N"), 90), []byte("AC"+strings.Repeat("N", 70)+"RT"), contigs[0][:1500])
	joined := slices.Concat(contigs...) // some patterns cross a contig end
	for i := range 60 {
		pattern := substring(random, joined, []int{8, 25, 120}[i%3])
		for range random.IntN(4) {
			pattern[random.IntN(len(pattern))] = codes[random.IntN(len(codes))]
		}
		if random.IntN(2) == 0 {
			pattern = reverseComplement(pattern)
		}
		patterns = append(patterns, pattern)
	}
	return patterns
}

func TestDNAAgreesWithTheScan(t *testing.T) {
	for name, letters := range map[string]string{
		"plain": "ACGT", "RNA": "ACGU", "two bases": "AT", "rare codes": strings.Repeat("ACGT", 200) + codes, "many codes": "ACGTACGT" + codes,
	} {
		random := rand.New(rand.NewPCG(uint64(len(name)), uint64(len(letters))))
		contigs := genome(random, letters)
		patterns := dnaPatterns(random, contigs)
		want := map[index.SearchOptions][][]index.Hit{{}: nil, {Forward: true}: nil, {Literal: true}: nil, {Forward: true, Literal: true}: nil}
		for options := range want {
			for _, pattern := range patterns {
				want[options] = append(want[options], scanDNA(contigs, pattern, options))
			}
		}
		t.Run(name, func(t *testing.T) {
			eachLayout(t, asFASTA(contigs), index.BuildOptions{SampleRate: 1 + random.IntN(8)}, func(t *testing.T, ix *index.Index) {
				for options, hits := range want {
					checkSearch(t, ix, patterns, options, func(i int) []index.Hit { return hits[i] })
				}
				checkExtract(t, random, ix, contigs)
			})
		})
	}
}

func TestVeryCommonPatternsComeInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 14))
	contigs := [][]byte{repetitive(random, 330_000, "AAAAAAATTTTTTTCG"), []byte("TTA")}
	patterns := bytes.Fields([]byte("CGCG A CCG NNNNNNNNNNNNNNNNNNC CNNNNG"))
	patterns = append(patterns, contigs[0][65_500:65_600]) // crosses from one piece of a scan to the next
	patterns = append(patterns, slices.Concat(patterns[5][:30], bytes.Repeat([]byte("N"), 70)))
	eachLayout(t, asFASTA(contigs), index.BuildOptions{SampleRate: 4}, func(t *testing.T, ix *index.Index) {
		checkSearch(t, ix, patterns, index.SearchOptions{}, func(i int) []index.Hit { return scanDNA(contigs, patterns[i], index.SearchOptions{}) })
	})
}

func TestConcurrentQueriesAgreeWithTheScan(t *testing.T) {
	random := rand.New(rand.NewPCG(15, 16))
	text := repetitive(random, 5000, "ACGT")
	eachLayout(t, asFASTA([][]byte{text}), index.BuildOptions{}, func(t *testing.T, ix *index.Index) {
		var workers sync.WaitGroup
		for worker := range 4 {
			var patterns [][]byte
			for range 550 {
				patterns = append(patterns, substring(random, text, 60))
			}
			workers.Go(func() {
				t.Run(fmt.Sprint(worker), func(t *testing.T) {
					checkExtract(t, rand.New(rand.NewPCG(17, uint64(worker))), ix, [][]byte{text})
					checkSearch(t, ix, patterns, index.SearchOptions{Forward: true}, func(i int) []index.Hit {
						return hitsAt(design.Scan{Text: text}.Locate(patterns[i]), 0, len(patterns[i]))
					})
				})
			})
		}
		workers.Wait()
	})
}
