// Package seq holds reads and reference text as bit planes, 64 bases a word.
package seq

import (
	"iter"
	"math/bits"
	"slices"
)

// Planes holds 64 positions: bit i of plane b is set when position i may be base b.
// An unknown position sets no plane.
type Planes = [4]uint64

// Words returns the Planes that n positions need, with the spare one that At reads.
func Words(n int) int { return n>>6 + 2 }

// At returns the 64 positions from offset on.
func At(planes []Planes, offset int) Planes {
	a, b, shift := &planes[offset>>6], &planes[offset>>6+1], uint(offset)&63
	back := ^shift & 63
	return Planes{
		a[0]>>shift | b[0]<<1<<back, a[1]>>shift | b[1]<<1<<back,
		a[2]>>shift | b[2]<<1<<back, a[3]>>shift | b[3]<<1<<back,
	}
}

// Compatible returns the positions at which a and b may be the same base.
func Compatible(a, b *Planes) uint64 { return a[0]&b[0] | a[1]&b[1] | a[2]&b[2] | a[3]&b[3] }

// Known returns the positions that are not N.
func Known(p *Planes) uint64 { return p[0] | p[1] | p[2] | p[3] }

// Ambiguous returns the positions that stand for more than one base.
func Ambiguous(p *Planes) uint64 { return p[0]&p[1] | p[2]&p[3] | (p[0]|p[1])&(p[2]|p[3]) }

// ForgetCodes turns every ambiguity code into N.
func ForgetCodes(planes []Planes) {
	for i := range planes {
		p := &planes[i]
		codes := Ambiguous(p)
		p[0], p[1], p[2], p[3] = p[0]&^codes, p[1]&^codes, p[2]&^codes, p[3]&^codes
	}
}

// letters gives the IUPAC letter of each set of bases.
const letters = "NACMGRSVTWYHKDBN"

// Alleles returns the bases that position i may be, with A, C, G and T as bits 0 to 3.
func Alleles(planes []Planes, i int) uint8 {
	p, bit := &planes[i>>6], uint(i)&63
	return uint8(p[0]>>bit&1 | p[1]>>bit&1<<1 | p[2]>>bit&1<<2 | p[3]>>bit&1<<3)
}

// Letter returns the IUPAC letter of position i.
func Letter(planes []Planes, i int) byte { return letters[Alleles(planes, i)&15] }

// LowBits returns a mask of the first n positions of a word; n may exceed 64.
func LowBits(n int) uint64 { return 1<<uint(n) - 1 }

// Unpack returns n positions from offset on in dst, a byte each as package dp reads them:
// bit 0 says that the position is known and bits 1 to 4 are its alleles.
func Unpack(dst []byte, planes []Planes, offset, n int) []byte {
	words := (n + 63) >> 6
	dst = slices.Grow(dst[:0], 64*words)[:64*words]
	if n > 0 {
		unpack(dst, planes[offset>>6:][:words+1], offset&63)
	}
	return dst[:n]
}

// Mask has a bit for each position of a sequence.
type Mask []uint64

// Cleared returns an empty mask for n positions, in the space of m.
func (m Mask) Cleared(n int) Mask {
	m = slices.Grow(m[:0], Words(n))[:Words(n)]
	clear(m)
	return m
}

// Has reports whether position i is set.
func (m Mask) Has(i int) bool { return m[i>>6]>>(uint(i)&63)&1 != 0 }

// Or sets the positions that word has, counted from offset.
func (m Mask) Or(offset int, word uint64) {
	shift := uint(offset) & 63
	m[offset>>6] |= word << shift
	m[offset>>6+1] |= word >> 1 >> (^shift & 63)
}

// Fill sets the positions [from, to).
func (m Mask) Fill(from, to int) {
	for ; from < to; from += 64 {
		m.Or(from, LowBits(to-from))
	}
}

// Count returns the number of set positions in [from, to).
func (m Mask) Count(from, to int) (n int) {
	for ; from < to; from = from | 63 + 1 {
		n += bits.OnesCount64(m[from>>6] >> (uint(from) & 63) & LowBits(to-from))
	}
	return n
}

// Next returns the first set position in [from, to), or to.
func (m Mask) Next(from, to int) int {
	for from < to {
		if word := m[from>>6] >> (uint(from) & 63); word != 0 {
			return min(from+bits.TrailingZeros64(word), to)
		}
		from = from | 63 + 1
	}
	return to
}

// Previous returns the last set position in [from, to), or from-1.
func (m Mask) Previous(from, to int) int {
	for to > from {
		if word := m[(to-1)>>6] << (uint(-to) & 63); word != 0 {
			return max(to-1-bits.LeadingZeros64(word), from-1)
		}
		to = (to - 1) &^ 63
	}
	return from - 1
}

// Mismatches yields the offsets at which n positions of a, from i on, cannot be those of b from j on.
// With each it says whether both are known.
func Mismatches(a []Planes, i int, b []Planes, j, n int) iter.Seq2[int, bool] {
	return func(yield func(int, bool) bool) {
		for done := 0; done < n; done += 64 {
			x, y := At(a, i+done), At(b, j+done)
			for bad := ^Compatible(&x, &y) & LowBits(n-done); bad != 0; bad &= bad - 1 {
				if !yield(done+bits.TrailingZeros64(bad), Known(&x)&Known(&y)&bad&-bad != 0) {
					return
				}
			}
		}
	}
}
