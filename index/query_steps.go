package index

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// lane is a backward search in flight.
type lane struct {
	// rest is the part of the pattern that the steps have to match, from its end.
	rest  []fm.Symbol
	query int32
	on    strand
	// key is the k-mer that follows rest, if the search starts from the table.
	key    dna.Key
	hasKey bool
}

// start makes a lane for each strand of each exact query, past its first steps where a table has them.
func (s *search) start() ([]lane, []fm.Interval) {
	kmers := dna.TablesOf(s.ix.layout).Kmers
	var burst mem.Burst
	lanes := s.lanes[:0]
	for i := range s.queries {
		q := &s.queries[i]
		for on := forward; q.method == bySteps && on <= reverse && q.symbols[on] != nil; on++ {
			l := lane{rest: q.symbols[on], query: int32(i), on: on}
			l.key, l.hasKey = lastKmer(kmers, l.rest)
			if l.hasKey {
				burst.Add(kmers.Address(l.key))
				l.rest = l.rest[:len(l.rest)-kmers.K]
			}
			lanes = append(lanes, l)
		}
	}
	burst.Issue()
	intervals, all := s.intervals[:0], s.ix.allRows()
	for i := range lanes {
		rows := all
		if lanes[i].hasKey {
			rows = kmers.Rows(lanes[i].key)
		}
		intervals = append(intervals, rows)
	}
	return lanes, intervals
}

// step finds the exact queries, all advancing one symbol at a time.
func (s *search) step() {
	lanes, intervals := s.start()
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
