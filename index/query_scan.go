package index

import (
	"iter"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// scanSymbols are extracted at a time: more save calls, fewer stay in the L2 cache.
const scanSymbols = 1 << 16

// scan reads the whole text and yields a query's occurrences in order. It serves patterns that are
// too degenerate to search for and those with too many occurrences to sort.
//
// Shift-and (Baeza-Yates and Gonnet 1992) matches the first 64 symbols; the rest are compared.
func (s *search) scan(q *query) iter.Seq2[fm.Pos, strand] {
	length := len(q.symbols[forward])
	head := min(length, 64)
	// Bit i of masks[on][symbol] says that symbol matches place i of the pattern.
	var masks [2][256]uint64
	for on, symbols := range q.symbols {
		for i, wanted := range symbols[:min(head, len(symbols))] {
			for symbol := range len(s.ix.alphabet.code().letters) {
				if s.matches(wanted, fm.Symbol(symbol)) {
					masks[on][symbol] |= 1 << i
				}
			}
		}
	}
	return func(yield func(fm.Pos, strand) bool) {
		whole := uint64(1) << (head - 1)
		stride, end := int64(max(scanSymbols, length)), s.ix.layout.Len()
		for from := int64(0); from+int64(length) <= end; from += stride {
			size := int(min(stride+int64(length)-1, end-from))
			s.window = slices.Grow(s.window[:0], size)[:size]
			s.ix.layout.Extract(s.window, fm.Pos(from))
			var onForward, onReverse uint64
			for i, symbol := range s.window[:size-length+head] {
				onForward = (onForward<<1 | 1) & masks[forward][symbol]
				onReverse = (onReverse<<1 | 1) & masks[reverse][symbol]
				if (onForward|onReverse)&whole == 0 {
					continue
				}
				on, tail := forward, s.window[i+1:]
				if onForward&whole == 0 || !s.matchesStart(q.symbols[forward][head:], tail) {
					on = reverse
					if onReverse&whole == 0 || !s.matchesStart(q.symbols[reverse][head:], tail) {
						continue
					}
				}
				if !yield(fm.Pos(from)+fm.Pos(i+1-head), on) {
					return
				}
			}
		}
	}
}

func (s *search) matchesStart(pattern, text []fm.Symbol) bool {
	for i, symbol := range pattern {
		if !s.matches(symbol, text[i]) {
			return false
		}
	}
	return true
}
