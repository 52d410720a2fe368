package trim

import (
	"math/bits"
	"slices"
)

const (
	// surveyedBatches is how many of a read group's first batches are searched for all known adapters.
	surveyedBatches = 4
	// An adapter is in use if more than one in readsPerHit holds it, which is far beyond chance.
	readsPerHit = 5000
	// endZone is the number of places, as near the reads' ends as an adapter is sure to be seen,
	// that tell how often one starts still nearer.
	endZone = 32
	// A part of an adapter has at least three bases; five always do for a named one.
	minBitsAtEnd, namedBitsAtEnd = 3 * matchBits, 5 * matchBits
)

// census counts the adapters in a read group's first reads.
type census struct {
	reads, inEndZone int
	// hits follows Trimmer.known.
	hits []int
}

func (t *Trimmer) survey(reads []Read) census {
	c := census{reads: len(reads), hits: make([]int, len(t.known))}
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

func (c *census) shows(adapter int) bool {
	return adapter < len(c.hits) && c.hits[adapter]*readsPerHit > c.reads
}

// bitsAtEnd returns the evidence that makes an adapter more likely than not at a read's end.
func (c *census) bitsAtEnd(isNamed bool) int {
	needed := max(bits.Len(uint(c.reads*endZone/(c.inEndZone+1))), minBitsAtEnd)
	if isNamed {
		return min(needed, namedBitsAtEnd)
	}
	return needed
}

// Run hands what the first batches of each read group show on to the later ones. Its zero value is ready.
type Run struct {
	readGroup string
	batches   int
	last      *sharedCensus
}

type sharedCensus struct {
	census
	// ready is closed once census is set.
	ready chan struct{}
}

// Turn is a batch's place in a Run. The zero Turn is that of a batch by itself.
type Turn struct {
	// own is nil unless the batch is surveyed.
	before, own *sharedCensus
}

// Next must be called for the batches in their order, and each Turn must be used.
func (r *Run) Next(readGroup string) Turn {
	if readGroup != r.readGroup {
		*r = Run{readGroup: readGroup}
	}
	turn := Turn{before: r.last}
	if r.batches++; r.batches <= surveyedBatches {
		turn.own = &sharedCensus{ready: make(chan struct{})}
		r.last = turn.own
	}
	return turn
}

// share returns the census of this batch, if it is surveyed, and of those before it.
func (t Turn) share(survey func() census) (c census) {
	if t.own != nil {
		defer func() {
			t.own.census = c
			close(t.own.ready)
		}()
	}
	if t.own != nil || t.before == nil {
		c = survey()
	}
	if t.before == nil {
		return c
	}
	<-t.before.ready
	earlier := t.before.census
	sum := census{c.reads + earlier.reads, c.inEndZone + earlier.inEndZone, slices.Clone(earlier.hits)}
	for i := range min(len(c.hits), len(sum.hits)) {
		sum.hits[i] += c.hits[i]
	}
	return sum
}
