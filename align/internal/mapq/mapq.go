// Package mapq turns the likelihoods of a read's places into a mapping quality.
//
// Likelihoods are phred-scaled and go through a table of rounded values, so that every CPU comes
// to the same quality.
package mapq

import "math"

// Max is the highest mapping quality.
const Max = 60

const (
	// stepsPerPhred is the resolution of Weight.
	stepsPerPhred = 4
	// negligible is the phred value from which a weight is taken as zero.
	negligible = 400
)

var weights = func() (table [negligible * stepsPerPhred]float64) {
	for i := range table {
		table[i] = float64(float32(math.Pow(10, -float64(i%(100*stepsPerPhred))/(10*stepsPerPhred))))
		for range i / (100 * stepsPerPhred) {
			table[i] /= 1e10
		}
	}
	return table
}()

// Weight returns the probability that a phred value stands for; a negative value counts as zero.
func Weight(phred float64) float64 {
	if phred >= negligible {
		return 0
	}
	return weights[int(max(0, phred)*stepsPerPhred)]
}

// Quality returns the mapping quality of a place, given the odds against it.
func Quality(odds float64) int {
	if !(odds < 0.95) { // a tie is reported as 0, which is how users recognise one
		return 0
	}
	wrong := odds / (1 + odds)
	quality := Max
	for wrong > weights[quality*stepsPerPhred-stepsPerPhred/2] {
		quality--
	}
	return quality
}

// A read's error rate is estimated as if it had priorBases more bases, with priorErrors errors.
const (
	priorErrors = 5
	priorBases  = 500
)

// MismatchPhred returns how much less likely one more mismatch makes a place, for a read that
// shows the given errors in so many aligned bases.
func MismatchPhred(errors float64, bases int) float64 {
	rate := min(0.5, (errors+priorErrors)/float64(bases+priorBases))
	return math.Round(10*stepsPerPhred*math.Log10(3*(1-rate)/rate)) / stepsPerPhred
}
