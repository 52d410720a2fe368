package transform

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
)

func compareWithNaiveSort(t *testing.T, bwt BWT, text []byte, rate int64) {
	t.Helper()
	s, err := Sample(bwt, rate, 3, func(int64) {})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Free()
	marks, samples, err := s.Invert()
	if err != nil {
		t.Fatal(err)
	}
	suffixes := fmtest.SuffixArray(text)
	var seen int64
	for row, pos := range suffixes {
		marked := marks[row/64]>>(row%64)&1 == 1
		if marked != (int64(pos)%rate == 0) ||
			marked && (int64(samples.Get(seen))*rate != int64(pos) || s.Row(int64(pos)/rate) != fm.Row(row)) {
			t.Fatalf("%.20q: row %d, at position %d, is sampled wrongly", text, row, pos)
		}
		if marked {
			seen++
		}
	}
	if s.Primary != fm.Row(slices.Index(suffixes, 0)) || s.Length != int64(len(text)) {
		t.Fatalf("%.20q: the shape is %+v", text, s.Shape)
	}
}

func TestSamplesMatchANaiveSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	texts := [][]byte{nil, {0}, {3}, bytes.Repeat([]byte{1}, 300), bytes.Repeat([]byte{4, 0, 15}, 100)}
	for alphabet := 1; alphabet <= construct.Symbols; alphabet++ {
		texts = append(texts, fmtest.Skewed(random, random.IntN(5000), alphabet), fmtest.Uniform(random, 127, alphabet))
	}
	for _, text := range texts {
		options := construct.Options{Plan: construct.Plan{Threads: 2, PieceLength: int64(len(text)/3 + 1)}}
		planes, err := construct.Build(text, options)
		if err != nil {
			t.Fatal(err)
		}
		compareWithNaiveSort(t, planes, text, 1+random.Int64N(9))
		inBytes, err := construct.BuildBytes(text, options)
		if err != nil {
			t.Fatal(err)
		}
		compareWithNaiveSort(t, inBytes, text, 1+random.Int64N(9))
	}
}

func TestSampleRateMustBePositive(t *testing.T) {
	bwt, _ := construct.BuildBytes([]byte("text"), construct.Options{Plan: construct.LeanestPlan(4)})
	if _, err := Sample(bwt, 0, 1, func(int64) {}); err == nil {
		t.Error("sample rate 0 is accepted")
	}
}
