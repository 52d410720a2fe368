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
	// Burst holds the prefetches that are not issued yet.
	Burst mem.Burst

	deferred []Cursor
	forks    []fork
	branches []fm.Branch
}

// A fork is a cursor that has taken a step but still has its rows from before, some of which hold
// rare symbols: those in places [from, to) of the child node.
type fork struct {
	Cursor
	from, to int64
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

// Launch is Add that also asks for the lines of an active cursor.
func (b *BWT) Launch(f *Front, c *Cursor) {
	if f.Add(c) {
		b.WantLines(&f.Burst, c.Interval)
	}
}

// Advance takes one step with every active cursor.
func (b *BWT) Advance(f *Front) {
	f.Stopped = slices.Grow(f.Stopped, len(f.Active))
	f.deferred = slices.Grow(f.deferred[:0], len(f.Active))
	b.advanceAtRoot(f)
	for i := range f.deferred {
		b.wantRareMask(&f.Burst, f.deferred[i].Lo)
	}
	f.Burst.Issue()
	f.forks = f.forks[:0]
	for i := range f.deferred {
		b.advanceOne(f, &f.deferred[i])
	}
	f.Burst.Issue()
	for i := range f.forks {
		b.followCodes(f, &f.forks[i])
	}
}

// deferAll is the portable twin of the root-only kernel: it leaves every cursor to advanceOne.
func (f *Front) deferAll() { f.deferred, f.Active = f.Active, f.deferred }

// advanceOne steps a cursor by its base, and notes a fork if its rows hold rare symbols.
func (b *BWT) advanceOne(f *Front, c *Cursor) {
	c.At--
	base, rows := f.Bases[c.At]&3, c.Interval
	next := fm.Interval{Lo: b.StepBase(base, rows.Lo), Hi: b.StepBase(base, rows.Hi)}
	if f.ThroughCodes && next.Size() < rows.Size() && b.MayHoldRare(rows) {
		if from, to := b.rareRank(rows.Lo), b.rareRank(rows.Hi); from < to {
			f.forks = append(f.forks, fork{*c, from, to})
			b.rare.want(&f.Burst, from, to)
		}
	}
	c.Interval = next
	b.Launch(f, c)
}

// followCodes adds a cursor for each matching code that a fork's rows really hold.
func (b *BWT) followCodes(f *Front, at *fork) {
	f.branches = b.branchesBelow(f.branches[:0], at.Interval, at.from, at.to, CodesOf[f.Bases[at.At]&3])
	for i := range f.branches {
		at.Interval = f.branches[i].Interval
		f.Forked = append(f.Forked, at.Owner)
		b.Launch(f, &at.Cursor)
	}
}
