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
}

// Relatives is how many places are expected at each number of differences from a place that shows
// no sign of being a repeat. In the human genome, about one read in fifty has a twin with one difference.
var Relatives = 0.02

// Unreached returns the likelihood of an unseen relative of a place, against the place's own, if
// one relative is expected at each distance.
//
// Such a relative differs from the place in each seed that the place matches. It may also agree
// with the read where the place does not, as long as it keeps a difference in every other seed.
func Unreached(fit *Fit, seeds *Seeds, noise Noise) float64 {
	// Of all sequences at distance d, one is a given one with chance d!/(3*length)^d.
	perSite := 1 / float64(3*max(1, fit.End-fit.Start))
	mass := seeds.Sites * noise.Scale(seeds.MatchedFloor).Likelihood()
	for d := 1; d <= seeds.Matched; d++ {
		mass *= float64(3*d) * perSite
	}
	spare := int(fit.Differences) - (seeds.Count - seeds.Matched)
	if spare <= 0 {
		return mass
	}
	gain := perSite / noise.Scale(fit.Errors/Penalty(fit.Differences)).Likelihood()
	for x, term := 1, mass; x <= spare && mass < certain; x++ {
		term = float64(term * (gain * float64((spare-x+1)*(seeds.Matched+x)) / float64(x)))
		mass += term
	}
	return min(mass, certain)
}

// certain is odds beyond which more makes no difference.
const certain = 1e12

// TailSlope is the share, in 1/256, of a sampled place's excess penalty that counts against the
// places it stands for.
var TailSlope = Penalty(192)

// Unlocated returns the penalty of each of the places that a located one stands for, given the
// least that an unseen place has. They scatter about the located one, and the best of them carry
// the mass, so they count as better than it is.
func Unlocated(located, floor Penalty) Penalty { return floor + max(0, located-floor)*TailSlope>>8 }
