// Package pair knows how the two reads of a fragment lie on the reference.
package pair

import (
	"math"
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// An orientation says where the second read's 5' end lies from the first's, and on which strand.
type orientation uint8

const (
	inward orientation = iota
	outward
	secondAhead
	secondBehind
	orientations
)

const (
	// minSamples is the fewest pairs that an orientation's lengths are estimated from.
	minSamples = 20
	// minShare is the share of the commonest orientation's pairs that makes another one proper.
	minShare = 0.1
	// maxSampleLength, in bases, keeps chance pairs on one contig out of the estimate.
	maxSampleLength = 20_000
	// properSDs bounds a proper pair, in standard deviations from the mean.
	properSDs = 4
	// properIQRs widens those bounds for skewed lengths, in interquartile ranges beyond the quartiles.
	properIQRs = 3
	// minSpread is the least standard deviation, as a share of the mean: amplicons vary less than
	// that within a batch, yet an indel or another primer pair must not make a pair improper.
	minSpread = 0.05
	// maxPenalty caps the phred-scaled penalty of a proper pair's length, as real tails are heavy.
	maxPenalty = 25
	// guessedMaxLength bounds a proper pair, in bases, while there are too few samples.
	guessedMaxLength = 1200
)

// lengths describes the fragments of one orientation; it has none when max is zero.
type lengths struct {
	mean float64
	// curve turns a squared distance from the mean into a phred-scaled penalty.
	curve    float64
	min, max int64
}

func normal(mean, sd float64) lengths {
	return lengths{
		mean: mean, curve: 10 / math.Ln10 / (2 * sd * sd),
		min: max(1, int64(mean-properSDs*sd)), max: int64(math.Ceil(mean + properSDs*sd)),
	}
}

// Model gives the likely lengths of fragments in each orientation.
type Model struct {
	lengths [orientations]lengths
	// reach is the greatest proper length.
	reach int64
}

// Fixed returns a model of inward pairs. A zero bound is derived from the mean and deviation.
func Fixed(mean, sd float64, shortest, longest int) Model {
	l := normal(mean, max(sd, 1))
	if shortest > 0 {
		l.min = int64(shortest)
	}
	if longest > 0 {
		l.max = int64(longest)
	}
	return Model{lengths: [orientations]lengths{inward: l}, reach: l.max}
}

// Reach returns the greatest proper length.
func (m *Model) Reach() int64 { return m.reach }

// fivePrime returns the contig offset at which a hit's read starts.
func fivePrime(hit *extend.Hit) int64 {
	if hit.Strand == seq.Reverse {
		return int64(hit.End - hit.Origin)
	}
	return int64(hit.Start - hit.Origin)
}

func orient(first, second *extend.Hit) (orientation, int64) {
	ahead := fivePrime(second) - fivePrime(first)
	if first.Strand == seq.Reverse {
		ahead = -ahead
	}
	o := inward
	if first.Strand == second.Strand {
		o = secondAhead
	}
	if ahead <= 0 {
		return o + 1, -ahead
	}
	return o, ahead
}

// Penalty returns how much less likely than the commonest a pair's length is, phred-scaled, and
// whether the pair is proper.
func (m *Model) Penalty(first, second *extend.Hit) (float64, bool) {
	o, length := orient(first, second)
	l := &m.lengths[o]
	if first.Contig != second.Contig || length < l.min || length > l.max || l.max == 0 {
		return 0, false
	}
	distance := float64(length) - l.mean
	return min(maxPenalty, distance*distance*l.curve), true
}

// Window is a stretch of text in which one strand of a read may lie.
type Window struct {
	Start, End index.TextPos
	Strand     seq.Strand
}

// Windows appends where the mate of a hit may lie. The windows ignore the ends of contigs.
func (m *Model) Windows(dst []Window, hit *extend.Hit, hitIsFirst bool, mateLength int) []Window {
	for o := range orientations {
		l := &m.lengths[o]
		if l.max == 0 {
			continue
		}
		strand, ahead := hit.Strand^1, o == inward
		if o >= secondAhead {
			strand, ahead = hit.Strand, (o == secondAhead) == hitIsFirst
		}
		from, to := l.min, l.max
		if ahead != (hit.Strand == seq.Forward) {
			from, to = -l.max, -l.min
		}
		if strand == seq.Forward {
			to += int64(mateLength)
		} else {
			from -= int64(mateLength)
		}
		here := hit.Origin + index.TextPos(fivePrime(hit))
		dst = append(dst, Window{here + index.TextPos(from), here + index.TextPos(to), strand})
	}
	return dst
}

// Samples collects the lengths of pairs whose reads each have one good place.
type Samples struct {
	lengths [orientations][]int64
	count   int
}

// Reset forgets all samples.
func (s *Samples) Reset() {
	for o := range s.lengths {
		s.lengths[o] = s.lengths[o][:0]
	}
	s.count = 0
}

// Len returns the number of samples.
func (s *Samples) Len() int { return s.count }

// Add takes a pair as a sample, unless its reads lie far apart.
func (s *Samples) Add(first, second *extend.Hit) {
	if o, length := orient(first, second); first.Contig == second.Contig && length > 0 && length <= maxSampleLength {
		s.lengths[o] = append(s.lengths[o], length)
		s.count++
	}
}

// Model estimates a model. With too few samples it takes any inward pair of a usual length as proper.
func (s *Samples) Model() (m Model) {
	most := 0
	for _, found := range s.lengths {
		most = max(most, len(found))
	}
	if most < minSamples {
		return Model{lengths: [orientations]lengths{inward: {min: 1, max: guessedMaxLength}}, reach: guessedMaxLength}
	}
	for o, found := range s.lengths {
		if len(found) >= minSamples && float64(len(found)) >= minShare*float64(most) {
			m.lengths[o] = estimate(found)
			m.reach = max(m.reach, m.lengths[o].max)
		}
	}
	return m
}

// estimate fits a normal curve to the lengths that are no outliers by their quartiles.
func estimate(found []int64) lengths {
	slices.Sort(found)
	lower, upper := found[len(found)/4], found[3*len(found)/4]
	from, to := lower-properIQRs*(upper-lower), upper+properIQRs*(upper-lower)
	var n, sum, squares int64
	for _, length := range found {
		if length >= from && length <= to {
			n, sum, squares = n+1, sum+length, squares+length*length
		}
	}
	mean := float64(sum) / float64(n)
	sd := math.Sqrt(float64(n*squares-sum*sum)) / float64(n)
	l := normal(mean, max(sd, minSpread*mean))
	l.min, l.max = max(1, min(l.min, from)), max(l.max, to)
	return l
}
