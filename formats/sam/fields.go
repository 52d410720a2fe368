package sam

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/internal/decimal"
)

var le = binary.LittleEndian

// numberSize gives the bytes of each numeric type of optional field, and 0 for other letters.
var numberSize = [256]uint8{'c': 1, 'C': 1, 's': 2, 'S': 2, 'i': 4, 'I': 4, 'f': 4}

// AppendInt appends an integer field in BAM encoding, in the smallest type that holds it.
// A value beyond the range of the types is written as the nearest one within it.
func AppendInt(aux []byte, tag hts.Tag, value int) []byte {
	if uint(value) <= math.MaxUint8 {
		return append(aux, tag[0], tag[1], 'C', byte(value))
	}
	return appendWideInt(aux, tag, int64(value))
}

func appendWideInt(aux []byte, tag hts.Tag, value int64) []byte {
	switch {
	case uint64(value) <= math.MaxUint8:
		return append(aux, tag[0], tag[1], 'C', byte(value))
	case value > math.MaxUint16:
		return le.AppendUint32(append(aux, tag[0], tag[1], 'I'), uint32(min(value, math.MaxUint32)))
	case value > 0:
		return append(aux, tag[0], tag[1], 'S', byte(value), byte(value>>8))
	case value >= math.MinInt8:
		return append(aux, tag[0], tag[1], 'c', byte(value))
	case value >= math.MinInt16:
		return append(aux, tag[0], tag[1], 's', byte(value), byte(value>>8))
	}
	return le.AppendUint32(append(aux, tag[0], tag[1], 'i'), uint32(max(value, math.MinInt32)))
}

// AppendString appends a Z field in BAM encoding. A byte that such a field cannot hold, such as a
// tab, is spelled out as \xNN.
func AppendString(aux []byte, tag hts.Tag, value []byte) []byte {
	aux = append(aux, tag[0], tag[1], 'Z')
	for _, b := range value {
		if isPrintable(b) {
			aux = append(aux, b)
		} else {
			aux = fmt.Appendf(aux, `\x%02x`, b)
		}
	}
	return append(aux, 0)
}

func isPrintable(b byte) bool { return b >= ' ' && b <= '~' }

func isTag(first, second byte) bool {
	isLetter := func(b byte) bool { return b|0x20 >= 'a' && b|0x20 <= 'z' }
	return isLetter(first) && (isLetter(second) || second >= '0' && second <= '9')
}

// CutField splits the first optional field off aux, which is in BAM encoding. The field has its
// tag in bytes 0 and 1 and its type in byte 2. Only the text of a Z field goes unchecked.
func CutField(aux []byte) (field, rest []byte, err error) {
	size := 0
	if len(aux) > 3 && isTag(aux[0], aux[1]) {
		size = valueSize(aux[2], aux[3:])
	}
	if size == 0 || 3+size > len(aux) {
		return nil, nil, fmt.Errorf("optional field %q is malformed or cut short", aux[:min(len(aux), 3)])
	}
	return aux[:3+size], aux[3+size:], nil
}

// valueSize returns 0 for a malformed value.
func valueSize(kind byte, value []byte) int {
	switch kind {
	case 'A':
		if value[0] != ' ' && isPrintable(value[0]) {
			return 1
		}
	case 'Z':
		return bytes.IndexByte(value, 0) + 1
	case 'H':
		if n := bytes.IndexByte(value, 0); n >= 0 && isHex(value[:n]) {
			return n + 1
		}
	case 'B':
		if len(value) >= 5 && numberSize[value[0]] > 0 {
			// Any size beyond the value's is as good as another, and this one fits an int of 32 bits.
			return 5 + int(min(int64(numberSize[value[0]])*int64(le.Uint32(value[1:])), int64(len(value))))
		}
	}
	return int(numberSize[kind])
}

func isHex(text []byte) bool {
	return len(text)%2 == 0 && len(bytes.TrimLeft(text, "0123456789ABCDEF")) == 0
}

