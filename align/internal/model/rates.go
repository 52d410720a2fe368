package model

// Long reads differ too much from each other for the run's error rates to serve, and each has
// enough bases to show its own.

// Counts holds the differences of a stretch of a long read's alignment.
type Counts struct {
	// Bases are the read's, and Paired those of them that are not inserted.
	Bases, Paired    int
	Mismatches, Gaps int
	// Lengths is what the gaps cost beyond their opening.
	Lengths Penalty
}

// freeOpening prices gaps by their length alone.
var freeOpening Evidence

// AddGap counts a gap of n bases.
func (c *Counts) AddGap(n int, inserted bool) {
	c.Gaps++
	c.Lengths += freeOpening.Gap(n, inserted)
	if inserted {
		c.Bases += n
	}
}

// Plus returns the differences of two stretches together, without their Lengths.
func (c Counts) Plus(other Counts) Counts {
	return Counts{Bases: c.Bases + other.Bases, Paired: c.Paired + other.Paired, Mismatches: c.Mismatches + other.Mismatches, Gaps: c.Gaps + other.Gaps}
}

// Differences returns the number of mismatches and gaps.
func (c *Counts) Differences() int { return c.Mismatches + c.Gaps }

// Rate returns the differences for each paired base, as if 50 more bases had one more.
func (c *Counts) Rate() float64 { return min(0.5, float64(c.Differences()+1)/float64(c.Paired+50)) }

// Rates price the differences of one read.
type Rates struct {
	Evidence
	// gapless is the penalty of a base's opening no gap.
	gapless Penalty
}

// RateTables lets reads share their Rates, which it keeps by their penalties in whole Phred.
type RateTables map[[2]Penalty]*Rates

// Of returns the Rates that some differences show.
func (t RateTables) Of(c Counts) *Rates {
	// tallied bases are enough to outweigh the prior of a Tally, which is that of short reads.
	const priorBases, tallied = 100, 1 << 20
	var key [2]Penalty
	for i, n := range [2]int{c.Mismatches, c.Gaps} {
		key[i] = (PenaltyOf(min(0.25, float64(n+1)/float64(c.Paired+priorBases))) + Phred/2) / Phred * Phred
	}
	if t[key] == nil {
		var tally Tally
		tally.Bases[NoQuality], tally.Reads = tallied, 1
		tally.Mismatches[NoQuality], tally.Gaps = float32(tallied*key[0].Likelihood()), float32(tallied*key[1].Likelihood())
		t[key] = &Rates{tally.Evidence(), PenaltyOf(1 - key[1].Likelihood())}
	}
	return t[key]
}

// OverRandom returns by how much a place with these differences beats random sequence. That can
// outgrow a Penalty, whose unit it has.
func (r *Rates) OverRandom(c Counts) int64 {
	return int64(c.Bases)*int64(RandomBase) - int64(c.Paired)*int64(RandomBase-r.Random[NoQuality]+r.gapless) -
		int64(c.Mismatches)*int64(r.Mismatch[NoQuality]) - int64(c.Gaps)*int64(r.GapOpen) - int64(c.Lengths)
}

// AsCopies is OverRandom if inserted bases are copies that fit as well as the others.
func (r *Rates) AsCopies(c Counts) int64 {
	return int64(float64(r.OverRandom(c)) / float64(max(1, c.Paired)) * float64(c.Bases))
}

// Bounded returns the Penalty that is nearest to a number.
func Bounded(penalty int64) Penalty {
	return Penalty(min(max(penalty, -int64(Impossible)), int64(Impossible)))
}
