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

// plain is a Source that wipes what it is told to discard.
type plain struct {
	symbols   []byte
	discarded int
	before    [256]int64
}

func (p *plain) Counts(i fm.Row) [256]int64 {
	counts := p.before
	for _, symbol := range p.symbols[p.discarded:i] {
		counts[symbol]++
	}
	return counts
}

func (p *plain) Read(dst []fm.Symbol, i fm.Row) { copy(dst, p.symbols[i:]) }

func (p *plain) Discard(i fm.Row) {
	p.before, p.discarded = p.Counts(i), int(i)
	clear(p.symbols[:i])
}

// encode writes symbols in the given blocks and opens the result.
func encode(t *testing.T, symbols []byte, starts []int64) *Sequence {
	t.Helper()
	written, err := Encode(&plain{symbols: slices.Clone(symbols)}, int64(len(symbols)), starts, 3, func(int64) {})
	if err != nil {
		t.Fatal(err)
	}
	s, err := Open(&section.Reader{Sections: written.Sections()}, Hybrid)
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Verify(); err != nil {
		t.Fatal(err)
	}
	return s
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
			symbol, got := byte(c), []fm.Row{iv.Lo, iv.Hi}
			want := fm.Interval{Lo: rank(symbols, symbol, iv.Lo), Hi: rank(symbols, symbol, iv.Hi)}
			s.Ranks(got, []byte{symbol, symbol})
			if got[0]>>1 != want.Lo || got[1]>>1 != want.Hi || lo < len(symbols) && (got[0]&1 == 1) != (symbols[lo] == symbol) {
				t.Fatalf("Ranks(%v, %d) = %v, want twice %v", iv, symbol, got, want)
			}
			if want.Size() > 0 && s.MayHold(iv)>>(symbol%64)&1 == 0 {
				t.Fatalf("MayHold(%v) lacks %d", iv, symbol)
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
				s := encode(t, symbols, randomStarts(random, length, longest))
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
	s := encode(t, symbols, []int64{0})
	compareWithScan(t, random, s, symbols[:300])
}

func TestBlocksAcrossTasksAndRounds(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	symbols := bytes.Repeat(fmtest.Skewed(random, 100_003, 6), roundLength/100_000+2)
	s := encode(t, symbols, []int64{0, taskLength, 3*taskLength + 5, int64(len(symbols)) - 1000})
	var counts [256]fm.Row
	for i, symbol := range symbols {
		if i%61 == 0 {
			got, ranks := []byte{0}, []fm.Row{fm.Row(i)}
			if s.Access(got, ranks); got[0] != symbol || ranks[0] != counts[symbol] {
				t.Fatalf("Access(%d) = %d, %d, want %d, %d", i, got[0], ranks[0], symbol, counts[symbol])
			}
		}
		counts[symbol]++
	}
}

func TestCostIsTheBitsOfTheTrees(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	symbols := fmtest.Skewed(random, 50_000, 40)
	pricer := NewPricer(&plain{symbols: symbols}, int64(len(symbols)))
	for _, longest := range []int{500, 1 << 30} {
		s := encode(t, symbols, randomStarts(random, len(symbols), longest))
		var cost int64
		for _, b := range s.blocks {
			cost += pricer.Cost(fm.Interval{Lo: fm.Row(b.start), Hi: fm.Row(b.end)}) - pricer.LeastCost()
		}
		if cost != s.end.at {
			t.Errorf("the trees of %d blocks were priced at %d bits and have %d", s.Blocks(), cost, s.end.at)
		}
	}
	if least := pricer.LeastCost(); !pricer.Accepts(10) || pricer.Accepts(len(symbols)) || pricer.LeastCost() <= least {
		t.Error("a block for every symbol must be refused, and make blocks dearer")
	}
}

// The counts are made up, as the symbols would take 14 GB: three blocks, each of one symbol.
func TestPositionsPast32Bits(t *testing.T) {
	const each = 4_700_000_000
	totals := [256]int64{1: 2 * each, 2: each}
	s := &Sequence{alphabet: newAlphabet(&totals)}
	s.storeBlocks([]int64{0, each, 2 * each}, func(i fm.Row) [256]int64 {
		return [256]int64{1: min(int64(i), each), 2: max(int64(i)-each, 0)}
	})
	if err := s.plantAll(3, Hybrid); err != nil {
		t.Fatal(err)
	}
	symbols, positions := make([]byte, 2), []fm.Row{2*each - 1, 3*each - 1}
	s.Access(symbols, positions)
	ranks := []fm.Row{3 * each, 3 * each}
	s.Ranks(ranks, symbols)
	if !slices.Equal(positions, []fm.Row{each - 1, 2*each - 1}) || ranks[0]>>1 != each || ranks[1]>>1 != 2*each {
		t.Errorf("Access gives %v and %v, and Ranks %v", symbols, positions, ranks)
	}
}
