package dna

import (
	"math/bits"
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
	// Spelt is the length up to which the caller has added every spelling, so that no cursor forks.
	Spelt int32
	// Active cursors have a step to take; Stopped ones, which include those that ran out of
	// rows, wait for the caller.
	Active, Stopped []Cursor
	// Forked holds the owner of each cursor that a step added.
	Forked []int32
	// Burst holds the prefetches that are not issued yet.
	Burst mem.Burst

	// begun cursors hold the key of their k-mer in place of rows.
	begun           []Cursor
	added, deferred []Cursor
	forks           []fork
	branches        []fm.Branch
}

// A fork is a cursor from before a step, some of whose rows hold
// rare symbols: those in places [from, to) of the child node.
type fork struct {
	Cursor
	from, to int64
}

// Add adds a cursor with the given rows and place, and otherwise like c. It waits for File.
func (f *Front) Add(c *Cursor, rows fm.Interval, at int32) {
	f.added = append(f.added, Cursor{})
	added := &f.added[len(f.added)-1]
	added.Interval, added.At, added.End, added.Floor, added.Owner = rows, at, c.End, c.Floor, c.Owner
}

// File makes each added cursor active or stopped, and returns those that are active. Which it is
// cannot be guessed, so each is written to both lists and kept in one.
func (f *Front) File() []Cursor {
	first, active, stopped := len(f.Active), len(f.Active), len(f.Stopped)
	actives := slices.Grow(f.Active, len(f.added))[:active+len(f.added)]
	stoppeds := slices.Grow(f.Stopped, len(f.added))[:stopped+len(f.added)]
	for i := range f.added {
		c := &f.added[i]
		actives[active], stoppeds[stopped] = *c, *c
		limit := f.Limits[min(uint32(c.End-c.At), uint32(len(f.Limits)-1))]
		goesOn := int(uint64((limit-c.Size())&int64(c.Floor-c.At)) >> 63)
		active, stopped = active+goesOn, stopped+1-goesOn
	}
	f.Active, f.Stopped, f.added = actives[:active], stoppeds[:stopped], f.added[:0]
	return f.Active[first:]
}

// Launch is File that also asks for the lines of the active cursors.
func (b *BWT) Launch(f *Front) {
	launched := f.File()
	for i := range launched {
		b.WantLines(&f.Burst, launched[i].Interval)
	}
}

// Advance takes one step with every active cursor.
func (b *BWT) Advance(f *Front) {
	f.Stopped = slices.Grow(f.Stopped, len(f.Active))
	f.deferred = slices.Grow(f.deferred[:0], len(f.Active))
	b.advanceAtRoot(f)
	if len(f.deferred) == 0 {
		return
	}
	for i := 0; i < len(f.deferred) && !b.masksEveryLine(); i++ {
		f.Burst.Add(b.rareLines.address(int64(f.deferred[i].Lo >> LineShift)))
	}
	f.Burst.Issue()
	for i := range f.deferred {
		c := &f.deferred[i]
		b.wantRareMask(&f.Burst, c.Lo)
		if c.Lo>>LineShift != c.Hi>>LineShift {
			b.wantRareMask(&f.Burst, c.Hi)
		}
	}
	f.Burst.Issue()
	f.forks = f.forks[:0]
	for i := range f.deferred {
		if c := &f.deferred[i]; c.Lo>>6 == c.Hi>>6 {
			b.advanceInWord(f, c)
		} else {
			b.advanceOne(f, c)
		}
	}
	f.added, f.deferred = f.deferred, f.added
	b.Launch(f)
	f.Burst.Issue()
	for i := range f.forks {
		b.followCodes(f, &f.forks[i])
	}
	b.Launch(f)
}

// advanceOne steps a cursor by its base, and notes a fork if its rows hold rare symbols.
func (b *BWT) advanceOne(f *Front, c *Cursor) {
	base, rows := f.Bases[c.At-1]&3, c.Interval
	next := fm.Interval{Lo: b.StepBase(base, rows.Lo), Hi: b.StepBase(base, rows.Hi)}
	if f.ThroughCodes && next.Size() < rows.Size() {
		b.noteFork(f, c)
	}
	c.Interval, c.At = next, c.At-1
}

// advanceInWord is advanceOne for rows within one half of a line, with fewer branches to guess.
func (b *BWT) advanceInWord(f *Front, c *Cursor) {
	base, line := f.Bases[c.At-1]&3, &b.Lines[c.Lo>>LineShift]
	rare, within := b.rareMask(line, c.Lo), lowBits(c.Lo)^lowBits(c.Hi)
	if f.ThroughCodes && rare&within != 0 {
		b.noteFork(f, c)
	}
	same := line.storedAs(base, c.Lo) &^ rare
	c.Lo = b.First[A+base] + fm.Row(b.middleCount(line, int(base), c.Lo)+fromMiddle(same, c.Lo))
	c.Hi = c.Lo + fm.Row(bits.OnesCount64(same&within))
	c.At--
}

func (b *BWT) noteFork(f *Front, c *Cursor) {
	if c.End-c.At < f.Spelt {
		return
	}
	if from, to := b.rareRank(c.Lo), b.rareRank(c.Hi); from < to {
		f.forks = append(f.forks, fork{})
		noted := &f.forks[len(f.forks)-1]
		noted.Cursor, noted.from, noted.to = *c, from, to
		b.rare.want(&f.Burst, from, to)
	}
}

// followCodes adds a cursor for each matching code that a fork's rows really hold.
func (b *BWT) followCodes(f *Front, at *fork) {
	f.branches = b.branchesBelow(f.branches[:0], at.Interval, at.from, at.to, CodesOf[f.Bases[at.At-1]&3])
	for i := range f.branches {
		f.Forked = append(f.Forked, at.Owner)
		f.Add(&at.Cursor, f.branches[i].Interval, at.At-1)
	}
}
