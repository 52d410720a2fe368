package seek

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// rowBits holds any row.
const rowBits = 40

// Queue adds n of a seed's occurrences to the next Locate. If that is not all of them, they are
// spread evenly over its rows, and pick chooses among the ways to do so.
func (s *Searcher) Queue(seed *Seed, n int64, pick uint64) {
	if n == 1 && seed.Count == 1 {
		only := &s.spellings[seed.spelling]
		s.rows, s.lengths = append(s.rows, only.Lo), append(s.lengths, only.length)
		return
	}
	s.ordered = s.ordered[:0]
	for i, left := seed.spelling, seed.Count; left > 0; i = s.spellings[i].previous {
		s.ordered = append(s.ordered, s.spellings[i])
		left -= s.spellings[i].Size()
	}
	// Cursors stop in an order that depends on the layout, but mostly the short ones first.
	slices.Reverse(s.ordered)
	sortSpellings(s.ordered)
	if n < seed.Count {
		s.queueSample(seed.Count, n, pick)
		return
	}
	for i := range s.ordered {
		sp := &s.ordered[i]
		for row := sp.Lo; row < sp.Hi; row++ {
			s.rows, s.lengths = append(s.rows, row), append(s.lengths, sp.length)
		}
	}
}

// order sorts by length, and then by row.
func (s *spelling) order() int64 { return int64(s.length)<<rowBits + int64(s.Lo) }

func sortSpellings(spellings []spelling) {
	const few = 48 // up to which insertion beats a general sort
	if len(spellings) > few {
		slices.SortFunc(spellings, func(a, b spelling) int { return cmp.Compare(a.order(), b.order()) })
		return
	}
	for i := 1; i < len(spellings); i++ {
		moved, at := spellings[i], i
		for order := moved.order(); at > 0 && spellings[at-1].order() > order; at-- {
			spellings[at] = spellings[at-1]
		}
		spellings[at] = moved
	}
}

func (s *Searcher) queueSample(count, n int64, pick uint64) {
	spellings, before := s.ordered, int64(0)
	offset := int64(pick % uint64(count))
	for i := range n {
		number := (i*count + offset) / n
		for number >= before+spellings[0].Size() {
			before, spellings = before+spellings[0].Size(), spellings[1:]
		}
		s.rows = append(s.rows, spellings[0].Lo+fm.Row(number-before))
		s.lengths = append(s.lengths, spellings[0].length)
	}
}

// Locate returns, for each queued occurrence in turn, the text position that the seed's End
// stands at. In the second half of a converted text that is counted back from the end, which makes it ^p
// where the seed's reverse complement starts at p. The result is valid until the next call.
func (s *Searcher) Locate() []fm.Pos {
	s.positions = slices.Grow(s.positions[:0], len(s.rows))[:len(s.rows)]
	s.layout.Locate(s.positions, s.rows)
	for i, length := range s.lengths {
		s.positions[i] += fm.Pos(length)
	}
	if s.converted {
		length := fm.Pos(s.layout.Len())
		for i, end := range s.positions {
			s.positions[i] -= length & ((length/2 - end) >> 63)
		}
	}
	s.rows, s.lengths = s.rows[:0], s.lengths[:0]
	return s.positions
}
