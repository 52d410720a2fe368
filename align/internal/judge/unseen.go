package judge

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

const (
	// relatives is how many places are expected at each number of differences from a place that shows
	// no sign of being a repeat. In the human genome, about one read in fifty has a twin with one difference.
	relatives = 0.02
	// Families thin out towards their closest members: each difference after the first multiplies the copies by furtherOut.
	furtherOut = 2
	// reseededCopies bounds the copies that a read's tiles suggest, once it has been reseeded: the places
	// located since then, in full or as samples, show the family better than a count does.
	reseededCopies = 0.6
	// crowdedCopies stands in for the count of a seed that was left out: only in a large family do
	// ambiguity codes make a seed fork so widely.
	crowdedCopies = 20
)

// describeSeeds says what the read's seeds rule out around a hit. It returns the hit's differences.
func (j *Judge) describeSeeds(seeds *model.Seeds, r *Read, hit *extend.Hit) (differences []model.Difference) {
	var flaws seq.Mask
	if !j.isExact(hit) {
		flaws, differences = j.Flaws(r, hit)
	}
	start, end := int(hit.Fit.Start), int(hit.Fit.End)
	r.Ledger.Seeds(seeds, start, end, flaws, j.errorsAmong(flaws, differences))
	// A copy can share the hit's own errors, which may be cheaper than the usual one of their seeds.
	seeds.Floor = min(seeds.Floor, seeds.MatchedFloor+hit.Fit.Errors)
	seeds.Family = r.Ledger.Family(start, end)
	family := &seeds.Family
	if family.GoesOn() > 0 {
		// The copies were not seen, so they do differ in each of the seeds, however alike they are.
		chance := seeds.Sites
		for range seeds.Matched {
			chance *= family.Divergence
		}
		family.Copies /= min(1, chance)
	}
	if r.Ledger.Crowded {
		family.Copies = max(family.Copies, crowdedCopies)
	} else if r.Reseeded {
		family.Copies = min(family.Copies, reseededCopies)
	}
	return differences
}

// errorsAmong returns those of a hit's flaws that are no damage. The result is valid until the next call.
func (j *Judge) errorsAmong(flaws seq.Mask, differences []model.Difference) seq.Mask {
	if !j.Protocol.Deaminated {
		return flaws
	}
	j.errors = append(j.errors[:0], flaws...)
	for _, d := range differences {
		if d.Deaminated {
			j.errors[d.Start>>6] &^= 1 << (d.Start & 63)
		}
	}
	return j.errors
}

// unreached returns the likelihood of the unseen relatives of a place, against the place's own: of
// all that are expected, and of one that is taken to exist.
//
// Such a relative differs from the place in each seed that the place matches. It may also agree
// with the read at the place's differences, as long as it keeps one in every other seed.
func unreached(e *model.Evidence, fit *model.Fit, differences []model.Difference, seeds *model.Seeds, noise model.Noise) (all, one float64) {
	// Of all sequences at distance d, one is a given one with chance d!/(3*length)^d.
	perSite := 1 / float64(3*max(1, fit.End-fit.Start))
	mass := seeds.Sites * noise.Scale(seeds.MatchedFloor).Likelihood()
	copies := seeds.Family.Copies
	for d := 1; d <= seeds.Matched; d++ {
		mass *= float64(3*d) * perSite
		if d > 1 {
			copies *= furtherOut
		}
	}
	all, one = mass*(relatives+copies), mass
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
		seen++
		if d.Gap {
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
		if seeds.Matched+x > 1 {
			copies *= furtherOut
		}
		all, one = all+float64(mass*ways[x]*(relatives+copies)), one+float64(mass*ways[x])
	}
	return min(all, certain), min(one, certain)
}

// maxUndone bounds the differences that a relative is rid of.
const maxUndone = 24

// certain is odds beyond which more makes no difference.
const certain = 1e12

// unlocated returns the penalty of each of the places that a located one stands for, given the
// least that an unseen place has. They scatter about the located one, and the best of them carry
// the mass, so a quarter of what it has beyond that floor is forgiven.
func unlocated(located, floor model.Penalty) model.Penalty { return floor + max(0, located-floor)*3/4 }
