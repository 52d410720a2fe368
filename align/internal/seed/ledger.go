// Package seed chooses a short read's seeds, pass by pass, and keeps account of what they rule out.
//
// A seed is complete once all its occurrences are located; one with none is complete at once.
// A place that no seed led to must differ from the read inside every complete seed, so the number
// of disjoint complete seeds bounds how good an unseen place can be.
package seed

import (
	"math"
	"slices"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// span is a range of a read's bases.
type span struct {
	start, end int16
	// mismatch is, for a complete seed, the penalty of one mismatch anywhere in it.
	mismatch int16
}

// repeat is a seed that took long to become rare, or never did.
type repeat struct {
	span
	copies int32
	// multiple is its length over that at which a tile in a usual family has become rare.
	multiple float32
	strand   seq.Strand
	// broken says that its last base left it no occurrence.
	broken bool
}

// found is a seed that has been searched.
type found struct {
	index.Seed
	strand seq.Strand
}

// asSequenced returns the bases of a seed on a strand, counted from the read's 5' end.
func asSequenced(read *seq.Read, s *index.Seed, strand seq.Strand) (start, end int) {
	return read.On(strand, int(s.Start-read.Offset[strand&1]), int(s.End-read.Offset[strand&1]))
}

func (f *found) isSimple(read *seq.Read) bool {
	return read.IsSimple(asSequenced(read, &f.Seed, f.strand))
}

// Ledger is the account of one read's seeds. Its spans count from the read's 5' end.
type Ledger struct {
	// complete holds each strand's complete seeds, the first priced of them by rising end.
	complete [2][]span
	priced   [2]int
	// spelt holds the same for the pieces that were searched in their damaged spellings too.
	spelt [2][]span
	// pending holds the seeds that were too frequent to locate so far.
	pending []found
	repeats []repeat
	// pieces holds those that are planned in this pass.
	pieces []piece
	length int32
	// strands is the range of those that are seeded.
	strands struct{ first, end seq.Strand }
	// frontier is how far down each strand has been tiled.
	frontier [2]int32
	// spent counts the occurrences located.
	spent       int64
	shunsSimple bool
	// Crowded says that a seed was left out because ambiguity codes would have made it fork widely.
	Crowded bool

	qualities []byte
	evidence  *model.Evidence
	// planned and queued are the read's share of the batch's seeds and located seeds.
	planned, queued struct{ from, to int32 }
}

// Reset starts the account of a read.
func (l *Ledger) Reset(read *seq.Read, qualities []byte, evidence *model.Evidence) {
	l.complete[0], l.complete[1], l.pending, l.repeats = l.complete[0][:0], l.complete[1][:0], l.pending[:0], l.repeats[:0]
	l.spelt[0], l.spelt[1] = l.spelt[0][:0], l.spelt[1][:0]
	l.frontier = [2]int32{firstEnd(read), int32(read.Length)}
	l.priced, l.spent, l.shunsSimple, l.Crowded = [2]int{}, 0, false, false
	l.qualities, l.evidence, l.length = qualities, evidence, int32(read.Length)
	l.strands.first, l.strands.end = read.SeededStrands()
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

// Changed reports whether the latest pass searched or located anything for the read.
func (l *Ledger) Changed() bool { return l.planned.from < l.planned.to || l.queued.from < l.queued.to }

// HasPending reports whether frequent seeds wait to be located.
func (l *Ledger) HasPending() bool { return len(l.pending) > 0 }

// ShunSimpleSeeds leaves out, from now on, frequent seeds that are tandem repeats.
func (l *Ledger) ShunSimpleSeeds() { l.shunsSimple = true }

// DropPending forgets the frequent seeds that lie mostly between start and end.
func (l *Ledger) DropPending(read *seq.Read, start, end int) {
	l.pending = slices.DeleteFunc(l.pending, func(f found) bool {
		from, to := asSequenced(read, &f.Seed, f.strand)
		return seq.MostlyIn(from, to, start, end)
	})
}

// price sorts in the complete seeds that are new, and sets their penalties. Reads without a hit seldom need it.
func (l *Ledger) price() {
	for strand := range l.complete {
		spans := l.complete[strand]
		for i := l.priced[strand]; i < len(spans); i++ {
			start, end := spans[i].start, spans[i].end
			mismatch := int16(model.PenaltyOf(l.evidence.MeanOdds(l.qualities[start:end])))
			at := i
			for ; at > 0 && spans[at-1].end > end; at-- {
				to, from := &spans[at], &spans[at-1]
				to.start, to.end, to.mismatch = from.start, from.end, from.mismatch
			}
			spans[at].start, spans[at].end, spans[at].mismatch = start, end, mismatch
		}
		l.priced[strand] = len(spans)
	}
}

func (l *Ledger) addRepeat(read *seq.Read, s *index.Seed, strand seq.Strand, copies int64, usualLength int) {
	start, end := asSequenced(read, s, strand)
	r := seq.Grow(&l.repeats)
	r.start, r.end, r.copies = int16(start), int16(end), int32(min(copies, math.MaxInt32))
	r.strand, r.broken, r.multiple = strand, s.Count == 0, float32(end-start)/float32(usualLength)
}

// Family returns the largest family that the tiles between start and end show by being slow to become rare.
func (l *Ledger) Family(start, end int) (largest model.Family) {
	for _, r := range l.repeats {
		if length := int(r.end - r.start); float64(r.copies) > largest.Copies && seq.MostlyIn(int(r.start), int(r.end), start, end) {
			if family := model.FamilyOf(int(r.copies), end-start-length, float64(r.multiple)); family.Copies > largest.Copies {
				largest = family
			}
		}
	}
	return largest
}

// Escape returns the chance that a read has an error in every complete seed, and so that its true
// place was not seen, whatever the hits are.
func (l *Ledger) Escape() (chance float64) {
	l.price()
	for _, spans := range l.complete[l.strands.first:l.strands.end] {
		all, free := 1.0, int16(0)
		for _, s := range spans {
			if s.start >= free {
				all, free = all*model.Broken(int(s.end-s.start), model.Penalty(s.mismatch)), s.end
			}
		}
		chance = max(chance, all)
	}
	return chance
}

// Seeds describes in found the complete seeds between start and end, for a hit that matches all bases there
// but those in flaws, which is nil if there are none; errors holds those of them that are no damage.
func (l *Ledger) Seeds(found *model.Seeds, start, end int, flaws, errors seq.Mask) {
	l.price()
	l.describe(found, &l.complete, start, end, flaws)
	if len(l.spelt[l.strands.first&1]) > 0 {
		var spelt model.Seeds
		l.describe(&spelt, &l.spelt, start, end, errors)
		if spelt.MatchedFloor >= found.MatchedFloor {
			*found = spelt
		}
	}
}

// describe is Seeds for one kind of them. An unseen place may lie on either strand, so the strand
// whose seeds rule out less counts.
func (l *Ledger) describe(found *model.Seeds, complete *[2][]span, start, end int, flaws seq.Mask) {
	found.Count, found.Floor, found.MatchedFloor = maxLength, model.Impossible, model.Impossible
	for strand := l.strands.first; strand < l.strands.end; strand++ {
		var floor, matchedFloor model.Penalty
		count, matched, sites, free, freeMatched := 0, 0, 1.0, start, start
		spans := complete[strand&1]
		for i := range spans {
			from, to, mismatch := int(spans[i].start), int(spans[i].end), model.Penalty(spans[i].mismatch)
			if to > end {
				break
			}
			if from >= free {
				count, floor, free = count+1, floor+mismatch, to
			}
			if from >= freeMatched && (flaws == nil || flaws.Next(from, to) == to) {
				matched, matchedFloor, sites, freeMatched = matched+1, matchedFloor+mismatch, sites*float64(to-from), to
			}
		}
		found.Count, found.Floor = min(found.Count, count), min(found.Floor, floor)
		if matchedFloor < found.MatchedFloor {
			found.Matched, found.MatchedFloor, found.Sites = matched, matchedFloor, sites
		}
	}
	found.Count = max(found.Count, found.Matched)
}
