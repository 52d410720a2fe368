// Package seed chooses a short read's seeds, pass by pass, and keeps account of what they rule out.
//
// A seed is complete once all its occurrences are located; one with none is complete at once.
// A place that no seed led to must differ from the read inside every complete seed, so the number
// of disjoint complete seeds bounds how good an unseen place can be.
package seed

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// span is a range of one strand.
type span struct{ start, end int16 }

// found is a seed that has occurrences.
type found struct {
	index.Seed
	strand seq.Strand
}

func (f *found) isSimple(read *seq.Read) bool {
	start, end := int(f.Start-read.Offset[f.strand]), int(f.End-read.Offset[f.strand])
	if f.strand == seq.Reverse {
		start, end = read.Flip(start, end)
	}
	return read.IsSimple(start, end)
}

// Ledger is the account of one read's seeds.
type Ledger struct {
	// complete holds each strand's complete seeds, by falling start.
	complete [2][]span
	// pending holds the seeds that were too frequent to locate so far.
	pending []found
	// frontier is how far down each strand has been tiled.
	frontier [2]int32
	// disjoint caches Disjoint, or is negative.
	disjoint int
	// spent counts the occurrences located.
	spent int64
	// sampled says that only some occurrences of a seed were located, or none.
	sampled     bool
	shunsSimple bool
	// Crowded says that a seed was left out because ambiguity codes would have made it fork widely.
	Crowded bool

	// planned and queued are the read's share of the batch's seeds and located seeds.
	planned, queued struct{ from, to int32 }
}

// Reset starts the account of a read.
func (l *Ledger) Reset(read *seq.Read) {
	l.complete[0], l.complete[1], l.pending = l.complete[0][:0], l.complete[1][:0], l.pending[:0]
	l.frontier = [2]int32{firstEnd(read), int32(read.Length)}
	l.disjoint, l.shunsSimple = 0, false
	l.spent, l.sampled, l.Crowded = 0, false, false
}

// firstEnd is where the tiling of the forward strand begins: short of the 3' end, which has the
// most errors and any adapter, if that leaves room for a few seeds.
func firstEnd(read *seq.Read) int32 {
	const room, tail = 80, 20 // bases
	if end := max(room, read.Length*3/5); read.Length-end >= tail {
		return int32(end)
	}
	return int32(read.Length)
}

// Pending reports whether some seed was too frequent to locate.
func (l *Ledger) Pending() bool { return len(l.pending) > 0 }

// ShunSimpleSeeds leaves out, from now on, frequent seeds that are tandem repeats.
func (l *Ledger) ShunSimpleSeeds() { l.shunsSimple = true }

// Incomplete reports whether some seed was not followed up in full.
func (l *Ledger) Incomplete() bool { return l.sampled || l.Crowded || l.Pending() }

func (l *Ledger) addComplete(read *seq.Read, strand seq.Strand, s *index.Seed) {
	added := span{int16(s.Start - read.Offset[strand&1]), int16(s.End - read.Offset[strand&1])}
	spans := l.complete[strand&1]
	l.disjoint = -1
	at := len(spans)
	for at > 0 && spans[at-1].start < added.start {
		at--
	}
	if at == len(spans) {
		l.complete[strand&1] = append(spans, added)
	} else {
		l.complete[strand&1] = slices.Insert(spans, at, added)
	}
}

// Disjoint returns the fewest differences that an unseen place has.
func (l *Ledger) Disjoint() int {
	if l.disjoint < 0 {
		l.disjoint = l.countDisjoint()
	}
	return l.disjoint
}

func (l *Ledger) countDisjoint() int {
	var counts [2]int
	for strand, spans := range &l.complete {
		floor := int16(maxLength)
		for _, s := range spans {
			if s.end <= floor {
				counts[strand], floor = counts[strand]+1, s.start
			}
		}
	}
	return min(counts[0], counts[1])
}

// Support returns the fewest differences that an unseen place has where a hit has none. For that
// place to be the true one, each of them must be an error that happens to spell the hit's base.
// flaws is the hit's, on its strand.
func (l *Ledger) Support(read *seq.Read, hitStrand seq.Strand, flaws seq.Mask) int {
	var counts [2]int
	for strand, spans := range &l.complete {
		floor := int16(maxLength)
		for _, s := range spans {
			start, end := int(s.start), int(s.end)
			if seq.Strand(strand) != hitStrand {
				start, end = read.Flip(start, end)
			}
			if s.end <= floor && flaws.Next(start, end) == end {
				counts[strand], floor = counts[strand]+1, s.start
			}
		}
	}
	return min(counts[0], counts[1])
}
