package trim

import (
	"math/bits"
)

const (
	// An adapter is in use if more than one in readsPerHit holds it, which is far beyond chance.
	readsPerHit = 5000
	// endZone is the number of places, as near the reads' ends as an adapter is sure to be seen,
	// that tell how often one starts still nearer.
	endZone = 32
	// A part of an adapter has at least three bases; five always do for a named one.
	minBitsAtEnd, namedBitsAtEnd = 3 * matchBits, 5 * matchBits
)

// Census counts the adapters in a read group's first reads.
type Census struct {
	reads, inEndZone int
	// hits follows Trimmer.known.
	hits []int
}

func (t *Trimmer) survey(reads []Read) Census {
	c := Census{reads: len(reads), hits: make([]int, len(t.known))}
	for i := range reads {
		r := &reads[i]
		t.scanners[0].load(r.Letters[:r.Keep])
		best, bestBits, start := -1, 0, 0
		for k := range t.known {
			a := &t.known[k]
			for _, at := range t.scanners[0].scan(&a.probe, a.need) {
				if bits := a.bitsAt(r, at); bits > bestBits && bits >= min(sureBits, matchBits*len(a.letters)) {
					best, bestBits, start = k, bits, at
				}
			}
		}
		if best >= 0 {
			if c.hits[best]++; r.Keep-start < sharedStart+endZone {
				c.inEndZone++
			}
		}
	}
	return c
}

func (c *Census) shows(adapter int) bool {
	return adapter < len(c.hits) && c.hits[adapter]*readsPerHit > c.reads
}

// bitsAtEnd returns the evidence that makes an adapter more likely than not at a read's end.
func (c *Census) bitsAtEnd(isNamed bool) int {
	needed := max(bits.Len(uint(c.reads*endZone/(c.inEndZone+1))), minBitsAtEnd)
	if isNamed {
		return min(needed, namedBitsAtEnd)
	}
	return needed
}

// Plus returns the sum of two censuses, and changes neither.
func (c Census) Plus(other Census) Census {
	sum := Census{c.reads + other.reads, c.inEndZone + other.inEndZone, make([]int, max(len(c.hits), len(other.hits)))}
	copy(sum.hits, c.hits)
	for i, n := range other.hits {
		sum.hits[i] += n
	}
	return sum
}
