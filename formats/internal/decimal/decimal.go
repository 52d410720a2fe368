// Package decimal writes the integers of text records, faster than strconv for the usual sizes.
package decimal

import (
	"encoding/binary"
	"slices"
	"strconv"
)

// Room is more bytes than Put writes.
const Room = 24

// Append appends n in decimal. It may overwrite spare bytes of dst.
func Append(dst []byte, n int64) []byte {
	dst = slices.Grow(dst, Room)
	return dst[:len(dst)+Put((*[Room]byte)(dst[len(dst):cap(dst)]), n)]
}

// Put writes n at the start of out, and returns its length. It may overwrite what follows.
func Put(out *[Room]byte, n int64) int {
	// A template's length is negative half of the time, so the sign takes no branch.
	out[0] = '-'
	sign := n >> 63
	at, size := int(sign&1), uint64((n^sign)-sign)
	switch {
	case size < 1e3:
		return putEntry(out, at, small[size])
	case size < 1e6:
		return putEntry(out, putEntry(out, at, small[size/1e3]), padded[size%1e3])
	case size < 1e9:
		at = putEntry(out, putEntry(out, at, small[size/1e6]), padded[size/1e3%1e3])
		return putEntry(out, at, padded[size%1e3])
	}
	return len(strconv.AppendInt(out[:0], n, 10))
}

// PutByte is Put for a byte, and short enough to be inlined.
func PutByte(out *[Room]byte, n byte) int { return putEntry(out, 0, small[n]) }

func putEntry(out *[Room]byte, at int, entry uint32) (end int) {
	binary.LittleEndian.PutUint32(out[at&15:], entry)
	return at + int(entry>>24)
}

// AppendByte is Append for a byte, and short enough to be inlined.
func AppendByte(dst []byte, n byte) []byte { return appendEntry(dst, small[n]) }

func appendEntry(dst []byte, entry uint32) []byte {
	return append(dst, byte(entry), byte(entry>>8), byte(entry>>16), byte(entry>>24))[:len(dst)+int(entry>>24)]
}

// These hold a number's letters in the low bytes, and how many they are in the top byte.
var small, padded = table(1), table(3)

func table(minDigits int) (entries [1000]uint32) {
	for n := range entries {
		digits := strconv.Itoa(1000 + n)[1:]
		for len(digits) > minDigits && digits[0] == '0' {
			digits = digits[1:]
		}
		var entry [4]byte
		entry[3] = byte(copy(entry[:], digits))
		entries[n] = binary.LittleEndian.Uint32(entry[:])
	}
	return entries
}
