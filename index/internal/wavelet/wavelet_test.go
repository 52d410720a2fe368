package wavelet

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
	"github.com/wavelign/wavelign/index/internal/section"
)

// encode writes symbols in the given blocks and opens the result. It returns the sum of the blocks' prices too.
func encode(t *testing.T, symbols []byte, starts []int64) (*Sequence, int64) {
	t.Helper()
	e := NewEncoder(symbols)
	var cost int64
	for i, end := range append(slices.Clone(starts[1:]), int64(len(symbols))) {
		price := e.Cost(starts[i], end)
		if price < e.LeastCost() {
			t.Fatalf("a block costs %d, below the least cost of %d", price, e.LeastCost())
		}
		cost += price
	}
	written, err := e.Encode(starts, cost)
	if err != nil {
		t.Fatal(err)
	}
	s, err := Open(&section.Reader{Sections: written.Sections()})
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Verify(); err != nil {
		t.Fatal(err)
	}
	return s, cost
}

func randomStarts(random *rand.Rand, length, longest int) (starts []int64) {
	for start := 0; start < length; start += 1 + random.IntN(1+random.IntN(longest)) {
		starts = append(starts, int64(start))
	}
	return starts
}

func rank(symbols []byte, symbol byte, i fm.Row) fm.Row {
	return fm.Row(bytes.Count(symbols[:i], []byte{symbol}))
}

func compareWithScan(t *testing.T, random *rand.Rand, s *Sequence, symbols []byte) {
	t.Helper()
	for range 150 {
		i := fm.Row(random.IntN(len(symbols)))
		got, ranks := []byte{0}, []fm.Row{i}
		if s.Access(got, ranks); got[0] != symbols[i] || ranks[0] != rank(symbols, symbols[i], i) {
			t.Fatalf("Access(%d) = %d, %d, want %d, %d", i, got[0], ranks[0], symbols[i], rank(symbols, symbols[i], i))
		}
		if at := s.Select(got[0], int64(ranks[0])); at != int64(i) {
			t.Fatalf("Select(%d, %d) = %d, want %d", got[0], ranks[0], at, i)
		}
	}
	for range 25 {
		lo := random.IntN(len(symbols) + 1)
		iv := fm.Interval{Lo: fm.Row(lo), Hi: fm.Row(min(len(symbols), lo+random.IntN(1<<random.IntN(14))))}
		var distinct []fm.Branch
		for c := range 256 {
			symbol, got := byte(c), []fm.Interval{iv}
			want := fm.Interval{Lo: rank(symbols, symbol, iv.Lo), Hi: rank(symbols, symbol, iv.Hi)}
			if s.Ranks(got, []byte{symbol}); got[0] != want {
				t.Fatalf("Ranks(%v, %d) = %v, want %v", iv, symbol, got[0], want)
			}
			if want.Size() > 0 {
				distinct = append(distinct, fm.Branch{Interval: want, Symbol: symbol})
			}
		}
		if got := s.Distinct(nil, iv); !slices.Equal(got, distinct) {
			t.Fatalf("Distinct(%v) = %v, want %v", iv, got, distinct)
		}
	}
}

func TestQueriesMatchAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, alphabet := range []int{1, 2, 3, 5, 25, 256} {
		for _, length := range []int{1, 2, 2048, 20_000} {
			for _, longest := range []int{20, 3000, 1 << 30} {
				symbols := fmtest.Skewed(random, length, alphabet)
				s, _ := encode(t, symbols, randomStarts(random, length, longest))
				compareWithScan(t, random, s, symbols)
			}
		}
	}
}

// Counts that double give a Huffman tree deeper than a path can hold.
func TestVeryUnequalCounts(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var symbols []byte
	for symbol := range 18 {
		symbols = append(symbols, bytes.Repeat([]byte{byte(symbol)}, 1<<symbol)...)
	}
	s, _ := encode(t, symbols, []int64{0})
	compareWithScan(t, random, s, symbols[:300])
}

func TestCostIsWhatIsWritten(t *testing.T) {
	// Beside the blocks there are only fixed tables, and the sections' padding to whole words.
	const padding = 1024
	random := rand.New(rand.NewPCG(5, 6))
	symbols := fmtest.Skewed(random, 200_000, 40)
	for _, longest := range []int{50, 5000, 1 << 30} {
		s, cost := encode(t, symbols, randomStarts(random, len(symbols), longest))
		if s.Bits() != cost {
			t.Errorf("%d blocks were priced at %d bits and take %d", s.Blocks(), cost, s.Bits())
		}
		written := -s.startsShape(0).Universe >> s.startsShape(0).LowBits
		for _, part := range s.Sections() {
			if !slices.Contains([]string{"blocks.shape", "trees.code", "starts.groups"}, part.Name) {
				written += 8 * int64(len(part.Data))
			}
		}
		if written < cost || written > cost+padding {
			t.Errorf("%d blocks were priced at %d bits and their sections hold %d", s.Blocks(), cost, written)
		}
	}
}
