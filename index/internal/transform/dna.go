package transform

import (
	"github.com/wavelign/wavelign/index/internal/boost"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// FromDNA reads the transform out of a fast DNA index, whose build needs no suffix array and so
// far less memory than Sort. It shares only the samples with the index, and has no LCP values yet.
func FromDNA(ix *dna.Index, threads int) (*Transform, error) {
	filler, _ := ix.BWT.Back(0)
	t := &Transform{
		Shape:   Shape{Length: ix.Len(), SampleRate: ix.SampleRate, Primary: ix.BWT.Primary, Filler: int64(filler)},
		Samples: ix.Samples,
	}
	if err := t.allocate(false); err != nil {
		return nil, err
	}
	parallel.Ranges(threads, t.Rows(), rowsPerTask, func(start, end int64) {
		for row := fm.Row(start); row < fm.Row(end); row++ {
			t.Symbols[row], _ = ix.BWT.Back(row)
			if ix.BWT.Marked(row) {
				t.Marks[row/64] |= 1 << (row % 64)
			}
		}
	})
	t.Symbols[t.Primary] = filler
	return t, nil
}

// DeriveLCP works out the LCP values from the BWT alone, in one sequential pass for each value.
// It tells progress how many of at most boost.MaxContext passes are done.
func (t *Transform) DeriveLCP(progress func(passes int64)) error {
	if t.LCP = mem.Take[uint8](&t.arena, t.Rows()); t.arena.Err() != nil {
		return t.arena.Err()
	}
	var totals [256]int64
	for row, symbol := range t.Symbols {
		totals[symbol]++
		t.LCP[row] = boost.MaxContext
	}
	first := t.FirstRows(&totals)
	t.LCP[0] = 0
	for _, row := range first {
		if int64(row) < t.Rows() {
			t.LCP[row] = 0
		}
	}
	for value := uint8(1); value < boost.MaxContext && t.findLCP(value, first); value++ {
		progress(int64(value))
	}
	progress(boost.MaxContext)
	return nil
}

// findLCP writes value wherever it belongs, given that all smaller values are in place, and reports
// whether it belongs anywhere. Neighbouring rows that start with one symbol come from successive
// copies of it in the BWT, and share one symbol more than the least LCP value between those copies.
func (t *Transform) findLCP(value uint8, next [256]fm.Row) bool {
	var lastCopy [256]int
	var changes uint8
	lcp, lastSmaller := t.LCP[:len(t.Symbols)], 0
	for row, symbol := range t.Symbols {
		if lcp[row] < value {
			lastSmaller = row
		}
		if fm.Row(row) == t.Primary {
			continue
		}
		// All ones, which changes nothing, unless a smaller value lies since the last copy.
		unless := uint8((lastSmaller - lastCopy[symbol] - 1) >> 63)
		target := &lcp[next[symbol]]
		old := uint(*target)
		*target = uint8(min(old, uint(value|unless)))
		changes |= uint8(old) ^ *target
		lastCopy[symbol] = row
		next[symbol]++
	}
	return changes != 0
}
