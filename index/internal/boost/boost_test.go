package boost

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
)

// sorted is a text's BWT matrix, made naively.
type sorted struct {
	text     []byte
	suffixes []fm.Pos
}

func sortRows(text []byte) sorted { return sorted{text, fmtest.SuffixArray(text)} }

func (s sorted) Step(symbol fm.Symbol, row fm.Row) fm.Row {
	next := fm.Row(1)
	for other, pos := range s.suffixes {
		if pos > 0 && (s.text[pos-1] < symbol || s.text[pos-1] == symbol && fm.Row(other) < row) {
			next++
		}
	}
	return next
}

func (s sorted) partition(p Pricer) (starts []int64, cost int64) {
	return Partition(s, fm.Row(len(s.suffixes)), 128, p)
}

// contextEnds lists for each row the ends of the contexts that start there. It compares the
// suffixes themselves and knows nothing of searches or trees.
func (s sorted) contextEnds() [][]int64 {
	ends := make([][]int64, len(s.suffixes))
	for length := range MaxContext + 1 {
		context := func(row int) []byte { return s.text[s.suffixes[row]:min(len(s.text), int(s.suffixes[row])+length)] }
		for lo, hi := 0, 0; lo < len(ends); lo = hi {
			for hi < len(ends) && bytes.Equal(context(lo), context(hi)) {
				hi++
			}
			if !slices.Contains(ends[lo], int64(hi)) {
				ends[lo] = append(ends[lo], int64(hi))
			}
		}
	}
	return ends
}

// cheapest tries every way to tile the rows from lo on with contexts.
func cheapest(ends [][]int64, p Pricer, lo int64, memo map[int64]int64) int64 {
	if best, ok := memo[lo]; ok || lo == int64(len(ends)) {
		return best
	}
	best := int64(1) << 62
	for _, hi := range ends[lo] {
		best = min(best, p.Cost(fm.Interval{Lo: fm.Row(lo), Hi: fm.Row(hi)})+cheapest(ends, p, hi, memo))
	}
	memo[lo] = best
	return best
}

// arbitrary prices blocks at random, so that the best partition can have any shape.
type arbitrary struct{ least, seed int64 }

func (a arbitrary) LeastCost() int64 { return a.least }

func (a arbitrary) Cost(rows fm.Interval) int64 {
	return a.least + rand.New(rand.NewPCG(uint64(a.seed), uint64(rows.Lo<<32|rows.Hi))).Int64N(1+8*rows.Size())
}

func TestNoPartitionIntoContextsIsCheaper(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	texts := [][]byte{[]byte("mississippi"), []byte("alabar_a_la_alabarda"), bytes.Repeat([]byte("a"), 2*MaxContext)}
	for range 300 {
		texts = append(texts, fmtest.Uniform(random, 1+random.IntN(40), 1+random.IntN(4)))
	}
	split, joined := 0, 0
	for seed, text := range texts {
		s, p := sortRows(text), arbitrary{least: int64(seed % 4), seed: int64(seed)}
		starts, cost := s.partition(p)
		best := cheapest(s.contextEnds(), p, 0, map[int64]int64{})
		var sum int64
		for i, hi := range append(slices.Clone(starts[1:]), int64(len(s.suffixes))) {
			sum += p.Cost(fm.Interval{Lo: fm.Row(starts[i]), Hi: fm.Row(hi)})
		}
		if cost > best || sum != cost || starts[0] != 0 || !slices.IsSorted(starts) {
			t.Fatalf("%.40q: blocks %v cost %d and are said to cost %d; the best contexts cost %d", text, starts, sum, cost, best)
		}
		if len(starts) > 1 {
			split++
		}
		if cost < best {
			joined++
		}
	}
	if split < len(texts)/4 || joined < len(texts)/4 {
		t.Errorf("of %d texts, only %d were cut at all and %d gained by joining blocks", len(texts), split, joined)
	}
}

// eager makes every cut pay, and counts the blocks that it is shown.
type eager struct{ priced int }

func (e *eager) LeastCost() int64 { return 1 }

func (e *eager) Cost(rows fm.Interval) int64 {
	e.priced++
	return 2*rows.Size()*rows.Size() - 1
}

func TestWorkIsBoundedInADeepTree(t *testing.T) {
	e := new(eager)
	if sortRows(bytes.Repeat([]byte("a"), 1000)).partition(e); e.priced > 3*(MaxContext+1) {
		t.Errorf("%d blocks were priced, want at most three for each length of context", e.priced)
	}
}
