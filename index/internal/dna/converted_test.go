package dna

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
)

func TestConvertedTextHoldsBothStrandsWithCodesAsSets(t *testing.T) {
	var symbols []fm.Symbol
	for _, letter := range []byte("ACGTMRWSYKVHDBN$AC$") {
		symbols = append(symbols, fm.Symbol(bytes.IndexByte([]byte(Letters), letter)))
	}
	const want = "ATGTWRWKTKDWDKN$AT$" + "GT$NDWDKWRKWTKATGT$"
	text := PackText(symbols, Census{Length: int64(len(symbols))})
	for end := range len(want) + 1 {
		for start := range end + 1 {
			got := make([]byte, end-start)
			text.ExtractConverted(got, fm.Pos(start))
			for i, symbol := range got {
				got[i] = Letters[symbol]
			}
			if string(got) != want[start:end] {
				t.Fatalf("from %d to %d it is %s, want %s", start, end, got, want[start:end])
			}
		}
	}
}

func TestConvertedKeyEqualsItsDigits(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 2000 {
		bases := make([]byte, 1+random.IntN(40))
		for i := range bases {
			bases[i] = byte(random.IntN(4))
		}
		k := 1 + random.IntN(min(len(bases), maxK))
		start := random.IntN(len(bases) - k + 1)
		var want Key
		for _, base := range slices.Backward(bases[start:][:k]) {
			want = 3*want + []Key{0, 2, 1, 2}[base]
		}
		if got := ConvertedKey(ConvertBases(nil, bases)[start:][:k]); got != want {
			t.Fatalf("%v has key %d, want %d", bases[start:][:k], got, want)
		}
	}
}

func TestConvertedKmerTableEqualsSearch(t *testing.T) {
	// The run of T overflows a group's ends.
	text := append(genome(rand.New(rand.NewPCG(6, 6)), 20_000, 200), bytes.Repeat([]byte{T}, 40_000)...)
	translate(text, &convertedForward)
	ix, shape := build(text, 4), SeedShape(int64(len(text)), true)
	table := ix.BWT.listKmers(shape, 2)
	if len(table.wide) == 0 {
		t.Fatal("no wide group is tested")
	}
	pattern := make([]byte, shape.K)
	for key := range Key(shape.Count()) {
		for i, rest := 0, key; i < len(pattern); i, rest = i+1, rest/3 {
			pattern[i] = []byte{A, G, T}[rest%3]
		}
		if got, want := table.Rows(key), fmtest.Search(ix, pattern); got != want && got.Size()+want.Size() > 0 {
			t.Fatalf("k-mer %v has rows %v, want %v", pattern, got, want)
		}
	}
}

func TestTriplesHoldRowsPast32Bits(t *testing.T) {
	const start = 6_200_000_000
	table := Kmers{KmerShape: KmerShape{1, true}, triples: make([]tripleGroup, 1), endBits: tripleEndBits(start + 2000)}
	if table.store(0, groupBounds{start, start, start, start, start + 1024}) || !table.store(0, groupBounds{start, start + 7, start + 7, start + 600, start + 1023}) {
		t.Fatal("a group should hold up to 1,023 rows")
	}
	for key, want := range []fm.Interval{{Lo: start, Hi: start + 7}, {Lo: start + 7, Hi: start + 600}, {Lo: start + 600, Hi: start + 1023}} {
		if got := table.Rows(Key(key)); got != want {
			t.Errorf("k-mer %d has rows %v, want %v", key, got, want)
		}
	}
}
