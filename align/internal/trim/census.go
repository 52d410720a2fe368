package trim

import (
	"math/bits"
	"slices"
	"strings"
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
		best, start := t.firstAdapter(&reads[i])
		if best < 0 {
			continue
		}
		c.hits[best]++
		if reads[i].Keep-start < sharedStart+endZone {
			c.inEndZone++
		}
	}
	return c
}

// firstAdapter returns the known adapter that a read runs into, or -1, and where. One may be followed by
// another, as QIAseq's is by TruSeq's. Of those that start at about one place, the best match counts.
func (t *Trimmer) firstAdapter(r *Read) (first, start int) {
	first, start = -1, r.Keep+maxLacking
	firstBits := 0
	consider := func(k, at int) {
		bits := t.known[k].bitsAt(r, at)
		isSure := bits >= min(sureBits, matchBits*len(t.known[k].letters))
		if isSure && (at < start-maxLacking || at <= start+maxLacking && bits > firstBits) {
			first, start, firstBits = k, at, bits
		}
	}
	t.scanners[0].load(r.Letters[:r.Keep])
	for k := range t.known {
		for at := -maxLacking; at < 0; at++ {
			consider(k, at)
		}
		for _, at := range t.scanners[0].scan(&t.known[k].probe, t.known[k].need) {
			consider(k, at)
		}
	}
	return first, start
}

// shows reports whether the adapter with the given number is in use.
func (c *Census) shows(number int, a *adapter) bool {
	if number >= len(c.hits) || c.hits[number]*readsPerHit <= c.reads {
		return false
	}
	// These turn up in any Illumina library, and in each other's.
	if strings.HasSuffix(a.letters, flowCellEnd) {
		return c.hits[number] == slices.Max(c.hits)
	}
	return true
}

// isMinor reports whether an adapter has so few hits beside the commonest that they may be misreadings of that one.
func (c *Census) isMinor(number int) bool {
	const hitsPerMisreading = 50
	return c.hits[number]*hitsPerMisreading < slices.Max(c.hits)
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
