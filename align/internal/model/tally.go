package model

import "cmp"

const (
	// qualityBins of binWidth qualities each are counted apart; the last one is for NoQuality.
	binWidth    = 3
	qualityBins = 16
	firstLetter = '!'

	// Before any read is seen, qualities are taken at their word, and the sample to differ from the
	// reference at priorDivergence of its bases and to have a gap at priorGapRate.
	priorDivergence = 0.003
	priorGapRate    = 0.0003
	// unknownErrorRate is the prior for reads without qualities.
	unknownErrorRate = 0.007
	// priorErrors is how many observed errors weigh as much as a prior.
	priorErrors = 8
	// maxErrorRate keeps a match in favour of a place.
	maxErrorRate = 0.6
	// The gamma shape of reads' error rates lies between these: from geometric counts to nearly Poisson.
	minShape, maxShape = 1, 100
	// fitRounds of expectation maximisation are enough for two parameters.
	fitRounds = 20
)

// Tally counts the errors of reads that have one clear place.
type Tally struct {
	// Bases and Mismatches count the aligned bases by their quality.
	Bases, Mismatches [256]float32
	Gaps              float32
	// Reads counts the reads, and Squares sums the squares of their numbers of mismatches.
	Reads, Squares float32
	// Surveyed counts all the reads that were looked at, and Unplaced those that had no likely place.
	Surveyed, Unplaced float32
	// Protocol is that of the reads. If they are Deaminated, Damage counts what Mismatches leaves out.
	Protocol Protocol
	Damage   DamageTally
}

// Add adds another tally, and first thins this one so that the sum has at most limit reads.
func (t *Tally) Add(other *Tally, limit float32) {
	keep := float32(1)
	if t.Reads > 0 {
		keep = max(0, min(1, (limit-other.Reads)/t.Reads))
	}
	mix := func(old *float32, added float32) { *old = float32(*old*keep) + added }
	for q := range t.Bases {
		mix(&t.Bases[q], other.Bases[q])
		mix(&t.Mismatches[q], other.Mismatches[q])
	}
	t.Protocol = other.Protocol
	for kind := range t.Damage.Exposed {
		for site := range t.Damage.Exposed[kind] {
			mix(&t.Damage.Exposed[kind][site], other.Damage.Exposed[kind][site])
			mix(&t.Damage.Changed[kind][site], other.Damage.Changed[kind][site])
		}
	}
	mix(&t.Gaps, other.Gaps)
	mix(&t.Reads, other.Reads)
	mix(&t.Squares, other.Squares)
	keep = max(0, min(1, (limit-other.Surveyed)/max(1, t.Surveyed)))
	mix(&t.Surveyed, other.Surveyed)
	mix(&t.Unplaced, other.Unplaced)
}

// claimedRate returns the error rate that a quality claims.
func claimedRate(quality int) float64 {
	if quality < firstLetter {
		return unknownErrorRate
	}
	return (Penalty(quality-firstLetter) * Phred).Likelihood()
}

func binOf(quality int) int {
	if quality < firstLetter {
		return qualityBins - 1
	}
	return min(qualityBins-2, (quality-firstLetter)/binWidth)
}

// fitLine explains the mismatches by a rate that every base has, plus a multiple of what its quality
// claims. Qualities that mean nothing thus come to weigh nothing.
func (t *Tally) fitLine() (floor, slope float64) {
	var bases, claimed float64
	for q, n := range t.Bases {
		bases, claimed = bases+float64(n), claimed+float64(float64(n)*claimedRate(q))
	}
	floor, slope = priorDivergence, 1
	for range fitRounds {
		var byFloor, bySlope float64
		for q, n := range t.Mismatches {
			if n > 0 {
				share := float64(float64(n) * (floor / (floor + float64(slope*claimedRate(q)))))
				byFloor, bySlope = byFloor+share, bySlope+float64(n)-share
			}
		}
		floor = (byFloor + priorErrors) / (bases + priorErrors/priorDivergence)
		slope = (bySlope + priorErrors) / (claimed + priorErrors)
	}
	return floor, slope
}

// Evidence returns what the tally says of the run. An empty tally gives the priors.
func (t *Tally) Evidence() (e Evidence) {
	e.RandomBase = cmp.Or(t.Protocol.RandomBase, RandomBase)
	if t.Protocol.Deaminated {
		e.Damage = t.Damage.Damage()
	}
	floor, slope := t.fitLine()
	line := func(q int) float64 { return floor + float64(slope*claimedRate(q)) }
	// Each bin then corrects the line as far as its own counts bear out.
	var expected, found [qualityBins]float64
	var bases, mismatches float64
	for q, n := range t.Bases {
		expected[binOf(q)] += float64(float64(n) * line(q))
		found[binOf(q)] += float64(t.Mismatches[q])
		bases, mismatches = bases+float64(n), mismatches+float64(t.Mismatches[q])
	}
	for q := range t.Bases {
		rate := min(maxErrorRate, line(q)*(found[binOf(q)]+priorErrors)/(expected[binOf(q)]+priorErrors))
		e.Odds[q] = float32(rate / (3 * (1 - rate)))
		e.Mismatch[q], e.Random[q] = PenaltyOf(float64(e.Odds[q])), e.RandomBase-PenaltyOf(1-rate)
	}
	mean := min(maxErrorRate, (mismatches+priorErrors)/(bases+priorErrors/unknownErrorRate))
	e.UsualMismatch = PenaltyOf(mean / (3 * (1 - mean)))
	e.Variant = PenaltyOf(floor / 3)
	e.GapOpen = PenaltyOf((float64(t.Gaps) + 1) / (bases + 1/priorGapRate) / 2)
	e.shape, e.Foreign = t.shape(mismatches), float64(t.Unplaced+priorErrors)/float64(t.Surveyed+2*priorErrors)
	return e
}

// shape estimates by the method of moments how alike the reads' error rates are.
func (t *Tally) shape(mismatches float64) float64 {
	if mismatches < 10*priorErrors {
		return minShape
	}
	mean := mismatches / float64(t.Reads)
	square := float64(mean * mean)
	excess := float64(t.Squares/t.Reads) - square - mean
	return max(minShape, square/max(excess, square/maxShape))
}
