package judge

import "github.com/wavelign/wavelign/align/internal/model"

const (
	// absentDivergence is the least share of its bases in which a copy that the reference lacks is
	// taken to differ from the one that it has, if that shows no sign of being a repeat.
	absentDivergence = 0.08
	// maxUnexplained is the multiple of a part's length from which more unexplained bases tell no more.
	maxUnexplained = 3
	// usualCopy is the length, in bases, beyond which copies get rarer with its square. A much longer part
	// that differs more than the rest is a stretch of an assembly with a history of its own.
	usualCopy = 1000
)

// AbsentCopy returns the odds that a part of a long read is of a copy that the reference lacks. Such a copy
// aligns only as far as the repeat reaches, so they grow with the unexplained bases beside the part, given as a
// multiple of its own. Only an alignment as clean as the read's best one speaks against it.
func AbsentCopy(own, best model.Counts, inFamily bool, unexplained float64) float64 {
	return absentCopy(own, best.Rate(), inFamily, unexplained)
}

func absentCopy(own model.Counts, usual float64, inFamily bool, unexplained float64) float64 {
	share := min(maxUnexplained, unexplained)
	odds := float64(share * share)
	if inFamily {
		return odds
	}
	usual = min(usual, 0.5)
	rate := max(own.Rate(), usual+absentDivergence)
	against := penaltyOfMany(rate/usual, own.Differences()) + penaltyOfMany((1-rate)/(1-usual), own.Paired-own.Differences())
	shortness := min(1, usualCopy/float64(own.Paired))
	return odds * min(shortness*shortness, relatives*model.Bounded(against).Likelihood())
}

// penaltyOfMany returns that of n events of one likelihood, which may be too near 1 for a Penalty to tell.
func penaltyOfMany(likelihood float64, n int) int64 {
	const squarings = 5
	for range squarings {
		likelihood *= likelihood
	}
	return int64(n) * int64(model.PenaltyOf(likelihood)) >> squarings
}
