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

// On returns the conversion of one of a read's strands. That of a hit's strand is the change as the
// reference's forward strand sees it.
func (c Conversion) On(strand Strand) Conversion {
	if strand == Reverse {
		return c.Opposite()
	}
	return c
}

// TreatedStrand returns the strand of a converted read that has T for C.
func (c Conversion) TreatedStrand() Strand { return Strand(c >> 1) }

// Merge makes the two bases of the conversion alike, so that methylation changes no match.
func (c Conversion) Merge(planes []Planes) {
	for i := 0; c != Unconverted && i < len(planes); i++ {
		p := &planes[i]
		if c == CToT {
			p[C], p[T] = p[C]|p[T], p[C]|p[T]
		} else {
			p[G], p[A] = p[G]|p[A], p[G]|p[A]
		}
	}
}

// AppendApplied appends letters with the conversion complete, as if none were methylated.
func (c Conversion) AppendApplied(dst, letters []byte) []byte {
	from, to := " CG"[c], " TA"[c]
	for _, letter := range letters {
		if letter == from {
			letter = to
		}
		dst = append(dst, letter)
	}
	return dst
}

// SeededStrands returns the range of the strands that seeds are taken from. The converted index
// holds both strands of the reference, so the treated one is enough for each conversion.
func (r *Read) SeededStrands() (first, end Strand) {
	if r.Conversion == Unconverted && r.Strands != BothStrands {
		return Strand(r.Strands - OnlyForward), Strand(r.Strands)
	}
	if r.Conversion == Unconverted || r.EitherConversion {
		return Forward, Reverse + 1
	}
	return r.Conversion.TreatedStrand(), r.Conversion.TreatedStrand() + 1
}

// SeedConversion returns the conversion that a seed on one of those strands stands for.
func (r *Read) SeedConversion(strand Strand) Conversion {
	if r.Conversion == Unconverted {
		return Unconverted
	}
	return CToT.On(strand)
}

// Detach gives a read Planes of its own, so that they can be widened while Sequenced stays as it is.
func (b *Batch) Detach(r *Read) {
	for strand, planes := range r.Sequenced {
		first := len(b.planes)
		b.planes = append(b.planes, planes...)
		r.Planes[strand] = slices.Clip(b.planes[first:])
	}
}

// Convert gives a read a conversion. If either is set, it may have the opposite instead.
func (b *Batch) Convert(r *Read, conversion Conversion, either bool) {
	b.Detach(r)
	r.EitherConversion = either
	r.convert(conversion)
}

// View makes Planes those of the read under a conversion that it may have.
func (r *Read) View(conversion Conversion) {
	if conversion != r.Conversion {
		r.convert(conversion)
	}
}

func (r *Read) convert(conversion Conversion) {
	r.Conversion = conversion
	for strand := range Strand(2) {
		copy(r.Planes[strand], r.Sequenced[strand])
		conversion.On(strand).Merge(r.Planes[strand])
	}
}

// CytosinesOnThymines returns which of 64 bases of a strand, from offset on, are C where the text can only be T.
// On the strand that was not treated, that is G on A.
func (r *Read) CytosinesOnThymines(strand Strand, offset int, text *Planes) uint64 {
	bases := At(r.Sequenced[strand], offset)
	if r.Conversion.On(strand) == CToT {
		return bases[C] & text[T] &^ text[C]
	}
	return bases[G] & text[A] &^ text[G]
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
