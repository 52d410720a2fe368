// Package bam reads and writes BAM files, and writes their BAI and CSI indexes.
//
// Most programs need only [Reader] and [Writer]. The rest lets goroutines decode or encode the parts of one file side by side.
package bam

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/internal/bases"
	"github.com/wavelign/wavelign/formats/sam"
)

var le = binary.LittleEndian

// The offsets of a record's fixed fields.
const (
	atRef            = 4
	atPos            = 8
	atNameLength     = 12
	atMapQ           = 13
	atBin            = 14
	atCigarLength    = 16
	atFlags          = 18
	atSeqLength      = 20
	atMateRef        = 24
	atMatePos        = 28
	atTemplateLength = 32
	fixedSize        = 36
)

// MarshalHeader returns the blocks that come before the first record.
func MarshalHeader(h *sam.Header) ([]byte, error) {
	text, err := h.MarshalText()
	if err != nil {
		return nil, err
	}
	if len(text) > math.MaxInt32 {
		return nil, errors.New("the header is over BAM's limit of 2 GiB; write SAM or PAF")
	}
	dst := append(le.AppendUint32([]byte(magic), uint32(len(text))), text...)
	dst = le.AppendUint32(dst, uint32(len(h.References)))
	for _, ref := range h.References {
		dst = append(le.AppendUint32(dst, uint32(len(ref.Name)+1)), ref.Name...)
		dst = le.AppendUint32(append(dst, 0), uint32(ref.Length))
	}
	return compress(dst), nil
}

// AppendRecord appends r, whose name must pass sam.FitsName. A CIGAR of over 65,535 operations
// goes into a CG field, as the specification has it.
func AppendRecord(dst []byte, r *sam.Record) []byte {
	name, cigar, span := r.Name, r.Cigar, 0
	if len(name) == 0 {
		name = []byte{'*'}
	}
	for _, op := range cigar {
		span += referenceLength(op)
	}
	longCigarSize := 0
	if len(cigar) > math.MaxUint16 {
		longCigarSize = len("CGBI") + 4 + 4*len(cigar)
		cigar = hts.Cigar{hts.NewCigarOp(hts.CigarSoftClipped, len(r.Seq)), hts.NewCigarOp(hts.CigarSkipped, span)}
	}
	packedSize := (len(r.Seq) + 1) / 2
	size := fixedSize + len(name) + 1 + 4*len(cigar) + packedSize + len(r.Seq) + len(r.Aux) + longCigarSize
	dst = slices.Grow(dst, size)[:len(dst)+size]
	out := dst[len(dst)-size:]

	fixed := (*[fixedSize]byte)(out)
	le.PutUint32(fixed[:], uint32(size-4))
	le.PutUint32(fixed[atRef:], uint32(r.Ref))
	le.PutUint32(fixed[atPos:], uint32(r.Pos))
	fixed[atNameLength], fixed[atMapQ] = byte(len(name)+1), r.MapQ
	le.PutUint16(fixed[atBin:], uint16(binOf(r.Pos, r.Pos+int64(max(span, 1)), baiDepth)))
	le.PutUint16(fixed[atCigarLength:], uint16(len(cigar)))
	le.PutUint16(fixed[atFlags:], uint16(r.Flags))
	le.PutUint32(fixed[atSeqLength:], uint32(len(r.Seq)))
	le.PutUint32(fixed[atMateRef:], uint32(r.MateRef))
	le.PutUint32(fixed[atMatePos:], uint32(r.MatePos))
	le.PutUint32(fixed[atTemplateLength:], uint32(r.TemplateLength))

	out = out[fixedSize+copy(out[fixedSize:], name):]
	out[0] = 0
	out = putCigar(out[1:], cigar)
	bases.Pack(out, r.Seq)
	if qual := out[packedSize:][:len(r.Seq)]; len(r.Qual) > 0 {
		bases.Phred(qual, r.Qual)
	} else {
		for i := range qual {
			qual[i] = missingQuality
		}
	}
	out = out[packedSize+len(r.Seq):]
	out = out[copy(out, r.Aux):]
	if longCigarSize > 0 {
		out = out[copy(out, "CGBI"):]
		le.PutUint32(out, uint32(len(r.Cigar)))
		putCigar(out[4:], r.Cigar)
	}
	return dst
}

func putCigar(out []byte, cigar hts.Cigar) (rest []byte) {
	for i, op := range cigar {
		le.PutUint32(out[4*i:], uint32(op))
	}
	return out[4*len(cigar):]
}

func referenceLength(op hts.CigarOp) int {
	const consumers = 1<<hts.CigarMatch | 1<<hts.CigarDeletion | 1<<hts.CigarSkipped | 1<<hts.CigarEqual | 1<<hts.CigarMismatch
	return op.Len() * int(uint(consumers)>>op.Type()&1)
}

// Record is a view of bytes that start with a well-formed record.
type Record []byte

// Size returns the number of bytes that the record takes.
func (r Record) Size() int { return 4 + int(le.Uint32(r)) }

// Ref returns the index of the record's reference, or -1.
func (r Record) Ref() int { return int(int32(le.Uint32(r[atRef:]))) }

// Pos returns the record's zero-based position, or -1.
func (r Record) Pos() int64 { return int64(int32(le.Uint32(r[atPos:]))) }

// End returns the position after the last base that the record covers. An unmapped record covers one.
func (r Record) End() int64 {
	span := 0
	cigar := r[fixedSize+int(r[atNameLength]):]
	for i := range int(le.Uint16(r[atCigarLength:])) {
		span += referenceLength(hts.CigarOp(le.Uint32(cigar[4*i:])))
	}
	return r.Pos() + int64(max(span, 1))
}

// Flags returns the record's flags.
func (r Record) Flags() hts.Flags { return hts.Flags(le.Uint16(r[atFlags:])) }

// SetFlags replaces the record's flags.
func (r Record) SetFlags(flags hts.Flags) { le.PutUint16(r[atFlags:], uint16(flags)) }
