package dp

import (
	"math"
	"slices"
)

// A block is the 2^blockShift anti-diagonals that share one band. Longer blocks cost fewer calls
// of the kernel, and shorter ones follow a long gap more tightly.
const (
	blockShift  = 6
	blockRounds = 1 << blockShift / 2
)

// Box is a rectangle of cells, its edges included. Offsets may be negative.
type Box struct{ QueryStart, QueryEnd, TargetStart, TargetEnd int }

// Area is the cells of a box that lie on the diagonals from Lowest to Highest.
type Area struct {
	Box
	Lowest, Highest int
}

// Within returns the part of the area that lies in a box, with its own box drawn tight.
func (a Area) Within(b Box) Area {
	b = Box{max(a.QueryStart, b.QueryStart), min(a.QueryEnd, b.QueryEnd), max(a.TargetStart, b.TargetStart), min(a.TargetEnd, b.TargetEnd)}
	a.Box = Box{
		max(b.QueryStart, b.TargetStart-a.Highest), min(b.QueryEnd, b.TargetEnd-a.Lowest),
		max(b.TargetStart, b.QueryStart+a.Lowest), min(b.TargetEnd, b.QueryEnd+a.Highest),
	}
	return a
}

// Cells returns at least the number of cells in the area, and at most twice that.
func (a *Area) Cells() int64 {
	rows, columns := max(0, a.QueryEnd-a.QueryStart), max(0, a.TargetEnd-a.TargetStart)
	return int64(min(rows, columns)) * int64(min(max(rows, columns), a.Highest-a.Lowest+1))
}

func (a *Area) isEmpty() bool { return a.QueryStart >= a.QueryEnd || a.TargetStart >= a.TargetEnd }

// blocks returns the first and last block that the area touches.
func (a *Area) blocks() (first, last int) {
	return (a.QueryStart + a.TargetStart) >> blockShift, (a.QueryEnd + a.TargetEnd - 1) >> blockShift
}

// diagonals returns those that the area has within a block or on the anti-diagonal before it.
func (a *Area) diagonals(block int) span {
	from, to := block<<blockShift, (block+1)<<blockShift
	return span{
		max(a.Lowest, 2*a.TargetStart-to, from-2*a.QueryEnd, a.TargetStart-a.QueryEnd),
		min(a.Highest, 2*a.TargetEnd-from, to-2*a.QueryStart, a.TargetEnd-a.QueryStart),
	}
}

// span is a range of diagonals, both ends included.
type span struct{ lowest, highest int }

var noDiagonals = span{math.MaxInt32, math.MinInt32}

// Corridor is the cells that an alignment may pass through: some areas, and on each anti-diagonal
// all that lies between them. The zero Corridor is empty.
type Corridor struct {
	// Box holds all the areas.
	Box
	first int
	spans []span // of each block from first on
	// An alignment starts in a block up to lastStart, and ends in one from firstEnd on, if they are set.
	lastStart, firstEnd int
	hasStart, hasEnd    bool
}

// Reset empties the corridor.
func (c *Corridor) Reset() { *c = Corridor{spans: c.spans[:0]} }

// StartBefore makes an alignment start by the block of a cell, unless that costs it over PinWorth.
func (c *Corridor) StartBefore(i, j int) { c.lastStart, c.hasStart = (i+j)>>blockShift, true }

// EndAfter makes an alignment end no sooner than in the block of a cell.
func (c *Corridor) EndAfter(i, j int) { c.firstEnd, c.hasEnd = (i+j)>>blockShift, true }

// PinWorth is what an alignment gains, for the search alone, by starting where StartBefore says.
const PinWorth = 20_000

// startScore returns the score with which an alignment starts in a block.
func (c *Corridor) startScore(block int) int {
	if c.hasStart && block <= c.lastStart {
		return PinWorth
	}
	return 0
}

// IsEmpty reports whether the corridor has no cells.
func (c *Corridor) IsEmpty() bool { return len(c.spans) == 0 }

// Holds reports whether the corridor has all the diagonals of an area that Within has drawn tight.
func (c *Corridor) Holds(a Area) bool {
	first, last := a.blocks()
	for block := first; block <= last && !a.isEmpty(); block++ {
		if block < c.first || block >= c.first+len(c.spans) {
			return false
		}
		if has, wanted := c.spans[block-c.first], a.diagonals(block); wanted.lowest < has.lowest || wanted.highest > has.highest {
			return false
		}
	}
	return true
}

// Add takes in an area that Within has drawn tight, and reports whether that added any cells.
func (c *Corridor) Add(a Area) (grew bool) {
	if a.isEmpty() {
		return false
	}
	first, last := a.blocks()
	if c.IsEmpty() {
		c.Box, c.first = a.Box, first
	}
	box := Box{min(c.QueryStart, a.QueryStart), max(c.QueryEnd, a.QueryEnd), min(c.TargetStart, a.TargetStart), max(c.TargetEnd, a.TargetEnd)}
	c.Box, grew = box, box != c.Box
	if first < c.first {
		c.spans, c.first = slices.Insert(c.spans, 0, slices.Repeat([]span{noDiagonals}, c.first-first)...), first
	}
	for c.first+len(c.spans) <= last {
		c.spans = append(c.spans, noDiagonals)
	}
	for block := first; block <= last; block++ {
		has, wanted := &c.spans[block-c.first], a.diagonals(block)
		both := span{min(has.lowest, wanted.lowest), max(has.highest, wanted.highest)}
		*has, grew = both, grew || both != *has
	}
	return grew
}
