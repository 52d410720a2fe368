package model

import "math"

// Seeds describes the disjoint, fully located seeds within the bases that a place explains. A place
// that was not seen differs from the read in each of them.
type Seeds struct {
	Count int
	// Floor is the penalty of one mismatch in each.
	Floor Penalty
	// Matched counts those that the place matches, and MatchedFloor is their share of Floor. For an
	// unseen relative to be the true place, each must hold an error that spells this place's base.
	Matched      int
	MatchedFloor Penalty
	// Sites is the number of ways to choose one base in each of those.
	Sites float64
	// Family is the largest that a seed there has shown, whether it was located or not.
	Family Family
}

// Broken returns about the chance that a seed holds an error, given the penalty of one mismatch in it.
func Broken(length int, mismatch Penalty) float64 {
	errors := float64(3*length) * mismatch.Likelihood()
	return min(1, errors/(1+float64(errors/2)))
}

// AllBroken returns the chance that a read of these qualities has an error in each of the seeds of
// the given length that tile it.
func (e *Evidence) AllBroken(qualities []byte, length int) float64 {
	chance := 1.0
	for ; len(qualities) >= length; qualities = qualities[length:] {
		chance *= Broken(length, PenaltyOf(e.MeanOdds(qualities[:length])))
	}
	return chance
}

// usualDivergence is the share of bases in which copies typically differ, if they share a seed.
const usualDivergence = 1.0 / 23

// Family describes the copies of a place.
type Family struct {
	// Copies is how many are expected to stay close to a read.
	Copies float64
	// Divergence is the share of bases in which they differ.
	Divergence float64
}

// FamilyOf returns the family that a seed with so many copies shows, for a read with so many further bases.
// If they share a multiple of the bases that usual copies do, they are that much more alike.
func FamilyOf(copies, further int, multiple float64) Family {
	const perDifference = 10 / math.Ln10 * float64(Phred)
	divergence := usualDivergence / max(1, multiple)
	return Family{float64(copies) * Penalty(float64(max(0, further))*divergence*perDifference).Likelihood(), divergence}
}

// GoesOn returns the chance that the copies are much longer than a read, as a satellite's are. It grows with their likeness.
func (f Family) GoesOn() float64 {
	if f.Divergence == 0 || f.Divergence >= usualDivergence {
		return 0
	}
	return 1 - f.Divergence/usualDivergence
}
