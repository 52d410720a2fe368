package abundance

import "math"

// A contig's density is its fragments for each place at which one can start. A class is shared out in
// proportion to density times likelihood, which gives new densities, and so on until they stay.
// Products are written float64(x*y), so that every processor rounds alike.

const (
	// The estimate stands once a round moves under settledShare of all fragments, or after maxRounds.
	settledShare = 1e-5
	maxRounds    = 500
	// A leap leaves a contig at least leastKept of its fragments, as it could never come back from none.
	leastKept = 0.1
	// leapGrowth is the factor by which the bound on a leap grows when one reaches it.
	leapGrowth = 2
)

var likelihoods = func() (table [1 << halvingBits]float64) {
	for halvings := range table {
		table[halvings] = math.Ldexp(1, -halvings)
	}
	return table
}()

// entryAt returns the contig and the likelihood at an offset of a key.
func entryAt(key string, at int) (contig uint32, likelihood float64) {
	key = key[at : at+entryBytes]
	entry := uint32(key[0]) | uint32(key[1])<<8 | uint32(key[2])<<16 | uint32(key[3])<<24
	return entry >> halvingBits, likelihoods[entry&(1<<halvingBits-1)]
}

// shareOut adds to each contig its share of some classes. The bases are left out if to has none.
func shareOut(to shares, classes []class, densities []float64) {
	for _, c := range classes {
		total := 0.0
		for at := 0; at < len(c.key); at += entryBytes {
			contig, likelihood := entryAt(c.key, at)
			total += float64(densities[contig] * likelihood)
		}
		fragments, bases := float64(c.halves)/2/total, float64(c.bases)/total
		for at := 0; at < len(c.key); at += entryBytes {
			contig, likelihood := entryAt(c.key, at)
			weight := float64(densities[contig] * likelihood)
			to.fragments[contig] += float64(weight * fragments)
			if to.bases != nil {
				to.bases[contig] += float64(weight * bases)
			}
		}
	}
}

// estimator holds the space of an estimate.
type estimator struct {
	*Table
	lengths, densities []float64
}

// step sets to the fragments that each contig gets, if it has those in from.
func (e *estimator) step(to, from []float64) {
	// leastFragments keeps the densities of absent contigs from running down to numbers that are slow to compute with.
	const leastFragments = 1e-12
	for i, fragments := range from {
		e.densities[i] = max(fragments, leastFragments) / e.lengths[i]
	}
	copy(to, e.settled.fragments)
	shareOut(shares{fragments: to}, e.classes, e.densities)
}

// estimate returns the likeliest densities. Plain steps creep where contigs are nearly equal, so each round takes
// two, leaps on along their curve, and takes a third from there. This is SQUAREM (Varadhan and Roland 2008).
func (t *Table) estimate() []float64 {
	n := len(t.contigs)
	e := estimator{t, t.effectiveLengths(), make([]float64, n)}
	now, once, twice, leapt := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	e.step(now, e.lengths)
	all, longest := sum(now), 1.0
	for range maxRounds {
		e.step(once, now)
		e.step(twice, once)
		length := min(leapLength(now, once, twice), longest)
		if length == longest {
			longest *= leapGrowth
		}
		for i := range leapt {
			slope, bend := once[i]-now[i], (twice[i]-once[i])-(once[i]-now[i])
			leapt[i] = max(now[i]+float64(2*length*slope)+float64(length*length*bend), leastKept*twice[i])
		}
		e.step(once, leapt)
		now, once = once, now
		if distance(now, once) <= settledShare*all {
			break
		}
	}
	e.step(once, now)
	return e.densities
}

// leapLength returns how many steps the way through three estimates is likely to go on for.
func leapLength(now, once, twice []float64) float64 {
	var slopes, bends float64
	for i := range now {
		slope, bend := once[i]-now[i], (twice[i]-once[i])-(once[i]-now[i])
		slopes, bends = slopes+float64(slope*slope), bends+float64(bend*bend)
	}
	if bends == 0 {
		return 1
	}
	return max(1, math.Sqrt(slopes/bends))
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

func distance(a, b []float64) (total float64) {
	for i := range a {
		total += math.Abs(a[i] - b[i])
	}
	return total
}
