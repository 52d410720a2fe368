package bam

import (
	"errors"
	"fmt"
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/internal/bases"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	missingQuality = 0xff
	highestQuality = '~' - bases.PhredOffset
	// baseLetters gives the letter of each base code, which has one bit for each of A, C, G and T.
	// The code 0 means "as in the reference", which is not at hand.
	baseLetters = "NACMGRSVTWYHKDBN"
)

var basePairs = func() (pairs [256]uint16) {
	for b := range pairs {
		pairs[b] = uint16(baseLetters[b>>4]) | uint16(baseLetters[b&15])<<8
	}
	return pairs
}()

// Decode undoes [AppendRecord], and checks that the bytes start with a well-formed record. It reuses the memory of
// into, and shares none with r. Goroutines may call it side by side on the parts of one file.
func (r Record) Decode(into *sam.Record) error {
	if len(r) < fixedSize || le.Uint32(r) < fixedSize-4 || int64(le.Uint32(r))+4 > int64(len(r)) {
		return errors.New("the record is too short")
	}
	r = r[:r.Size()]
	number := func(at int) int64 { return int64(int32(le.Uint32(r[at:]))) }
	length := int64(le.Uint32(r[atSeqLength:]))
	cigarAt := fixedSize + int64(r[atNameLength])
	seqAt := cigarAt + 4*int64(le.Uint16(r[atCigarLength:]))
	qualAt := seqAt + (length+1)/2
	auxAt := qualAt + length
	if auxAt > int64(len(r)) || cigarAt == fixedSize || r[cigarAt-1] != 0 {
		return errors.New("the record's lengths do not add up")
	}
	into.Name = append(into.Name[:0], r[fixedSize:cigarAt-1]...)
	into.Flags, into.MapQ, into.Ref, into.Pos = r.Flags(), r[atMapQ], r.Ref(), r.Pos()
	into.MateRef, into.MatePos, into.TemplateLength = int(number(atMateRef)), number(atMatePos), number(atTemplateLength)
	into.Cigar = appendCigar(into.Cigar[:0], r[cigarAt:seqAt])
	into.Seq = appendLetters(into.Seq[:0], r[seqAt:qualAt])[:length]
	into.Qual = into.Qual[:0]
	if length > 0 && r[qualAt] != missingQuality {
		into.Qual = slices.Grow(into.Qual, int(length))[:length]
		if !toQualityLetters(into.Qual, r[qualAt:auxAt]) {
			return fmt.Errorf("a quality is over %d", highestQuality)
		}
	}
	return decodeFields(into, r[auxAt:])
}

func appendCigar(cigar hts.Cigar, packed []byte) hts.Cigar {
	for ; len(packed) >= 4; packed = packed[4:] {
		cigar = append(cigar, hts.CigarOp(le.Uint32(packed)))
	}
	return cigar
}

func appendLetters(dst, packed []byte) []byte {
	dst = slices.Grow(dst, 2*len(packed))
	out, end := dst[len(dst):][:2*len(packed)], len(dst)+2*len(packed)
	for ; len(packed) >= 4 && len(out) >= 8; packed, out = packed[4:], out[8:] {
		low := uint64(basePairs[packed[0]]) | uint64(basePairs[packed[1]])<<16
		le.PutUint64(out, low|uint64(basePairs[packed[2]])<<32|uint64(basePairs[packed[3]])<<48)
	}
	for i, pair := range packed {
		le.PutUint16(out[2*i:], basePairs[pair])
	}
	return dst[:end]
}

// toQualityLetters reports whether every value has a letter.
func toQualityLetters(letters, values []byte) bool {
	const ones = 0x0101010101010101
	var over uint64
	for ; len(values) >= 8; letters, values = letters[8:], values[8:] {
		word := le.Uint64(values)
		over |= word | (word + (127-highestQuality)*ones)
		le.PutUint64(letters, word+bases.PhredOffset*ones)
	}
	for i, value := range values {
		over |= uint64(value | (value + 127 - highestQuality))
		letters[i] = value + bases.PhredOffset
	}
	return over&(0x80*ones) == 0
}

// decodeFields checks and copies the optional fields. A long CIGAR comes out of its CG field.
func decodeFields(into *sam.Record, aux []byte) error {
	const longCigarStart = "CGBI"
	cigar := into.Cigar
	isStandIn := len(cigar) == 2 && cigar[0].Type() == hts.CigarSoftClipped && cigar[0].Len() == len(into.Seq) && cigar[1].Type() == hts.CigarSkipped
	into.Aux = into.Aux[:0]
	for rest := aux; len(rest) > 0; {
		field, after, err := sam.CutField(rest)
		if err != nil {
			return err
		}
		if isStandIn && string(field[:len(longCigarStart)]) == longCigarStart {
			into.Cigar = appendCigar(cigar[:0], field[len(longCigarStart)+4:])
			into.Aux, aux, isStandIn = append(into.Aux, aux[:len(aux)-len(rest)]...), after, false
		}
		rest = after
	}
	into.Aux = append(into.Aux, aux...)
	return nil
}
