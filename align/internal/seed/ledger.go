// Package seed chooses a short read's seeds, pass by pass, and keeps account of what they rule out.
//
// A seed is complete once all its occurrences are located; one with none is complete at once.
// A place that no seed led to must differ from the read inside every complete seed, so the number
// of disjoint complete seeds bounds how good an unseen place can be.
package seed

import (
	"math"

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
}

// found is a seed that has been searched.
type found struct {
	index.Seed
	strand seq.Strand
}

// asSequenced returns the seed's bases, counted from the read's 5' end.
func (f *found) asSequenced(read *seq.Read) span {
	start, end := read.On(f.strand, int(f.Start-read.Offset[f.strand&1]), int(f.End-read.Offset[f.strand&1]))
	return span{start: int16(start), end: int16(end)}
}

func (f *found) isSimple(read *seq.Read) bool {
	s := f.asSequenced(read)
	return read.IsSimple(int(s.start), int(s.end))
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

// ShunSimpleSeeds leaves out, from now on, frequent seeds that are tandem repeats.
func (l *Ledger) ShunSimpleSeeds() { l.shunsSimple = true }

func (l *Ledger) addComplete(strand seq.Strand, added span) {
	l.complete[strand&1] = append(l.complete[strand&1], added)
}

// price sorts in the complete seeds that are new, and sets their penalties. Reads without a hit seldom need it.
func (l *Ledger) price() {
	for strand, spans := range &l.complete {
		for i := l.priced[strand]; i < len(spans); i++ {
			added := spans[i]
			odds := l.evidence.SumOdds(l.qualities[added.start:added.end])
			added.mismatch = int16(model.PenaltyOf(odds / float64(added.end-added.start)))
			at := i
			for ; at > 0 && spans[at-1].end > added.end; at-- {
				spans[at] = spans[at-1]
			}
			spans[at] = added
		}
		l.priced[strand] = len(spans)
	}
}

func (l *Ledger) addRepeat(s span, copies int64) {
	l.repeats = append(l.repeats, repeat{s, int32(min(copies, math.MaxInt32))})
}

// Copies returns how many other places are expected to be close to the bases from start to end, going
// by the tiles there that were slow to become rare.
func (l *Ledger) Copies(start, end int) (most float64) {
	for _, r := range l.repeats {
		if length := int(r.end - r.start); 2*(min(end, int(r.end))-max(start, int(r.start))) > length {
			most = max(most, model.CloseCopies(int(r.copies), end-start-length))
		}
	}
	return most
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

// Seeds describes the complete seeds between start and end, for a hit that matches all bases there
// but those in flaws, which is nil if there are none; errors holds those of them that are no damage.
func (l *Ledger) Seeds(start, end int, flaws, errors seq.Mask) model.Seeds {
	l.price()
	exact := l.describe(&l.complete, start, end, flaws)
	if len(l.spelt[0]) > 0 {
		if spelt := l.describe(&l.spelt, start, end, errors); spelt.MatchedFloor >= exact.MatchedFloor {
			return spelt
		}
	}
	return exact
}

// describe is Seeds for one kind of them. An unseen place may lie on either strand, so the strand
// whose seeds rule out less counts.
func (l *Ledger) describe(complete *[2][]span, start, end int, flaws seq.Mask) model.Seeds {
	var both [2]model.Seeds
	for strand, spans := range complete {
		found, free, freeMatched := &both[strand], start, start
		found.Sites = 1
		for _, s := range spans {
			from, to := int(s.start), int(s.end)
			if to > end {
				break
			}
			if from >= free {
				found.Count, found.Floor, free = found.Count+1, found.Floor+model.Penalty(s.mismatch), to
			}
			if from >= freeMatched && (flaws == nil || flaws.Next(from, to) == to) {
				found.Matched, found.MatchedFloor, freeMatched = found.Matched+1, found.MatchedFloor+model.Penalty(s.mismatch), to
				found.Sites *= float64(to - from)
			}
		}
	}
	weaker, other := &both[l.strands.first&1], &both[(l.strands.end-1)&1]
	if other.MatchedFloor < weaker.MatchedFloor {
		weaker, other = other, weaker
	}
	weaker.Count, weaker.Floor = max(weaker.Matched, min(weaker.Count, other.Count)), min(weaker.Floor, other.Floor)
	return *weaker
}
