package index

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// batchNodes are extended together. The stack holds at most this many for each symbol of a pattern.
const batchNodes = 256

// node is a string of the text that matches the end of a pattern on one strand or both.
// Searching both strands as one is what finds a place that matches on both only once.
type node struct {
	rows fm.Interval
	// unclaimed counts the rows that no symbol tried so far has led away from.
	unclaimed int64
	// left is the number of the pattern's symbols that are still to be matched.
	left    int
	query   int32
	untried symbolSet
	alive   [2]bool
}

// branch searches depth first for every string that a degenerate query matches, so that memory does
// not grow with their number, and reports the rows of each.
//
// A node tries one symbol a round, plain bases first, until its rows are used up. So the rare codes
// of a reference cost a step only in the intervals that hold something other than the expected base.
func (s *search) branch(queries []query, found func(q *query, on strand, rows fm.Interval)) {
	s.stack = s.stack[:0]
	for i := range queries {
		if q := &queries[i]; q.method == byBranching {
			alive := [2]bool{true, q.symbols[reverse] != nil}
			s.push(q, node{rows: s.ix.allRows(), left: len(q.symbols[forward]), query: int32(i), alive: alive})
		}
	}
	for len(s.stack) > 0 {
		s.extendTop()
		for i, n := range s.active {
			if s.intervals[i].Size() == 0 {
				continue
			}
			q := &queries[n.query]
			n.rows = s.intervals[i]
			n.left--
			for on, symbols := range q.symbols {
				n.alive[on] = n.alive[on] && s.matches(symbols[n.left], s.symbols[i])
			}
			switch {
			case n.left > 0:
				s.push(q, n)
			case n.alive[forward]:
				found(q, forward, n.rows)
			default:
				found(q, reverse, n.rows)
			}
		}
	}
}

func (s *search) push(q *query, n node) {
	n.unclaimed, n.untried = n.rows.Size(), 0
	for on, symbols := range q.symbols {
		if n.alive[on] {
			n.untried |= compatible[symbols[n.left-1]] & s.present
		}
	}
	if n.untried != 0 {
		s.stack = append(s.stack, n)
	}
}

// extendTop moves the top of the stack to s.active and extends each node by its next symbol.
// Nodes that have more to try go back on the stack, where their children will cover them.
func (s *search) extendTop() {
	keep := max(0, len(s.stack)-batchNodes)
	s.active, s.stack = append(s.active[:0], s.stack[keep:]...), s.stack[:keep]
	s.intervals, s.symbols = s.intervals[:0], s.symbols[:0]
	for _, n := range s.active {
		s.intervals = append(s.intervals, n.rows)
		s.symbols = append(s.symbols, fm.Symbol(bits.TrailingZeros16(uint16(n.untried))))
	}
	s.ix.layout.Extend(s.intervals, s.symbols)
	for i, n := range s.active {
		n.untried &^= 1 << s.symbols[i]
		n.unclaimed -= s.intervals[i].Size()
		if n.untried != 0 && n.unclaimed > 0 {
			s.stack = append(s.stack, n)
		}
	}
}
