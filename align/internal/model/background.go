package model

import "slices"

const (
	// maxPeriod is the longest unit, in bases, of the tandem repeats that the background knows.
	maxPeriod = 6
	// repeatOpen is the penalty of entering a tandem repeat with a given period, repeatBase that of
	// each base that continues it, and repeatBreak that of a base that does not.
	repeatOpen  = 25 * Phred
	repeatBase  = Phred / 2
	repeatBreak = 14 * Phred
	// ShortestRepeat is the length, in bases, up to which a repeat explains little more than random sequence does.
	ShortestRepeat = 8
)

// Background is the penalty of a read's bases if no place explains them: they are random sequence,
// or short tandem repeats where those explain them better. Element i holds the penalty of the
// first i bases.
type Background []Penalty

// Of returns the Background of a read, in the space of b. Equal bases are equal bytes.
func (b Background) Of(bases, qualities []byte, e *Evidence) Background {
	b = slices.Grow(b[:0], len(bases)+1)[:len(bases)+1]
	b[0] = 0
	b.fill(bases, qualities[:len(bases)], e)
	return b
}

// behind says in [p] how far the best path that ends in a repeat of period p+1 is behind the best of all.
type behind [maxPeriod]Penalty

// fillPlain works out all elements but the first, and returns the paths after the last base.
func (b Background) fillPlain(bases, qualities []byte, e *Evidence) (paths behind) {
	for p := range paths {
		paths[p] = repeatOpen
	}
	for i, base := range bases {
		random := e.Random[qualities[i]]
		step, miss := random, min(repeatBreak, e.Mismatch[qualities[i]])
		for p := range min(i, maxPeriod) {
			added := miss
			if base == bases[i-p-1] {
				added = repeatBase
			}
			paths[p] += added
			step = min(step, paths[p])
		}
		for p := range min(i, maxPeriod) {
			paths[p] = min(repeatOpen, paths[p]-step)
		}
		b[i+1] = b[i] + step
	}
	return paths
}

// Stretch returns the penalty of the bases from start to end.
func (b Background) Stretch(start, end int) Penalty { return b[end] - b[start] }
