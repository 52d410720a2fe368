// Package model holds the likelihoods that package judge weighs: of an alignment ([Evidence], [Fit], [Rates]),
// of bases that no place explains ([Background]), and of an insert size ([Inserts]). It knows nothing of
// the index: its functions take counts, qualities and lengths.
//
// Logarithms and powers go through tables of rounded values, so that every CPU comes to the same result.
// For the same reason a product that is added to something is written float64(x*y), which arm64 cannot fuse.
package model

import "math"

// Penalty is -10 log10 of a likelihood, or of a ratio of two, in eighths.
type Penalty int32

const (
	// Phred is one unit of the Phred scale.
	Phred Penalty = 8
	// Impossible is a penalty whose likelihood is zero, and that can still be added to others.
	Impossible = 1 << 20 * Phred

	// negligible bounds the ratios that are told apart. Four of them multiply within a float64.
	negligible = 600 * Phred
	decade     = 10 * Phred
)

var likelihoods = func() (table [2 * negligible]float64) {
	for i := range table {
		p := Penalty(i)
		table[i] = float64(float32(math.Pow(10, -float64(p%decade)/float64(decade)))) * math.Pow10(int((negligible-p+p%decade)/decade))
	}
	return table
}()

// Likelihood returns the likelihood that a penalty stands for. It is above 1 for a negative one.
func (p Penalty) Likelihood() float64 {
	if p >= negligible {
		return 0
	}
	return likelihoods[max(0, p+negligible)]
}

// Logarithms are looked up by the top mantissaBits of a number, in 1/256 of a Penalty.
const (
	mantissaBits = 7
	perOctave    = 6165 // 256 * 80 * log10(2)
)

var mantissaLogs = func() (table [1 << mantissaBits]int32) {
	for i := range table {
		table[i] = int32(math.Round(perOctave * math.Log2(1+float64((float64(i)+0.5)/float64(len(table))))))
	}
	return table
}()

// PenaltyOf is the inverse of Likelihood.
func PenaltyOf(likelihood float64) Penalty {
	if !(likelihood > 0) {
		return Impossible
	}
	b := math.Float64bits(likelihood)
	log := (int32(b>>52)-1023)*perOctave + mantissaLogs[b>>(52-mantissaBits)&(1<<mantissaBits-1)]
	return Penalty((128 - log) >> 8)
}
