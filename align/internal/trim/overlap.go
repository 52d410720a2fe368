package trim

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

var le = binary.LittleEndian

var complement = func() (table [256]byte) {
	for i := range table {
		table[i] = 'N'
	}
	table['A'], table['C'], table['G'], table['T'] = 'T', 'G', 'C', 'A'
	return table
}()

// turn fills dst with the other strand of as many letters.
func turn(dst, letters []byte) {
	letters = letters[:len(dst)]
	for i, letter := range letters {
		dst[len(dst)-1-i] = complement[letter]
	}
}

// overlap says that two mates are the two strands of an insert that is shorter than one of them.
// Two copies of a repeat, one under each mate, can look the same.
type overlap struct {
	// first is the first mate's place in the batch.
	first int
	// inserts holds the insert's length in each mate. They differ if one has a gap.
	inserts [2]int
	// errors counts the mismatches that no low quality explains.
	bases, errors, bits int
	// isPeriodic says that the mates also overlap in another way, and mayBeLong that they do so
	// with an insert as long as they are.
	isPeriodic, mayBeLong bool
	hasAdapter            bool
	// fits is false if the mates agree only near one end, which a gap may yet explain.
	fits bool
}

func (o *overlap) isStrong() bool { return o.bits >= sureBits && o.bits >= o.bases*2/3 }

// isClean reports whether the mates agree as two readings of one molecule do.
func (o *overlap) isClean() bool { return o.fits && !o.isPeriodic && o.errors <= 1+o.bases/16 }

// overlaps finds a batch's overlaps.
type overlaps struct {
	// found is in the order of the reads. A periodic pair has several.
	found []overlap
	pairs int

	inserts []int
	turned  []byte
}

const (
	// probeNeed leaves chance one place in 25,000, and misses an overlap only at five errors in 16 bases.
	probeNeed = 12
	// maxInserts bounds the overlaps that are tried for a pair of microsatellites.
	maxInserts = 64
)

func (o *overlaps) find(reads []Read, scanners *[2]scanner) {
	o.found, o.pairs = o.found[:0], 0
	for i := 0; i < len(reads); i++ {
		if reads[i].HasMate {
			o.findInPair(reads[i:i+2], i, scanners)
			o.pairs++
			i++
		}
	}
}

// propose adds the inserts that put a stretch of each mate, from the given offset on, in the other.
func (o *overlaps) propose(pair []Read, scanners *[2]scanner, offsets [2]int) {
	for mate, offset := range offsets {
		if offset < 0 || pair[mate].Keep < offset+probeLength {
			continue
		}
		var p probe
		turn(p[:], pair[mate].Letters[offset:])
		for _, at := range scanners[1-mate].scan(&p, probeNeed) {
			if insert := at + probeLength + offset; len(o.inserts) < maxInserts && !slices.Contains(o.inserts, insert) {
				o.inserts = append(o.inserts, insert)
			}
		}
	}
}

func (o *overlaps) findInPair(pair []Read, first int, scanners *[2]scanner) {
	scanners[0].load(pair[0].Letters)
	scanners[1].load(pair[1].Letters)
	o.inserts = o.inserts[:0]
	if o.propose(pair, scanners, [2]int{}); len(o.inserts) == 0 {
		return
	}
	// In a tandem repeat the mates' 3' ends meet as well, at the true length.
	o.propose(pair, scanners, [2]int{pair[0].Keep - probeLength, pair[1].Keep - probeLength})
	o.turned = slices.Grow(o.turned[:0], pair[1].Keep)[:pair[1].Keep]
	turn(o.turned, pair[1].Letters)
	before, ways, longer := len(o.found), 0, max(len(pair[0].Letters), len(pair[1].Letters))
	for _, insert := range o.inserts {
		found := o.compare(pair, insert)
		if !found.isStrong() {
			continue
		}
		ways++
		if insert < longer {
			found.first, found.fits = first, true
			o.found = append(o.found, found)
		}
	}
	if shortest := slices.Min(o.inserts); ways == 0 && shortest < longer && slices.Max(o.inserts)-shortest <= maxGap {
		o.found = append(o.found, overlap{first: first, inserts: [2]int{shortest, shortest}})
		return
	}
	for i := before; i < len(o.found); i++ {
		o.found[i].isPeriodic, o.found[i].mayBeLong = ways > 1, ways > len(o.found)-before
	}
}

func (o *overlaps) compare(pair []Read, insert int) overlap {
	from, to := max(insert-pair[1].Keep, 0), min(insert, pair[0].Keep)
	if from >= to {
		return overlap{}
	}
	found := overlap{inserts: [2]int{insert, insert}, bases: to - from, bits: matchBits * (to - from)}
	a, b := pair[0].Letters[from:to], o.turned[from+pair[1].Keep-insert:]
	for i := 0; i < len(a) && found.bits > 0; i++ {
		if i+8 <= len(a) {
			same := bits.TrailingZeros64(le.Uint64(a[i:])^le.Uint64(b[i:])) / 8
			i += min(same, 7)
		}
		if a[i] != b[i] || a[i] == 'N' {
			cost := min(pair[0].mismatchBits(from+i), pair[1].mismatchBits(insert-1-from-i))
			found.bits -= matchBits + cost
			if cost == maxMismatchBits {
				found.errors++
			}
		}
	}
	return found
}

// trimToInsert also gives back the insert's last bases where they were taken for a tail of G.
func trimToInsert(pair []Read, inserts [2]int) {
	for mate, insert := range inserts {
		r, other := &pair[mate], pair[1-mate].Letters
		r.Keep = min(r.Keep, insert)
		end, agreeing := min(insert, len(r.Letters)), 0
		for at := max(r.Keep, insert-len(other)); at < end; at++ {
			if r.Letters[at] == complement[other[insert-1-at]] {
				agreeing++
			}
		}
		if 4*agreeing >= 3*(end-r.Keep) {
			r.Keep = end
		}
	}
}