// AppendAuxText appends well-formed optional fields in BAM encoding as SAM text, each after a tab.
func AppendAuxText(dst, aux []byte) []byte {
	// The cases are what nearly all of an alignment's own fields come to. Each writes less than usualBytes.
	const usualBytes = labelBytes + decimal.Room
	for len(aux) > 3 {
		at := len(dst)
		if cap(dst)-at < usualBytes {
			dst = slices.Grow(dst, usualBytes)
		}
		out := (*[usualBytes]byte)(dst[at:cap(dst)])
		value := (*[decimal.Room]byte)(out[labelBytes:])
		var size int
		le.PutUint64(out[:], label(aux, 'i'))
		switch {
		case aux[2] == 'C':
			size, aux = decimal.PutByte(value, aux[3]), aux[4:]
		case aux[2] == 'S':
			size, aux = decimal.Put(value, int64(le.Uint16(aux[3:]))), aux[5:]
		case aux[2] == 'Z' && len(aux) >= 3+16 && zeroBytes(le.Uint64(aux[3:]))|zeroBytes(le.Uint64(aux[3+8:])) != 0:
			size = bits.TrailingZeros64(zeroBytes(le.Uint64(aux[3:]))) / 8
			size += bits.TrailingZeros64(zeroBytes(le.Uint64(aux[3+8:]))) / 8 * (size / 8)
			out[labelBytes-2], *(*[16]byte)(value[:]), aux = 'Z', [16]byte(aux[3:]), aux[3+size+1:]
		case aux[2] == 'Z' && len(aux) >= 3+8 && zeroBytes(le.Uint64(aux[3:])) != 0:
			size = bits.TrailingZeros64(zeroBytes(le.Uint64(aux[3:]))) / 8
			out[labelBytes-2], *(*[8]byte)(value[:]), aux = 'Z', [8]byte(aux[3:]), aux[3+size+1:]
		default:
			dst, aux = appendFieldText(dst, aux)
			continue
		}
		dst = dst[:at+labelBytes+size]
	}
	return dst
}

// zeroBytes has its lowest set bit in the first byte of word that is zero.
func zeroBytes(word uint64) uint64 { return (word - eachByte) &^ word & (0x80 * eachByte) }

const eachByte = 0x0101010101010101

const labelBytes = len("\tNM:i:")

// label returns the text that comes before a field's value.
func label(field []byte, kind byte) uint64 {
	return uint64(le.Uint16(field))<<8 | uint64(kind)<<32 | ('\t' | ':'<<24 | ':'<<40)
}

func appendLabel(dst, field []byte, kind byte) []byte {
	return le.AppendUint64(dst, label(field, kind))[:len(dst)+labelBytes]
}

func appendFieldText(dst, aux []byte) (text, rest []byte) {
	switch kind, value := aux[2], aux[3:]; kind {
	case 'Z', 'H':
		n := bytes.IndexByte(value, 0)
		return append(appendLabel(dst, aux, kind), value[:n]...), value[n+1:]
	case 'A':
		return append(appendLabel(dst, aux, kind), value[0]), value[1:]
	case 'B':
		dst, rest = append(appendLabel(dst, aux, kind), value[0]), value[5:]
		for range le.Uint32(value[1:]) {
			dst, rest = appendNumber(append(dst, ','), value[0], rest), rest[numberSize[value[0]]:]
		}
		return dst, rest
	case 'f':
		return appendNumber(appendLabel(dst, aux, kind), kind, value), value[numberSize[kind]:]
	default:
		return appendNumber(appendLabel(dst, aux, 'i'), kind, value), value[numberSize[kind]:]
	}
}

func appendNumber(dst []byte, kind byte, value []byte) []byte {
	if kind == 'f' {
		return strconv.AppendFloat(dst, float64(math.Float32frombits(le.Uint32(value))), 'g', -1, 32)
	}
	n, _ := integer(kind, value)
	return decimal.Append(dst, n)
}

func integer(kind byte, value []byte) (int64, bool) {
	switch kind {
	case 'c':
		return int64(int8(value[0])), true
	case 'C':
		return int64(value[0]), true
	case 's':
		return int64(int16(le.Uint16(value))), true
	case 'S':
		return int64(le.Uint16(value)), true
	case 'i':
		return int64(int32(le.Uint32(value))), true
	case 'I':
		return int64(le.Uint32(value)), true
	}
	return 0, false
}

// Int returns the value of the record's integer field with the given tag, if it has one.
func (r *Record) Int(tag hts.Tag) (int, bool) {
	field := findField(r.Aux, tag)
	if field == nil {
		return 0, false
	}
	n, ok := integer(field[2], field[3:])
	return int(n), ok
}

// Text returns the value of the record's Z field with the given tag, or nil.
func (r *Record) Text(tag hts.Tag) []byte {
	if field := findField(r.Aux, tag); field != nil && field[2] == 'Z' {
		return field[3 : len(field)-1]
	}
	return nil
}

func findField(aux []byte, tag hts.Tag) []byte {
	for len(aux) > 0 {
		field, rest, err := CutField(aux)
		if err != nil || hts.Tag(field) == tag {
			return field
		}
		aux = rest
	}
	return nil
}
