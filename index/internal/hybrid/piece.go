package hybrid

import (
	"encoding/binary"
	"math/bits"
)

// A tag describes a piece: its form in the top two bits, its background bit below them,
// and its size in bytes in the low five.
type tag uint8

const (
	// exceptions lists the positions of the bits that differ from the background.
	exceptions tag = 0 << 6
	// changes lists the positions of the bits that differ from the one before, the first from the background.
	changes tag = 1 << 6
	// islands has a mask of the bytes that are not all background, then those bytes.
	islands tag = 2 << 6
	// edges has a mask of the bytes that hold a change, then those bytes.
	edges tag = 3 << 6
	// plain is the 32 bytes as they are. No other piece is large enough to need this tag.
	plain tag = 0xff

	formMask      = 3 << 6
	backgroundBit = 5
	sizeMask      = 31
	maskBytes     = 4

	eachByte = 0x0101010101010101
	highBits = 0x8080808080808080
)

func (t tag) background() uint64 { return uint64(t) >> backgroundBit & 1 }

func (t tag) size() uint64 {
	if t == plain {
		return pieceBytes
	}
	return uint64(t & sizeMask)
}

// nonZeroBytes sets the top bit of each byte of word that is not zero, and no other.
func nonZeroBytes(word uint64) uint64 {
	return (word&^highBits + (highBits - eachByte) | word) & highBits
}

// rank returns the ones before bit i of the piece that code starts with, and that bit.
func (t tag) rank(code *[streamPadding]byte, i uint64) (ones, bit uint64) {
	switch {
	case t == plain:
		return rankPlain((*[pieceBytes]byte)(code[:]), i)
	case t >= islands:
		return t.rankMasked(code, i)
	case t >= changes:
		for _, at := range code[:t&sizeMask] {
			if uint64(at) > i {
				break
			}
			ones += (i - uint64(at)) * (1 - 2*bit)
			bit ^= 1
		}
	default:
		for _, at := range code[:t&sizeMask] {
			ones += (uint64(at) - i) >> 63
			bit |= (uint64(at) ^ i - 1) >> 63
		}
	}
	if t.background() == 1 {
		return i - ones, bit ^ 1
	}
	return ones, bit
}

func rankPlain(code *[pieceBytes]byte, i uint64) (ones, bit uint64) {
	count := func(at int) uint64 { return uint64(bits.OnesCount64(binary.LittleEndian.Uint64(code[at:]))) }
	number := i / 64 % pieceWords
	word := binary.LittleEndian.Uint64(code[8*number:])
	before := (count(0) | count(8)<<8 | count(16)<<16) * 0x01010100 >> (8 * number) & 0xff
	return before + uint64(bits.OnesCount64(word&(1<<(i%64)-1))), word >> (i % 64) & 1
}

func (t tag) rankMasked(code *[streamPadding]byte, i uint64) (ones, bit uint64) {
	mask, stored := uint64(binary.LittleEndian.Uint32(code[:])), (*[pieceBytes]byte)(code[maskBytes:])
	// full flags the bytes that were left out and are all ones.
	full := -t.background()
	if t >= edges {
		for left, n := mask, 0; left != 0; left, n = left&(left-1), n+1 {
			above := -(left & -left)
			full = full&^above | -uint64(stored[n]>>7)&above
		}
	}
	full &^= mask
	below, isStored, isFull := uint64(1)<<(i/8)-1, mask>>(i/8)&1, full>>(i/8)&1
	ones, bit = rankPlain(stored, 8*uint64(bits.OnesCount64(mask&below))+i%8*isStored)
	return ones + 8*uint64(bits.OnesCount64(full&below)) + i%8*isFull, bit&isStored | isFull
}

// sound reports whether code starts with a well-formed piece.
func (t tag) sound(code *[streamPadding]byte) bool {
	switch {
	case t == plain:
		return true
	case t >= islands:
		return t.size() == maskBytes+uint64(bits.OnesCount32(binary.LittleEndian.Uint32(code[:])))
	}
	for n := uint64(1); n < t.size(); n++ {
		if code[n] <= code[n-1] {
			return false
		}
	}
	return true
}
