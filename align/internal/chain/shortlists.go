package chain

import (
	"slices"

	"github.com/wavelign/wavelign/index"
)

const (
	// Diagonals are grouped by 2^diagonalShift, and the groups hashed into diagonalSlots.
	diagonalShift = 5
	diagonalSlots = 1 << 12
	// The read is cut into ranges of 2^finestShift bases, and again at each of scales, every time
	// into ranges 2^scaleShift times as long.
	finestShift, scaleShift, scales = 4, 2, 6
	// recencyShift sets how many bases nearer an anchor must be to make up for a point of score.
	recencyShift = 7
)

// shortlists name the few anchors further back that could be the best predecessor: the latest on
// each diagonal, and the best in each of some ranges of the read, which widen with the distance.
// They keep chaining linear where a repeat gives anchors by the thousand.
//
// An entry is an anchor's index. One that is below the cluster's first is out of date.
type shortlists struct {
	length     int
	cleared    bool
	onDiagonal [diagonalSlots]int32
	inRange    [scales][]int32
}

// reset starts a read. Most never need the lists, so clearing waits for the first entry.
func (s *shortlists) reset(length int) { s.length, s.cleared = length, false }

func (s *shortlists) clear() {
	fill := func(entries []int32) {
		for i := range entries {
			entries[i] = none
		}
	}
	fill(s.onDiagonal[:])
	for scale := range s.inRange {
		n := s.length>>(finestShift+scale*scaleShift) + 1
		s.inRange[scale] = slices.Grow(s.inRange[scale][:0], n)[:n]
		fill(s.inRange[scale])
	}
	s.cleared = true
}

func slotOf(diagonal index.TextPos) int { return int(diagonal>>diagonalShift) & (diagonalSlots - 1) }

// add enters anchor i of the cluster that starts at from.
func (s *shortlists) add(c *Chainer, from, i int) {
	if !s.cleared {
		s.clear()
	}
	a := &c.anchors[i]
	s.onDiagonal[slotOf(a.Diagonal())] = int32(i)
	for scale := range s.inRange {
		entry := &s.inRange[scale][a.Query>>(finestShift+scale*scaleShift)]
		if int(*entry) >= from {
			old := &c.anchors[*entry]
			nearer := (a.Pos - old.Pos + index.TextPos(a.Query-old.Query)) >> recencyShift
			if index.TextPos(c.links[*entry].score-c.links[i].score) > nearer && a.Pos-old.Pos <= index.TextPos(c.MaxGap) {
				continue
			}
		}
		*entry = int32(i)
	}
}

// try offers the listed anchors to anchor i.
func (s *shortlists) try(c *Chainer, from, i int) {
	a := &c.anchors[i]
	for _, shift := range [3]index.TextPos{0, -shortGap, shortGap} {
		if j := int(s.onDiagonal[slotOf(a.Diagonal()+shift)]); j >= from {
			c.try(j, i)
		}
	}
	for scale := range s.inRange {
		own := int(a.Query >> (finestShift + scale*scaleShift))
		for _, j := range s.inRange[scale][max(0, own-1<<scaleShift) : own+1] {
			if int(j) >= from {
				c.try(int(j), i)
			}
		}
	}
}
