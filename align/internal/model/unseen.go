package model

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
	// Copies is the CloseCopies of the most frequent seed there, whether it was located or not.
	Copies float64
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

// copyDecay is the penalty, for each base, of a copy's staying equal to a read: copies that share a seed
// typically differ at one base in 25.
const copyDecay = 1.5

// CloseCopies returns how many of a seed's copies are expected to stay close to a read over so many further bases.
func CloseCopies(copies, further int) float64 {
	return float64(copies) * Penalty(float64(max(0, further))*copyDecay).Likelihood()
}
