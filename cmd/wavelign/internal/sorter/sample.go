package sorter

import (
	"cmp"
	"math"
	"slices"
)

const (
	// One item is sampled for about sampleBytes of them. It trades memory for stretches of even size.
	sampleBytes = 128 << 10
	// itemOverhead is what an item takes beside its own bytes while its stretch is sorted.
	itemOverhead = 64

	// A small sort gets small stretches, to keep many threads busy. A large one has many runs, and gets
	// larger stretches so that each takes whole blocks from them.
	minStretchBytes, maxStretchBytes = 1 << 20, 4 << 20
	wantedStretches                  = 4096
)

// position is an item's place in the order.
type position struct{ key, serial uint64 }

// beyondAll is a position that no item may have.
var beyondAll = position{math.MaxUint64, math.MaxUint64}

func (p position) before(other position) bool {
	return p.key < other.key || p.key == other.key && p.serial < other.serial
}

func (p position) compare(other position) int {
	return cmp.Or(cmp.Compare(p.key, other.key), cmp.Compare(p.serial, other.serial))
}

// sample is an item that stands for weight bytes of them.
type sample struct {
	position
	weight int64
}

// isSampled draws an item in proportion to its size, by a hash of its serial number.
func isSampled(serial uint64, size int) bool {
	const odd = 0x9e3779b97f4a7c15
	hash := (serial + 1) * odd
	return int((hash^hash>>32)*odd>>32%sampleBytes) < size+itemOverhead
}

func stretchBytes(samples []sample) int64 {
	var total int64
	for _, s := range samples {
		total += s.weight
	}
	return min(max(total/wantedStretches, minStretchBytes), maxStretchBytes)
}

// cuts divides an order. Stretch n reaches from bounds[n] up to bounds[n+1], and part n has the
// stretches from parts[n] up to parts[n+1].
type cuts struct {
	bounds []position
	parts  []int
}

// cut sorts the samples, and ends a stretch after each size bytes. Every stretch is a part unless
// wholeKeys is set.
func cut(samples []sample, size int64, wholeKeys bool) cuts {
	slices.SortFunc(samples, func(a, b sample) int { return a.compare(b.position) })
	c, filled := cuts{bounds: []position{{}}, parts: []int{0}}, int64(0)
	for _, s := range samples {
		if filled >= size {
			startsPart := !wholeKeys || s.key != c.bounds[len(c.bounds)-1].key
			if startsPart {
				c.parts = append(c.parts, len(c.bounds))
			}
			if startsPart && wholeKeys {
				s.serial = 0
			}
			c.bounds, filled = append(c.bounds, s.position), 0
		}
		filled += s.weight
	}
	return cuts{append(c.bounds, beyondAll), append(c.parts, len(c.bounds))}
}

// stretchOf returns the stretch that holds a position.
func (c *cuts) stretchOf(p position) int {
	first := 0
	for n := len(c.bounds) - 1; n > 1; n -= n / 2 {
		// This is written so that only equal keys, which are rare, take a branch.
		bound, next := &c.bounds[first+n/2], first+n/2
		if p.key == bound.key && p.serial < bound.serial {
			continue
		}
		if p.key >= bound.key {
			first = next
		}
	}
	return first
}
