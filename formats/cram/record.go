package cram

import (
	"bytes"
	"errors"
	"hash/maphash"
	"math/bits"
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// record is a BAM record taken apart.
type record struct {
	// name ends in a zero byte, and bases holds two a byte.
	name, cigar, bases, qualities, aux []byte
	extent
	mateRef, matePos, templateSize int
	// toMate is the distance to the record from which readers derive the mate's fields, or 0.
	toMate int
	flags  hts.Flags
	mapQ   byte
}

func (r *record) has(flags hts.Flags) bool { return r.flags&flags != 0 }

func (r *record) op(i int) hts.CigarOp { return hts.CigarOp(le.Uint32(r.cigar[4*i:])) }

var errMalformed = errors.New("a BAM record is malformed or cut short")

// cut fills r from the first record in data.
func (r *record) cut(data []byte) (rest []byte, err error) {
	const fixedSize = 36
	if len(data) < fixedSize {
		return nil, errMalformed
	}
	number := func(at int) int { return int(int32(le.Uint32(data[at:]))) }
	size, length := 4+number(0), number(20)
	cigar := fixedSize + int(data[12])
	bases := cigar + 4*int(le.Uint16(data[16:]))
	qualities := bases + (length+1)/2
	if length < 0 || qualities+length > size || size > len(data) || cigar < fixedSize+2 || data[cigar-1] != 0 {
		return nil, errMalformed
	}
	r.name, r.cigar, r.bases = data[fixedSize:cigar], data[cigar:bases], data[bases:qualities]
	r.qualities, r.aux = data[qualities:qualities+length], data[qualities+length:size]
	r.ref, r.start, r.mapQ, r.flags = number(4), number(8), data[13], hts.Flags(le.Uint16(data[18:]))
	r.mateRef, r.matePos, r.templateSize, r.toMate = number(24), number(28), number(32), 0
	if len(r.cigar) == 8 && r.op(0) == hts.NewCigarOp(hts.CigarSoftClipped, length) && r.op(1).Type() == hts.CigarSkipped {
		r.restoreLongCigar()
	}
	r.end = r.start
	for i := range len(r.cigar) / 4 {
		if op := r.op(i); op.Type() == hts.CigarMatch || op.Type() == hts.CigarDeletion || op.Type() == hts.CigarSkipped {
			r.end += op.Len()
		}
	}
	r.end = max(r.end, r.start+1)
	return data[size:], nil
}

// restoreLongCigar takes the CIGAR out of the CG field, where BAM keeps one of over 65,535 operations.
func (r *record) restoreLongCigar() {
	for aux := r.aux; len(aux) > 0; {
		field, rest, err := sam.CutField(aux)
		if err != nil {
			return
		}
		if bytes.HasPrefix(field, []byte("CGBI")) {
			r.cigar, r.aux = field[len("CGBI")+4:], slices.Concat(r.aux[:len(r.aux)-len(aux)], rest)
			return
		}
		aux = rest
	}
}

// nameSeed affects only where a name lies in the table, not what is written.
var nameSeed = maphash.MakeSeed()

// linkMates finds the pairs whose mate fields need not be stored.
func (e *Encoder) linkMates() {
	size := 4 << bits.Len(uint(len(e.records)))
	e.byName = slices.Grow(e.byName[:0], size)[:size]
	clear(e.byName)
	for i := range e.records {
		r := &e.records[i]
		if r.flags&(hts.Paired|hts.Secondary|hts.Supplementary) != hts.Paired {
			continue
		}
		slot := int(maphash.Bytes(nameSeed, r.name)) & (size - 1)
		for ; e.byName[slot] != 0; slot = (slot + 1) & (size - 1) {
			at := int(e.byName[slot]) - 1
			if earlier := &e.records[at]; bytes.Equal(earlier.name, r.name) {
				if earlier.toMate == 0 && describes(earlier, r) && describes(r, earlier) {
					earlier.toMate, r.toMate = i-at, at-i
				}
				break
			}
		}
		e.byName[slot] = int32(i + 1)
	}
}

// describes reports whether r's mate fields are what every reader derives from the two records.
func describes(r, mate *record) bool {
	if r.mateRef != mate.ref || r.matePos != mate.start || (r.flags^mate.flags)&(hts.Read1|hts.Read2) != hts.Read1|hts.Read2 ||
		r.has(hts.MateReverse) != mate.has(hts.Reverse) || r.has(hts.MateUnmapped) != mate.has(hts.Unmapped) {
		return false
	}
	// These have no TLEN, but JBrowse's reader would derive one. htslib stores them in full too.
	if r.has(hts.Unmapped|hts.MateUnmapped) || r.ref != mate.ref {
		return false
	}
	// htslib measures between the outer ends and htsjdk between the 5' ends, which is the same for
	// mates that face each other. For mates with one start, the releases of htslib differ in the sign.
	forward, reverse, size := r, mate, r.templateSize
	if r.has(hts.Reverse) {
		forward, reverse, size = mate, r, -size
	}
	return !forward.has(hts.Reverse) && reverse.has(hts.Reverse) && size == reverse.end-forward.start && forward.end <= reverse.end &&
		(forward.start < reverse.start || forward.extent == reverse.extent && forward.has(hts.Read1))
}
