// Package baselines_test holds package index, through its public API, to the classic designs.
package baselines_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/benchmarks/baselines/internal/design"
	"github.com/wavelign/wavelign/index"
)

// eachLayout indexes content in both layouts, through a file.
func eachLayout(t *testing.T, content []byte, options index.BuildOptions, check func(*testing.T, *index.Index)) {
	t.Helper()
	for _, options.Layout = range []index.Layout{index.Fast, index.Compact} {
		t.Run(options.Layout.String(), func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "reference")
			must(t, os.WriteFile(path, content, 0o600))
			must(t, index.BuildFile(path, path+".wvi", options))
			ix, err := index.Open(path+".wvi", index.OpenOptions{})
			must(t, err)
			defer ix.Close()
			check(t, ix)
		})
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// repetitive draws n of the letters, with copies of earlier stretches among them.
func repetitive(random *rand.Rand, n int, letters string) []byte {
	var text []byte
	for len(text) < n {
		if len(text) > 0 && random.IntN(200) == 0 {
			from := random.IntN(len(text))
			text = append(text, text[from:min(len(text), from+random.IntN(150))]...)
		}
		text = append(text, letters[random.IntN(len(letters))])
	}
	return text[:n]
}

// substring returns a copy of a random stretch of up to most letters.
func substring(random *rand.Rand, text []byte, most int) []byte {
	start := random.IntN(len(text))
	return bytes.Clone(text[start:min(len(text), start+1+random.IntN(most))])
}

// checkSearch holds Count and Locate to want, which gives one pattern's hits in order.
func checkSearch(t *testing.T, ix *index.Index, patterns [][]byte, options index.SearchOptions, want func(pattern int) []index.Hit) {
	t.Helper()
	counts, err := ix.Count(patterns, options)
	must(t, err)
	hits, err := ix.Locate(patterns, options)
	must(t, err)
	got := slices.Collect(hits)
	for i, pattern := range patterns {
		wanted := want(i)
		if counts[i] != int64(len(wanted)) {
			t.Fatalf("%+v: counts %.80q %d times, want %d", options, pattern, counts[i], len(wanted))
		}
		for j, hit := range wanted {
			if hit.Pattern = i; j >= len(got) || got[j] != hit {
				t.Fatalf("%+v: hit %d of %.80q is %+v, want %+v", options, j, pattern, got[j:min(j+1, len(got))], hit)
			}
		}
		got = got[len(wanted):]
	}
	if len(got) > 0 {
		t.Fatalf("%+v: %d hits too many", options, len(got))
	}
}

func hitsAt(starts []int, contig, length int) []index.Hit {
	hits := make([]index.Hit, len(starts))
	for i, start := range starts {
		hits[i] = index.Hit{Contig: contig, Start: int64(start), End: int64(start + length)}
	}
	return hits
}

func checkExtract(t *testing.T, random *rand.Rand, ix *index.Index, contigs [][]byte) {
	t.Helper()
	for contig, letters := range contigs {
		start, end := 0, len(letters)
		for range 30 {
			got, err := ix.Extract([]byte("kept"), contig, int64(start), int64(end))
			if want := "kept" + string(letters[start:end]); err != nil || string(got) != want {
				t.Fatalf("contig %d [%d, %d) is %.200q (%v), want %.200q", contig, start, end, got, err, want)
			}
			start = random.IntN(len(letters) + 1)
			end = min(len(letters), start+random.IntN(700))
		}
	}
}

func TestTextAgreesWithEveryDesign(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, size := range []int{1, 2, 3, 4, 5, 16, 17, 25, 64, 100, 255, 256} {
		var letters []byte
		for _, letter := range random.Perm(256)[:size] {
			letters = append(letters, byte(letter))
		}
		text := append(repetitive(random, 12*size+random.IntN(600), string(letters)), letters...)
		patterns := [][]byte{text, append(bytes.Clone(text), text[0]), text[:1], text[len(text)-1:]}
		for range 40 {
			pattern := substring(random, text, 12)
			patterns = append(patterns, pattern, append([]byte{byte(random.Uint32())}, pattern...))
		}
		rate := 1 + random.IntN(40)
		suffixes := design.NewSuffixArray(text)
		bwt := design.NewBWT(suffixes)
		oracles := []design.Index{
			design.Scan{Text: text}, suffixes, design.NewOriginalIndex(suffixes, bwt, 2),
			design.NewSymbolVectorIndex(suffixes, bwt, 4), design.NewWaveletIndex(suffixes, bwt, 4),
		}
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			eachLayout(t, text, index.BuildOptions{Alphabet: index.Text, SampleRate: rate}, func(t *testing.T, ix *index.Index) {
				for _, oracle := range oracles {
					checkSearch(t, ix, patterns, index.SearchOptions{}, func(i int) []index.Hit {
						return hitsAt(oracle.Locate(patterns[i]), 0, len(patterns[i]))
					})
				}
				checkExtract(t, random, ix, [][]byte{text})
				if info := ix.Info(); info.AlphabetSize != size || info.Symbols != int64(len(text)) || info.SampleRate != rate {
					t.Errorf("info is %+v", info)
				}
			})
		})
	}
}

func TestEntropyAgreesWithItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, text := range [][]byte{
		[]byte("a"), []byte("aaaaab"), []byte("abababa"), []byte("mississippi"), []byte("ALABAR-A-LA-ALABARDA"),
		repetitive(random, 3000, "aaab"), repetitive(random, 3000, "\x00etaoin\xff"),
	} {
		eachLayout(t, text, index.BuildOptions{Alphabet: index.Text}, func(t *testing.T, ix *index.Index) {
			entropies, err := ix.Entropy(12)
			if err != nil || len(entropies) != 13 {
				t.Fatalf("got %v, %v", entropies, err)
			}
			for k, got := range entropies {
				if want := design.Entropy(text, k); math.Abs(got-want) > 1e-9 {
					t.Errorf("H_%d of %.20q is %g, want %g", k, text, got, want)
				}
			}
		})
	}
}

func asFASTA(contigs [][]byte) (file []byte) {
	for i, letters := range contigs {
		file = fmt.Appendf(file, ">c%d\n%s\n", i, letters)
	}
	return file
}

// mask puts some stretches in lower case.
func mask(random *rand.Rand, letters []byte) []byte {
	for range 1 + len(letters)/300 {
		start := random.IntN(len(letters))
		copy(letters[start:], bytes.ToLower(letters[start:min(len(letters), start+random.IntN(100))]))
	}
	return letters
}

func TestProteinAgreesWithTheScan(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	var contigs, patterns [][]byte
	for range 40 {
		contigs = append(contigs, mask(random, repetitive(random, 1+random.IntN(400), "AAAALLLLBCDEFGHIJKMNOPQRSTUVWXYZ*")))
	}
	joined := slices.Concat(contigs...)
	for range 1200 {
		patterns = append(patterns, substring(random, joined, 15))
	}
	eachLayout(t, asFASTA(contigs), index.BuildOptions{Alphabet: index.Protein}, func(t *testing.T, ix *index.Index) {
		checkSearch(t, ix, patterns, index.SearchOptions{}, func(i int) (hits []index.Hit) {
			for contig, letters := range contigs {
				starts := design.Scan{Text: bytes.ToUpper(letters)}.Locate(bytes.ToUpper(patterns[i]))
				hits = append(hits, hitsAt(starts, contig, len(patterns[i]))...)
			}
			return hits
		})
		checkExtract(t, random, ix, contigs)
	})
}
