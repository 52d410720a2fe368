package transform

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/boost"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
)

func compareWithNaiveSort(t *testing.T, got *Transform, text []byte) {
	t.Helper()
	defer got.Free()
	suffixes := fmtest.SuffixArray(text)
	var marks int64
	for row, pos := range suffixes {
		var symbol, lcp uint8
		if len(text) > 0 {
			symbol = text[(int(pos)+len(text)-1)%len(text)]
		}
		if row > 0 {
			lcp = boost.CommonPrefix(text[suffixes[row-1]:], text[pos:])
		}
		if got.Symbols[row] != symbol || got.LCP[row] != lcp {
			t.Fatalf("%.20q: row %d has symbol %d and LCP %d, want %d and %d", text, row, got.Symbols[row], got.LCP[row], symbol, lcp)
		}
		marked := got.Marks[row/64]>>(row%64)&1 == 1
		if marked != (int64(pos)%got.SampleRate == 0) || marked && int64(got.Samples.Get(marks))*got.SampleRate != int64(pos) {
			t.Fatalf("%.20q: row %d, at position %d, is sampled wrongly", text, row, pos)
		}
		if marked {
			marks++
		}
	}
	if got.Primary != fm.Row(slices.Index(suffixes, 0)) || got.Filler != int64(got.Symbols[got.Primary]) || got.Length != int64(len(text)) {
		t.Fatalf("%.20q: the shape is %+v", text, got.Shape)
	}
}

func TestEveryRouteMatchesANaiveSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	texts := [][]byte{nil, {0}, {3}, bytes.Repeat([]byte{1}, 300), bytes.Repeat([]byte{4, 0, 15}, 100)}
	for alphabet := 1; alphabet <= dna.Symbols; alphabet++ {
		texts = append(texts, fmtest.Skewed(random, random.IntN(5000), alphabet), fmtest.Uniform(random, 127, alphabet))
	}
	must := func(sorted *Transform, err error) *Transform {
		if err != nil {
			t.Fatal(err)
		}
		return sorted
	}
	for _, text := range texts {
		options := Options{SampleRate: 1 + random.IntN(9), Threads: 3, WithLCP: true}
		compareWithNaiveSort(t, must(sortAs[int32](text, options)), text)
		compareWithNaiveSort(t, must(sortAs[int64](text, options)), text)

		var suffixes []int64
		for _, pos := range fmtest.SuffixArray(text)[1:] {
			suffixes = append(suffixes, int64(pos))
		}
		lean := must(FromDNA(dna.FromSuffixArray(text, suffixes, int64(options.SampleRate), 1), 3))
		compareWithNaiveSort(t, must(lean, lean.DeriveLCP(func(int64) {})), text)
	}
}

func TestSampleRateMustBePositive(t *testing.T) {
	if _, err := Sort([]byte("text"), Options{}); err == nil {
		t.Error("sample rate 0 is accepted")
	}
}
