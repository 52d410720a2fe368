// Package chain joins a long read's seed matches into collinear chains.
package chain

import (
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Anchor is a point inside a seed's match.
type Anchor struct {
	Pos index.TextPos
	// Query lies on the strand.
	Query int32
	// Length is the seed's.
	Length uint8
	Strand seq.Strand
	// Copies is how many of the seed's occurrences this one stands for: 1 if all were located.
	Copies uint16
}

// Diagonal returns where the strand's first base would lie.
func (a *Anchor) Diagonal() index.TextPos { return a.Pos - index.TextPos(a.Query) }

// IsSampled reports whether the seed has occurrences that were not located.
func (a *Anchor) IsSampled() bool { return a.Copies > 1 }

// Anchors is a run of anchors that rise on both the read and the text, within one segment.
type Anchors []Anchor

// Within returns the anchors in a range, as sequenced, of a read of the given length.
func (anchors Anchors) Within(start, end, length int) Anchors {
	if anchors[0].Strand == seq.Reverse {
		start, end = length-end, length-start
	}
	before := func(query int) int {
		n, _ := slices.BinarySearchFunc(anchors, query, func(a Anchor, query int) int { return int(a.Query) - query })
		return n
	}
	return anchors[before(start+1):max(before(start+1), before(end))]
}

// AsSequenced returns the first and last anchor's place, counted from the 5' end of a read of the
// given length.
func (anchors Anchors) AsSequenced(length int) (start, end int) {
	start, end = int(anchors[0].Query), int(anchors[len(anchors)-1].Query)
	if anchors[0].Strand == seq.Reverse {
		return length - end, length - start
	}
	return start, end
}

// Support counts the seeds that do not overlap and whose every occurrence was located. A place
// that lacks one of these anchors differs from the read within that seed.
func (anchors Anchors) Support() (seeds int) {
	var free int32
	for i := range anchors {
		if a := &anchors[i]; !a.IsSampled() && a.Query >= free {
			seeds, free = seeds+1, a.Query+int32(a.Length)
		}
	}
	return seeds
}

// Chain is some anchors and their score.
type Chain struct {
	Anchors
	// Score is about the number of bases in its seeds, less the price of its gaps.
	Score int
}

// Rules say which anchors may follow each other, and what that is worth.
type Rules struct {
	// SeedWorth is the most that an anchor earns, in bases. A seed that had to grow longer to
	// become rare is no better evidence.
	SeedWorth int
	// MaxGap is the longest insertion or deletion, in bases, that a chain spans.
	MaxGap int
}

const (
	// maxDistance is the longest stretch without an anchor, in bases, that a chain spans.
	maxDistance = 20_000
	// maxGapCells bounds the product of a gap and the stretch that it lies in, which dynamic
	// programming has to search.
	maxGapCells = 32 << 20
	// sampledDiscount divides the worth of a sampled anchor: it falls on an arbitrary copy, and
	// that another chain lacks it says nothing.
	sampledDiscount = 8
)

// gapPrice rises steeply for the short gaps that tell tandem copies apart, and slowly for long
// ones, so that a structural variant does not break a chain.
func gapPrice(gap int) int { return min(gap/6, 12+gap/64) + bits.Len(uint(gap))/2 }

func (r *Rules) worth(a *Anchor) int {
	worth := min(int(a.Length), r.SeedWorth)
	if a.IsSampled() {
		return max(1, worth/sampledDiscount)
	}
	return worth
}

// step returns what a chain gains by going from one anchor to another, the gap between them, and
// whether it may.
func (r *Rules) step(from, to *Anchor) (gain, gap int, allowed bool) {
	dq, dt := int64(to.Query-from.Query), int64(to.Pos-from.Pos)
	wide, distance := max(dq-dt, dt-dq), min(dq, dt)
	if distance <= 0 || distance > maxDistance || wide > int64(r.MaxGap) || wide*distance > maxGapCells {
		return 0, 0, false
	}
	return min(int(distance), r.worth(to)) - gapPrice(int(wide)) - int(distance>>9), int(wide), true
}

// Rate scores some anchors of a chain by their best run. It reports false if they are no more than
// a match that chance could give.
func (r *Rules) Rate(anchors Anchors) (Chain, bool) {
	best, score, matched := 0, 0, 0
	for i := range anchors {
		a := &anchors[i]
		alone := r.worth(a)
		if i == 0 {
			score, matched = alone, int(a.Length)
		} else {
			gain, _, _ := r.step(&anchors[i-1], a)
			score = max(score+gain, alone)
			matched += min(int(a.Length), max(0, int(a.Query-anchors[i-1].Query)+int(a.Length)-int(anchors[i-1].Length)))
		}
		best = max(best, score)
	}
	return Chain{anchors, best}, 2*matched >= 3*r.SeedWorth
}
