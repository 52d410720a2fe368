package seq

import (
	"math/bits"
	"slices"
)

// The planes of the four bases.
const (
	A = iota
	C
	G
	T
)

// Conversion says how bisulfite has changed a read, as it was sequenced.
type Conversion uint8

// A read of the treated strand has T for C, and a read of that strand's complement has A for G.
const (
	Unconverted Conversion = iota
	CToT
	GToA
)

// Opposite returns the conversion of a read's other strand, which is also that of its mate.
func (c Conversion) Opposite() Conversion { return [...]Conversion{Unconverted, GToA, CToT}[c] }

// ConversionOf returns the conversion of one of a read's strands. That of a hit's strand is the change
// as the reference's forward strand sees it.
func (r *Read) ConversionOf(strand Strand) Conversion {
	if strand == Reverse {
		return r.Conversion.Opposite()
	}
	return r.Conversion
}

// TreatedStrand returns the strand of a converted read that has T for C.
func (r *Read) TreatedStrand() Strand { return Strand(r.Conversion >> 1) }

// SeededStrands returns the range of the strands that seeds are taken from. The converted index
// holds both strands of the reference, so one of the read's is enough.
func (r *Read) SeededStrands() (first, end Strand) {
	if r.Conversion == Unconverted {
		return Forward, Reverse + 1
	}
	return r.TreatedStrand(), r.TreatedStrand() + 1
}

// Detach gives a read Planes of its own, so that they can be widened while Sequenced stays as it is.
func (b *Batch) Detach(r *Read) {
	for strand, planes := range r.Sequenced {
		first := len(b.planes)
		b.planes = append(b.planes, planes...)
		r.Planes[strand] = slices.Clip(b.planes[first:])
	}
}

// Convert lets each T of a read's treated strand match C as well.
func (b *Batch) Convert(r *Read, conversion Conversion) {
	b.Detach(r)
	r.Conversion = conversion
	treated, other := r.Planes[r.TreatedStrand()], r.Planes[r.TreatedStrand()^1]
	for i := range treated {
		treated[i][C] |= treated[i][T]
		other[i][G] |= other[i][A]
	}
}

// Allow lets base i of a detached read match another base as well.
func (r *Read) Allow(i int, base uint8) {
	j := r.Length - 1 - i
	r.Planes[Forward][i>>6][base&3] |= 1 << (i & 63)
	r.Planes[Reverse][j>>6][3-base&3] |= 1 << (j & 63)
}

// Retained counts the C of a strand that are not in CpG. Bisulfite leaves few of them.
func (r *Read) Retained(strand Strand) (n int) {
	planes := r.Sequenced[strand]
	for i := range planes[1:] {
		beforeG := planes[i][G]>>1 | planes[i+1][G]<<63
		n += bits.OnesCount64(planes[i][C] &^ planes[i][T] &^ beforeG)
	}
	return n
}
