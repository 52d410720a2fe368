package dna

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// A Cursor is one spelling of a backward search in progress: its rows match bases[At:End].
type Cursor struct {
	fm.Interval
	At, End int32
	// Floor is the lowest that At may go.
	Floor int32
	// Owner is the caller's number for the search.
	Owner int32
}

// Limits gives, by matched length, the number of rows at or below which a cursor stops.
// The last entry holds for all greater lengths. None may be negative.
type Limits [64]int64

// Stops reports whether a cursor has gone far enough.
func (l *Limits) Stops(c *Cursor) bool {
	return c.At == c.Floor || c.Size() <= l[min(int(c.End-c.At), len(l)-1)]
}

// A Front is a batch of cursors that advance in step, so that their cache misses overlap.
type Front struct {
	// Bases holds the patterns, a byte from 0 to 3 for each base.
	Bases  []byte
	Limits *Limits
	// ThroughCodes lets a base match the ambiguity codes that stand for it.
	ThroughCodes bool
	// Active cursors have a step to take; Stopped ones, which include those that ran out of
	// rows, wait for the caller.
	Active, Stopped []Cursor
	// Forked holds the owner of each cursor that a step added.
	Forked []int32

	deferred []Cursor
	branches []fm.Branch
}

// Add files a cursor as active or stopped, and reports whether it is active.
func (f *Front) Add(c *Cursor) bool {
	if f.Limits.Stops(c) {
		f.Stopped = append(f.Stopped, *c)
		return false
	}
	f.Active = append(f.Active, *c)
	return true
}

// Advance takes one step with every active cursor.
func (b *BWT) Advance(f *Front) {
	f.Stopped = slices.Grow(f.Stopped, len(f.Active))
	f.deferred = slices.Grow(f.deferred[:0], len(f.Active))
	b.advanceAtRoot(f)
	for i := range f.deferred {
		if line := int64(f.deferred[i].Lo >> LineShift); b.rareLines.has(line) {
			mem.Prefetch(&b.rareMasks[b.rareLines.rank(line)])
		}
	}
	for i := range f.deferred {
		b.advanceOne(f, &f.deferred[i])
	}
}

// deferAll is the portable twin of the root-only kernel: it leaves every cursor to advanceOne.
func (f *Front) deferAll() { f.deferred, f.Active = f.Active, f.deferred }

// advanceOne steps a cursor, forking it for each matching code that its rows really hold.
func (b *BWT) advanceOne(f *Front, c *Cursor) {
	c.At--
	base, from := f.Bases[c.At]&3, c.Interval
	c.Lo, c.Hi = b.StepBase(base, from.Lo), b.StepBase(base, from.Hi)
	rest := from.Size() - c.Size()
	b.file(f, c)
	if !f.ThroughCodes || rest == 0 || !b.MayHoldRare(from) {
		return
	}
	f.branches = b.RareBranches(f.branches[:0], from, CodesOf[base])
	for i := range f.branches {
		c.Interval = f.branches[i].Interval
		f.Forked = append(f.Forked, c.Owner)
		b.file(f, c)
	}
}

func (b *BWT) file(f *Front, c *Cursor) {
	if f.Add(c) {
		b.Prefetch(c.Lo)
		b.Prefetch(c.Hi)
	}
}
