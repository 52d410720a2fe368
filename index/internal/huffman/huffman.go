// Package huffman makes length-limited prefix codes for up to 256 symbols.
//
// The compact layout derives its trees from stored counts, so the way ties are broken here is
// part of the file format.
package huffman

import (
	"math/bits"
	"slices"
)

// MaxLength is the longest code, in bits.
const MaxLength = 15

// Code holds a code's bits, the first one lowest, under a single one that marks its length.
// Zero is no code, and one is the empty code of a lone symbol.
type Code uint16

// Len returns the number of bits.
func (c Code) Len() int { return bits.Len16(uint16(c)) - 1 }

// Assign gives a code of at most limit bits to each symbol with a weight, and zero to the others.
// The codes are complete: every long enough string of bits starts with one. 2^limit must cover the symbols.
func Assign(codes []Code, weights []int64, limit int) {
	var keyRoom [256]int64
	keys := keyRoom[:0]
	for symbol, weight := range weights {
		if weight > 0 {
			keys = append(keys, weight<<8|int64(symbol))
		}
	}
	slices.Sort(keys)

	// Raising the lightest weights flattens the bottom of the tree and leaves the top alone.
	var lengths [256]uint8
	for floor := int64(1); depths(&lengths, keys, floor) > limit; {
		floor *= 2
	}
	clear(codes)
	for _, key := range keys {
		codes[key&0xff] = 1
	}
	numberCanonically(codes, &lengths)
}

// depths runs Huffman's merging on two queues and returns the depth of the deepest leaf.
func depths(lengths *[256]uint8, keys []int64, floor int64) (deepest int) {
	leaves := len(keys)
	var weight [511]int64
	var parent [511]uint16
	for i, key := range keys {
		weight[i] = max(key>>8, floor)
	}
	leaf, inner := 0, leaves
	for next := leaves; next < 2*leaves-1; next++ {
		for range 2 {
			queue := &inner
			if leaf < leaves && (inner == next || weight[leaf] <= weight[inner]) {
				queue = &leaf
			}
			weight[next] += weight[*queue]
			parent[*queue] = uint16(next)
			*queue++
		}
	}
	var depth [511]uint8
	for node := 2*leaves - 3; node >= 0; node-- {
		depth[node] = depth[parent[node]] + 1
	}
	for i, key := range keys {
		lengths[key&0xff] = depth[i]
		deepest = max(deepest, int(depth[i]))
	}
	return deepest
}

// numberCanonically numbers the non-zero codes in order of length, then of symbol.
func numberCanonically(codes []Code, lengths *[256]uint8) {
	var count, next [MaxLength + 1]uint16
	for _, length := range lengths[:len(codes)] {
		count[length]++
	}
	for length := 2; length <= MaxLength; length++ {
		next[length] = (next[length-1] + count[length-1]) << 1
	}
	for symbol := range codes {
		if length := lengths[symbol]; length > 0 {
			codes[symbol] = Code(1<<length | bits.Reverse16(next[length])>>(16-length))
			next[length]++
		}
	}
}
