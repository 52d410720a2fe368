// Package decimal writes the integers of text records, faster than strconv for the usual sizes.
package decimal

import (
	"encoding/binary"
	"math/bits"
	"strconv"
)

// Append appends n in decimal. It may overwrite up to 8 spare bytes of dst.
func Append(dst []byte, n int64) []byte {
	if n < 0 && n > -1e9 {
		dst, n = append(dst, '-'), -n
	}
	if uint64(n) >= 1e9 {
		return strconv.AppendInt(dst, n, 10)
	}
	if n < int64(len(small)) {
		return appendEntry(dst, small[n])
	}
	digits := eightDigits(uint64(n) % 1e8)
	zeros := bits.TrailingZeros64(digits) / 8
	if n >= 1e8 {
		dst, zeros = append(dst, byte('0'+n/1e8)), 0
	}
	return binary.LittleEndian.AppendUint64(dst, (digits|0x3030303030303030)>>(8*zeros))[:len(dst)+8-zeros]
}

// AppendByte is Append for a byte, and short enough to be inlined.
func AppendByte(dst []byte, n byte) []byte { return appendEntry(dst, small[n]) }

func appendEntry(dst []byte, entry uint32) []byte {
	return append(dst, byte(entry), byte(entry>>8), byte(entry>>16), byte(entry>>24))[:len(dst)+int(entry>>24)]
}

// small holds a number's letters in the low bytes, and how many they are in the top byte.
var small = func() (table [1000]uint32) {
	for n := range table {
		var entry [4]byte
		entry[3] = byte(copy(entry[:], strconv.Itoa(n)))
		table[n] = binary.LittleEndian.Uint32(entry[:])
	}
	return table
}()

// eightDigits spreads n over the bytes of a word, the first digit lowest, by halving it thrice.
// The multiplications divide each lane by 100 and by 10.
func eightDigits(n uint64) uint64 {
	fours := n/1e4 | n%1e4<<32
	high := fours * 10486 >> 20 & 0x0000007f0000007f
	twos := high | (fours-100*high)<<16
	high = twos * 103 >> 10 & 0x000f000f000f000f
	return high | (twos-10*high)<<8
}
