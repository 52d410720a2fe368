// Package sam writes the headers and records of SAM 1.6 without allocating for each record.
// Flags and CIGARs are those of biogo/hts, which also reads what is written here.
package sam

import (
	"encoding/binary"
	"math"
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/internal/bases"
	"github.com/wavelign/wavelign/formats/internal/decimal"
)

// Record is one alignment line.
type Record struct {
	Name  []byte
	Flags hts.Flags
	// Ref and MateRef index the header's references, or are -1.
	Ref, MateRef int
	// Pos and MatePos are zero-based, or -1.
	Pos, MatePos   int64
	TemplateLength int64
	MapQ           uint8
	Cigar          hts.Cigar
	// Seq and Qual run along the reference. Qual is Phred+33, or empty when unknown.
	Seq, Qual []byte
	// Aux holds well-formed optional fields in BAM encoding.
	Aux []byte
}

// SetBases copies a read's bases and qualities into r's own storage, turned to the strand that
// r.Flags gives. Any byte of seq but an upper-case IUPAC letter becomes N.
func (r *Record) SetBases(seq, qual []byte) {
	r.Seq = slices.Grow(r.Seq[:0], len(seq))[:len(seq)]
	r.Qual = slices.Grow(r.Qual[:0], len(qual))[:len(qual)]
	if r.Flags&hts.Reverse != 0 {
		bases.ReverseComplement(r.Seq, seq)
		bases.Reverse(r.Qual, qual)
	} else {
		bases.Clean(r.Seq, seq)
		copy(r.Qual, qual)
	}
}

// AppendText appends r as a line of SAM whose header lists refs.
func (r *Record) AppendText(dst []byte, refs []Reference) []byte {
	ref, mateRef := referenceName(refs, r.Ref), "="
	if r.MateRef != r.Ref || r.Ref < 0 {
		mateRef = referenceName(refs, r.MateRef)
	}
	// With room for all at once, the columns need only keep count of where they end.
	const columns, operationBytes = 11, 10
	at := len(dst)
	dst = slices.Grow(dst, len(r.Name)+len(ref)+len(mateRef)+operationBytes*len(r.Cigar)+len(r.Seq)+len(r.Qual)+columns*decimal.Room)
	line := dst[:cap(dst)]
	at = putColumn(line, at, r.Name)
	at = putNumber(line, at, int64(r.Flags))
	at = putName(line, at, ref)
	at = putNumber(line, at, r.Pos+1)
	at = putNumber(line, at, int64(r.MapQ))
	at = putTab(line, len(AppendCigar(line[:at], r.Cigar)))
	at = putName(line, at, mateRef)
	at = putNumber(line, at, r.MatePos+1)
	at = putNumber(line, at, r.TemplateLength)
	at = putColumn(line, at, r.Seq)
	at = putColumn(line, at, r.Qual)
	return append(AppendAuxText(line[:at-1], r.Aux), '\n')
}

// These write a column and the tab after it, and return where the next starts.

func putTab(line []byte, at int) int {
	line[at] = '\t'
	return at + 1
}

func putNumber(line []byte, at int, n int64) int {
	return putTab(line, at+decimal.Put((*[decimal.Room]byte)(line[at:]), n))
}

func putColumn(line []byte, at int, text []byte) int {
	line[at] = '*'
	return putTab(line, at+max(copy(line[at:], text), 1))
}

func putName(line []byte, at int, name string) int {
	if len(name) == 1 {
		line[at] = name[0]
		return putTab(line, at+1)
	}
	return putTab(line, at+copy(line[at:], name))
}

func referenceName(refs []Reference, ref int) string {
	if ref < 0 {
		return "*"
	}
	return refs[ref].Name
}

// AppendCigar appends the text of a CIGAR, or * for an empty one.
func AppendCigar(dst []byte, cigar hts.Cigar) []byte {
	if len(cigar) == 0 {
		return append(dst, '*')
	}
	for _, op := range cigar {
		if length := op.Len(); length <= math.MaxUint8 {
			dst = decimal.AppendByte(dst, byte(length))
		} else {
			dst = decimal.Append(dst, int64(length))
		}
		dst = append(dst, "MIDNSHP=XB??????"[op&15])
	}
	return dst
}

// QualityScore sums the Phred+33 qualities of 15 and more, which is how samtools ranks duplicates.
// It returns -1 if qual holds a byte outside ! to ~.
func QualityScore(qual []byte) int { return bases.Score(qual) }

// MaxNameLength is the length of the longest read name that SAM and BAM hold.
const MaxNameLength = 254

// FitsName reports whether a record with this name can be read back: the name is not too long,
// does not start like a header line and holds only the bytes ! to ~.
func FitsName(name []byte) bool {
	if len(name) > MaxNameLength || len(name) > 0 && name[0] == '@' {
		return false
	}
	if len(name) < 8 {
		return !slices.ContainsFunc(name, func(b byte) bool { return b < '!' || b > '~' })
	}
	// A byte below ! borrows, and one above ~ has its top bit set before or after adding 1.
	var outside uint64
	for i := 0; i < len(name); i += 8 {
		word := binary.LittleEndian.Uint64(name[min(i, len(name)-8):])
		outside |= (word - '!'*eachByte) | (word + eachByte) | word
	}
	return outside&(0x80*eachByte) == 0
}
