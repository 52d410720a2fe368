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

// Relatives is how many places are expected at each number of differences from a place that shows
// no sign of being a repeat. In the human genome, about one read in fifty has a twin with one difference.
const Relatives = 0.02

// copyDecay is the penalty, for each base, of a copy's staying equal to a read: copies that share a seed
// typically differ at one base in 25.
const copyDecay = 1.5

// CloseCopies returns how many of a seed's copies are expected to stay close to a read over so many further bases.
func CloseCopies(copies, further int) float64 {
	return float64(copies) * Penalty(float64(max(0, further))*copyDecay).Likelihood()
}

// Unreached returns the likelihood of the unseen relatives of a place, against the place's own: of
// all that are expected, and of one that is taken to exist.
//
// Such a relative differs from the place in each seed that the place matches. It may also agree
// with the read at the place's differences, as long as it keeps one in every other seed.
func (e *Evidence) Unreached(fit *Fit, differences []Difference, seeds *Seeds, noise Noise) (all, one float64) {
	// Of all sequences at distance d, one is a given one with chance d!/(3*length)^d.
	perSite := 1 / float64(3*max(1, fit.End-fit.Start))
	mass := seeds.Sites * noise.Scale(seeds.MatchedFloor).Likelihood()
	copies := seeds.Copies
	for d := 1; d <= seeds.Matched; d++ {
		mass *= float64(3*d) * perSite
		copies = furtherOut(copies, d)
	}
	all, one = mass*(Relatives+copies), mass
	kept := seeds.Count - seeds.Matched
	if int(fit.Differences) <= kept {
		return all, one
	}
	// ways[x] sums, over all choices of x differences, the gain of being rid of them.
	var ways [maxUndone + 1]float64
	ways[0] = 1
	most, seen := min(maxUndone, int(fit.Differences)-kept), 0
	for _, d := range differences {
		if d.Unknown || d.Start < fit.Start || d.End > fit.End {
			continue
		}
		if seen++; d.Gap {
			// A gap is as much rarer between relatives as it is among errors.
			d.Penalty = e.UsualMismatch
		}
		gain := perSite / noise.Scale(d.Penalty).Likelihood()
		for x := min(seen, most); x > 0; x-- {
			ways[x] += float64(ways[x-1] * gain)
		}
	}
	for x := 1; x <= most; x++ {
		// Not every choice leaves a difference in each seed.
		n := float64(int(fit.Differences) - x + 1)
		mass *= float64(seeds.Matched+x) * (n - float64(kept)) / n
		copies = furtherOut(copies, seeds.Matched+x)
		all, one = all+float64(mass*ways[x]*(Relatives+copies)), one+float64(mass*ways[x])
	}
	return min(all, certain), min(one, certain)
}

// furtherOut returns the copies at distance d, given those at d-1. Families thin out towards their
// closest members: each of the first few differences doubles their number.
func furtherOut(copies float64, d int) float64 {
	if d < 2 || d > 9 {
		return copies
	}
	return 2 * copies
}

// maxUndone bounds the differences that a relative is rid of.
const maxUndone = 24

// certain is odds beyond which more makes no difference.
const certain = 1e12

// Unlocated returns the penalty of each of the places that a located one stands for, given the
// least that an unseen place has. They scatter about the located one, and the best of them carry
// the mass, so a quarter of what it has beyond that floor is forgiven.
func Unlocated(located, floor Penalty) Penalty { return floor + max(0, located-floor)*3/4 }
