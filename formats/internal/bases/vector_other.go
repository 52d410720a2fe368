//go:build !(amd64 || arm64) || purego

package bases

import "encoding/binary"

// A machine word stands in for a vector. As there, the last step overlaps the one before.
const (
	wordBytes = 8
	eachByte  = 0x0101010101010101
	byteTops  = 0x80 * eachByte
)

func vectorFor(src []byte) bool { return len(src) >= wordBytes }

func (t *table) ofWord(w *[wordBytes]byte) uint64 {
	return uint64(t.whole[w[0]]) | uint64(t.whole[w[1]])<<8 | uint64(t.whole[w[2]])<<16 | uint64(t.whole[w[3]])<<24 |
		uint64(t.whole[w[4]])<<32 | uint64(t.whole[w[5]])<<40 | uint64(t.whole[w[6]])<<48 | uint64(t.whole[w[7]])<<56
}

func translateVector(dst, src []byte, t *table) {
	for at := 0; at < len(src); at += wordBytes {
		at := min(at, len(src)-wordBytes)
		binary.LittleEndian.PutUint64(dst[at:], t.ofWord((*[wordBytes]byte)(src[at:])))
	}
}

func translateReversedVector(dst, src []byte, t *table) {
	for at := 0; at < len(src); at += wordBytes {
		at := min(at, len(src)-wordBytes)
		binary.BigEndian.PutUint64(dst[len(src)-wordBytes-at:], t.ofWord((*[wordBytes]byte)(src[at:])))
	}
}

func reverseVector(dst, src []byte) {
	for at := 0; at < len(src); at += wordBytes {
		at := min(at, len(src)-wordBytes)
		binary.BigEndian.PutUint64(dst[len(src)-wordBytes-at:], binary.LittleEndian.Uint64(src[at:]))
	}
}

func packVector(dst, src []byte, t *table) {
	for i := 1; i < len(src); i += 2 {
		dst[i>>1] = t.whole[src[i-1]]<<4 | t.whole[src[i]]
	}
}

func phredVector(dst, src []byte) {
	for at := 0; at < len(src); at += wordBytes {
		at := min(at, len(src)-wordBytes)
		word := binary.LittleEndian.Uint64(src[at:])
		// With its top bit set, no byte borrows from the next.
		binary.LittleEndian.PutUint64(dst[at:], (word|byteTops-PhredOffset*eachByte)^(^word&byteTops))
	}
}

func scoreVector(qual []byte) int {
	const evenBytes = 0x00ff00ff00ff00ff
	var sum, bad uint64
	for ; len(qual) >= wordBytes; qual = qual[wordBytes:] {
		word := binary.LittleEndian.Uint64(qual)
		values := word - PhredOffset*eachByte
		bad |= word | values | (word + (0x7f-'~')*eachByte)
		scored := (values + (0x80-minScoredQuality)*eachByte) & byteTops
		values &= scored - scored>>7
		sum += (values&evenBytes + values>>8&evenBytes) * 0x0001000100010001 >> 48
	}
	rest := scorePlain(qual)
	if bad&byteTops != 0 || rest < 0 {
		return -1
	}
	return int(sum) + rest
}
