// Package judge weighs all that a search has found for a read. It chooses the place, gives it its
// mapping quality, and says whether it is worth reporting. It does no searching itself.
//
// A read comes from one of these, and its mapping quality is the share of their mass that is not the
// chosen place ([Odds]):
//
//   - a place that was aligned;
//   - a place that was not: one among a seed's occurrences that was not located, or one that no seed reached;
//   - a relative of the chosen place that the sample has and the reference lacks;
//   - nothing like the reference.
//
// A mass is a likelihood under package model. Short reads ([Read]), pairs ([Pair]) and long reads
// ([Contest]) differ only in how they come by these masses.
package judge

import (
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// MaxMapQ is the highest mapping quality.
const MaxMapQ = 60

// Odds holds the masses that stand against a place, as multiples of its own.
type Odds struct {
	// Rivals is that of the other alignments of the same bases, and Unseen that of the places that were not aligned.
	Rivals, Unseen float64
	// Absent is that of a relative that the reference lacks, and Foreign that of sequence unlike any in it.
	Absent, Foreign float64
}

// Against returns the odds against the place.
func (o *Odds) Against() float64 { return o.Rivals + o.Unseen + o.Foreign + o.Absent }

// MapQ returns the mapping quality of the place.
func (o *Odds) MapQ() int {
	odds := o.Against()
	if !(odds < 0.95) { // a tie is reported as 0, which is how users recognise one
		return 0
	}
	return int(min(MaxMapQ, (model.PenaltyOf(odds/(1+odds))+model.Phred/2)/model.Phred))
}

// A place is reported if it beats being foreign by a margin.
const (
	// Significant is the margin of a read's first part. Random reads reach it far less often than
	// the 3% that it allows.
	Significant = 15 * model.Phred
	// SignificantPart is that of a further part: what a read has clipped is much more often adapter
	// or noise than a piece of the reference.
	SignificantPart = 35 * model.Phred
	// SignificantLongPart is that of a further part of a long read, which has a hundred times as many
	// bases as a short one at which to enter and to leave a part, and no more junctions.
	SignificantLongPart = SignificantPart + 2*20*model.Phred
)

// Chance knows how well random sequence fits a reference.
type Chance struct {
	// Nowhere is the penalty that being foreign adds to a read's background. It is negative: a read is
	// taken to be as likely foreign as not, and the other half is shared by every position of the strands that count.
	Nowhere    model.Penalty
	randomBase model.Penalty
}

// NewChance returns the Chance of a library's reads in a reference of the given size.
func NewChance(protocol *model.Protocol, referenceBases int64) Chance {
	places := max(1, referenceBases)
	if protocol.Strands == seq.BothStrands {
		places *= 2
	}
	return Chance{model.PenaltyOf(float64(places)), protocol.RandomBase}
}

// Length returns the longest exact match that does not beat chance by the given margin.
func (c Chance) Length(margin model.Penalty) int { return int((margin - c.Nowhere) / c.randomBase) }

// Foreign returns the odds that some bases are foreign, given the penalty of leaving them to the background.
func (c Chance) Foreign(evidence model.Penalty) float64 { return (evidence + c.Nowhere).Likelihood() }

// IsLikely reports whether a place with this evidence is at least as likely as being foreign.
func (c Chance) IsLikely(evidence model.Penalty) bool { return evidence+c.Nowhere >= 0 }
