package index

import (
	"iter"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
)

const (
	// batchRows are located together, so that their cache misses overlap.
	batchRows = 2048
	// A pattern's hits are sorted in memory, 8 bytes each, while there are no more than
	// minSortedHits or one for every symbolsPerSortedHit of the text. Beyond that a scan finds them.
	minSortedHits       = 1 << 18
	symbolsPerSortedHit = 64
)

// Hit is one occurrence of a pattern.
type Hit struct {
	// Pattern is the pattern's place in the batch, and Contig the contig's in [Index.Contigs].
	Pattern, Contig int
	// Start and End are on the forward strand, whichever strand matched.
	Start, End int64
	// Reverse is set if the pattern's reverse complement matches here and the pattern does not.
	Reverse bool
}

// Locate returns the occurrences that [Index.Count] counts, ordered by pattern, contig and start.
//
// The search runs as the result is read, so the patterns must not change until then. However many
// hits there are, it holds at most about one bit for each symbol of the text, or a few megabytes.
func (ix *Index) Locate(patterns [][]byte, options SearchOptions) (iter.Seq[Hit], error) {
	if err := ix.checkPatterns(patterns); err != nil {
		return nil, err
	}
	return func(yield func(Hit) bool) {
		s := ix.newSearch(options)
		defer s.release()
		for first := 0; first < len(patterns); first += batchPatterns {
			s.find(patterns[first:min(first+batchPatterns, len(patterns))])
			for done := 0; done < len(s.queries); {
				reported := s.report(s.queries[done:], first+done, yield)
				if reported == 0 {
					return
				}
				done += reported
			}
		}
	}, nil
}

// report yields the hits of one or more leading queries and returns how many, or 0 if told to stop.
func (s *search) report(queries []query, firstPattern int, yield func(Hit) bool) int {
	if s.needsScan(&queries[0]) {
		for pos, on := range s.scan(&queries[0]) {
			if !yield(s.ix.hitAt(pos, on, &queries[0], firstPattern)) {
				return 0
			}
		}
		return 1
	}
	taken := s.collect(queries)
	keys := s.hits.keys
	for i := range taken {
		q := &queries[i]
		slices.Sort(keys[:q.count])
		for _, key := range keys[:q.count] {
			if !yield(s.ix.hitAt(key>>1, strand(key&1), q, firstPattern+i)) {
				return 0
			}
		}
		keys = keys[q.count:]
	}
	return taken
}

func (s *search) needsScan(q *query) bool {
	return q.method == byScan || q.count > minSortedHits && q.count > s.ix.layout.Len()/symbolsPerSortedHit
}

// collect fills s.hits from as many leading queries as make a batch of rows, and returns how many.
func (s *search) collect(queries []query) (taken int) {
	hits := &s.hits
	hits.keys = hits.keys[:0]
	for ; taken < len(queries) && len(hits.keys) == 0 && !s.needsScan(&queries[taken]); taken++ {
		q := &queries[taken]
		hits.keys = slices.Grow(hits.keys, int(q.count)+batchRows)
		if q.rows[forward].Size()+q.rows[reverse].Size() == q.count {
			hits.add(s.ix.layout, q.rows[forward], forward)
			hits.add(s.ix.layout, q.rows[reverse], reverse)
		} else {
			s.branch(queries[taken:taken+1], func(_ *query, on strand, rows fm.Interval) { hits.add(s.ix.layout, rows, on) })
		}
	}
	hits.flush(s.ix.layout)
	return taken
}

func (ix *Index) hitAt(pos fm.Pos, on strand, q *query, pattern int) Hit {
	segment := ix.segments.at(pos)
	start := segment.ContigStart + int64(pos-segment.TextStart)
	return Hit{
		Pattern: pattern, Contig: int(segment.Contig),
		Start: start, End: start + int64(len(q.symbols[forward])), Reverse: on == reverse,
	}
}

// hitList turns rows into keys that sort by position: twice the position, plus the strand.
type hitList struct {
	keys []fm.Pos
	// rows and strands wait for a full batch.
	rows    []fm.Row
	strands []strand
}

func (h *hitList) add(layout fm.Layout, rows fm.Interval, on strand) {
	for row := rows.Lo; row < rows.Hi; row++ {
		h.rows, h.strands = append(h.rows, row), append(h.strands, on)
		if len(h.rows) == batchRows {
			h.flush(layout)
		}
	}
}

func (h *hitList) flush(layout fm.Layout) {
	before := len(h.keys)
	h.keys = slices.Grow(h.keys, len(h.rows))[:before+len(h.rows)]
	added := h.keys[before:]
	layout.Locate(added, h.rows)
	for i, on := range h.strands {
		added[i] = added[i]<<1 | fm.Pos(on)
	}
	h.rows, h.strands = h.rows[:0], h.strands[:0]
}
