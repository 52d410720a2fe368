package dp

import (
	"bytes"
	"slices"
	"unsafe"
)

// filled returns n scores, a multiple of lanes, in the space of dst.
func filled(dst []int16, n int, score int16) []int16 {
	dst = slices.Grow(dst[:0], n)[:n]
	word := eachLane * uint64(uint16(score))
	for rest := dst; len(rest) >= lanes; rest = rest[lanes:] {
		words := (*[lanes / wordLanes]uint64)(unsafe.Pointer(&rest[0]))
		words[0], words[1], words[2], words[3] = word, word, word, word
	}
	return dst
}

// indexOf is slices.Index by way of the search for a byte, which is vector code on every processor.
func indexOf(scores []int16, score int16) int {
	raw := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(scores))), 2*len(scores))
	for at := 0; ; at++ {
		skipped := bytes.IndexByte(raw[2*at:], byte(score))
		if skipped < 0 {
			return -1
		}
		at += skipped / 2
		if scores[at] == score {
			return at
		}
	}
}
