package model

import (
	"math"
	"slices"
)

const (
	// properSDs bounds a peak, in standard deviations from its mean.
	properSDs = 4
	// properIQRs widens those bounds for a skewed peak, in interquartile ranges beyond the quartiles.
	properIQRs = 3
	// minSpread is the least standard deviation, as a share of the mean: amplicons vary less than
	// that, yet an indel or another primer pair must not make a pair improper.
	minSpread = 0.05
	// A further peak holds one in peakShare of the pairs, and MinInserts of them at least.
	peakShare  = 100
	MinInserts = 20
	// maxPeakWidth is its greatest interquartile range, as a share of its median. Chimeras, which
	// fall anywhere, come to 1.
	maxPeakWidth = 0.6
	// minPeakGap is the least ratio of two neighbouring lengths that parts one peak from the next.
	minPeakGap = 1.2
	// maxInsertPenalty caps the penalty of a length within reach, as real tails are heavy.
	maxInsertPenalty = 35 * Phred
	// lengthSteps is the number of steps in which the lengths within reach are tabled.
	lengthSteps = 256
)

// Inserts is a distribution of insert sizes with any number of peaks. The zero value has no mass.
type Inserts struct {
	// Min and Max bound a proper pair. Two reads up to Reach apart may still be from one fragment.
	Min, Max, Reach int64
	// Scanned bounds the lengths at which a mate is looked for without seeds.
	Scanned struct{ Min, Max int64 }
	// Peak is the chance of the commonest length.
	Peak      float64
	penalties [lengthSteps]Penalty
	perStep   float32
}

// Penalty returns the penalty of a length against the commonest one, or Impossible beyond reach.
func (in *Inserts) Penalty(length int64) Penalty {
	if length < 1 || length > in.Reach {
		return Impossible
	}
	return in.penalties[min(lengthSteps-1, int(float32(length)*in.perStep))]
}

// Proper reports whether a length is one that the library has.
func (in *Inserts) Proper(length int64) bool {
	return in.Max > 0 && in.Min <= length && length <= in.Max
}

// peak is a normal curve, with the bounds of its proper lengths.
type peak struct {
	mean, sd, share float64
	min, max        int64
}

func normal(mean, sd float64) peak {
	return peak{mean, sd, 1, max(1, int64(mean-float64(properSDs*sd))), int64(math.Ceil(mean + float64(properSDs*sd)))}
}

// NormalInserts returns a distribution with one peak. A zero bound is derived from the mean and deviation.
func NormalInserts(mean, sd float64, shortest, longest int64) Inserts {
	p := normal(mean, max(sd, 1))
	if shortest > 0 {
		p.min = shortest
	}
	if longest > 0 {
		p.max = longest
	}
	return tabulate([]peak{p})
}

// FlatInserts returns a distribution in which all lengths up to longest are alike.
func FlatInserts(longest int64) Inserts {
	in := Inserts{Min: 1, Max: longest, Reach: longest, Peak: 1 / float64(longest), perStep: lengthSteps / float32(longest+1)}
	in.Scanned.Min, in.Scanned.Max = in.Min, in.Max
	return in
}

// Widen makes every length up to longest proper. Those that the library has not shown count as its rarest.
func (in *Inserts) Widen(longest int64) {
	// maxScanned trades a mate in a repeat at the far end of a rare fragment against a long scan for every pair.
	const maxScanned = 2500
	if in.Max == 0 {
		*in = FlatInserts(longest)
		in.Scanned.Max = 0
	}
	in.Min, in.Max, in.Reach = 1, max(in.Max, longest), max(in.Reach, longest)
	in.Scanned.Min, in.Scanned.Max = 1, max(in.Scanned.Max, min(longest, maxScanned))
}

// Limit rules out every length above longest.
func (in *Inserts) Limit(longest int64) {
	if in.Min > longest {
		*in = Inserts{}
	}
	in.Max, in.Reach, in.Scanned.Max = min(in.Max, longest), min(in.Reach, longest), min(in.Scanned.Max, longest)
}

// FitInserts estimates a distribution from at least MinInserts lengths, which it sorts. It fits the
// main peak, and then peaks to the lengths that this leaves out on either side.
func FitInserts(lengths []int64) Inserts {
	slices.Sort(lengths)
	var peaks []peak
	var peel func(rest []int64)
	peel = func(rest []int64) {
		if len(rest) < max(MinInserts, len(lengths)/peakShare) {
			return
		}
		lower, median, upper := rest[len(rest)/4], rest[len(rest)/2], rest[3*len(rest)/4]
		if len(peaks) > 0 && float64(upper-lower) > maxPeakWidth*float64(median) {
			if cut := widestGap(rest); cut > 0 {
				peel(rest[:cut])
				peel(rest[cut:])
			}
			return
		}
		from, to := lower-properIQRs*(upper-lower), upper+properIQRs*(upper-lower)
		first, _ := slices.BinarySearch(rest, from)
		last, _ := slices.BinarySearch(rest, to+1)
		p := moments(rest[first:last])
		p.min, p.max, p.share = max(1, min(p.min, from)), max(p.max, to), float64(last-first)/float64(len(lengths))
		if len(peaks) > 0 {
			// Beyond its outermost sample, a minor peak's width is a guess.
			p.min = max(p.min, rest[first]-int64(p.sd))
		}
		peaks = append(peaks, p)
		first, _ = slices.BinarySearch(rest, p.min)
		last, _ = slices.BinarySearch(rest, p.max+1)
		peel(rest[:first])
		peel(rest[last:])
	}
	peel(lengths)
	return tabulate(peaks)
}

// widestGap returns where sorted lengths fall into two clusters between their quartiles, or 0.
func widestGap(lengths []int64) (cut int) {
	widest := minPeakGap
	for i := len(lengths)/4 + 1; i <= 3*len(lengths)/4; i++ {
		if ratio := float64(lengths[i]) / float64(lengths[i-1]); ratio > widest {
			cut, widest = i, ratio
		}
	}
	return cut
}

func moments(lengths []int64) peak {
	var sum, squares int64
	for _, length := range lengths {
		sum, squares = sum+length, squares+length*length
	}
	n := int64(len(lengths))
	mean := float64(sum) / float64(n)
	return normal(mean, max(math.Sqrt(float64(n*squares-sum*sum))/float64(n), minSpread*mean))
}

func tabulate(peaks []peak) Inserts {
	in := Inserts{Min: peaks[0].min}
	for _, p := range peaks {
		in.Min, in.Max = min(in.Min, p.min), max(in.Max, p.max)
	}
	in.Reach, in.Scanned.Min, in.Scanned.Max = in.Max+in.Max/4, in.Min, in.Max
	in.perStep = lengthSteps / float32(in.Reach+1)
	const halfSquare = 10 / math.Ln10 / 2 * float64(Phred)
	var densities [lengthSteps]float64
	for i := range densities {
		length := (float64(i) + 0.5) / float64(in.perStep)
		for _, p := range peaks {
			z := min(100, math.Abs(length-p.mean)/p.sd)
			densities[i] += Penalty(z*z*halfSquare).Likelihood() * p.share / (p.sd * math.Sqrt2 * math.SqrtPi)
		}
		in.Peak = max(in.Peak, densities[i])
	}
	in.Peak = max(in.Peak, 1/float64(in.Reach))
	for i, density := range densities {
		in.penalties[i] = min(maxInsertPenalty, PenaltyOf(density/in.Peak))
	}
	return in
}
