package index

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

// lane is a backward search in flight.
type lane struct {
	// rest is the part of the pattern that is still to be matched.
	rest  []fm.Symbol
	query int32
	on    strand
}

// step finds the exact queries, all advancing one symbol at a time.
func (s *search) step() {
	lanes, intervals := s.lanes[:0], s.intervals[:0]
	all := s.ix.allRows()
	var kmers *dna.Kmers
	if layout, ok := s.ix.layout.(*dna.Index); ok {
		kmers = layout.Kmers
	}
	for i := range s.queries {
		q := &s.queries[i]
		for on := forward; q.method == bySteps && on <= reverse && q.symbols[on] != nil; on++ {
			rest, rows := q.symbols[on], all
			if key, ok := lastKmer(kmers, rest); ok {
				rest, rows = rest[:len(rest)-kmers.K], kmers.Rows(key)
			}
			lanes, intervals = append(lanes, lane{rest, int32(i), on}), append(intervals, rows)
		}
	}
	symbols := slices.Grow(s.symbols[:0], len(lanes))[:len(lanes)]
	s.lanes, s.intervals, s.symbols = lanes, intervals, symbols
	for matched := 0; len(lanes) > 0; matched++ {
		for i := 0; i < len(lanes); {
			l := &lanes[i]
			if left := len(l.rest) - matched; left > 0 && intervals[i].Lo < intervals[i].Hi {
				symbols[i] = l.rest[left-1]
				i++
				continue
			}
			q := &s.queries[l.query]
			q.rows[l.on] = intervals[i]
			q.count += intervals[i].Size()
			last := len(lanes) - 1
			lanes[i], intervals[i] = lanes[last], intervals[last]
			lanes, intervals = lanes[:last], intervals[:last]
		}
		s.ix.layout.Extend(intervals, symbols[:len(lanes)])
	}
}

// lastKmer returns the table's key for the end of a pattern, if that is all plain bases.
func lastKmer(kmers *dna.Kmers, symbols []fm.Symbol) (key dna.Key, ok bool) {
	if kmers == nil || len(symbols) < kmers.K {
		return 0, false
	}
	for i, symbol := range symbols[len(symbols)-kmers.K:] {
		if !dna.IsBase(symbol) {
			return 0, false
		}
		key |= dna.Key(symbol-dna.A) << (2 * i)
	}
	return key, true
}
