package sais

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"slices"
)

const (
	// mostSubstrings bounds the dictionary, which only pays while it stays in cache.
	mostSubstrings = 1 << 16
	// leastRepeats is how often a substring must occur on average for sorting the distinct ones
	// by comparison to beat inducing.
	leastRepeats = 8
	// inlineBytes is the longest substring that is its own key, with its length in the last byte.
	inlineBytes = 7
)

// dictionary numbers distinct substrings in the order that they are met.
type dictionary struct {
	text []byte
	seed maphash.Seed
	// slots is an open hash table of numbers, counted from 1.
	slots []uint32
	keys  []uint64
	words [][]byte
}

// nameByHashing does the work of nameByInducing in one pass over the text, given the LMS positions
// at the end of sa. It suits small alphabets, where few substrings are distinct; when it finds too
// many, it gives up and returns 0.
func nameByHashing[O Offset](text []byte, starts []O) int {
	limit := min(mostSubstrings, len(starts)/leastRepeats)
	d := dictionary{text: text, seed: maphash.MakeSeed(), slots: make([]uint32, 2<<bits.Len(uint(max(limit-1, 0))))}
	last := text[starts[len(starts)-1]:]
	d.keys, d.words = []uint64{0}, [][]byte{last}
	for i, next := range starts[1:] {
		starts[i] = O(d.number(int(starts[i]), int(next)+1))
		if len(d.keys) > limit {
			return 0
		}
	}
	starts[len(starts)-1] = 0

	order := make([]int32, len(d.words))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, d.compare)
	names := d.slots // no longer needed as a table
	for name, number := range order {
		names[number] = uint32(name)
	}
	for i, number := range starts {
		starts[i] = O(names[number])
	}
	return len(order)
}

func (d *dictionary) number(start, end int) uint32 {
	var key uint64
	length := uint64(end - start)
	switch {
	case length > inlineBytes:
		key = maphash.Bytes(d.seed, d.text[start:end]) | 0xff
	case start+8 <= len(d.text):
		key = binary.LittleEndian.Uint64(d.text[start:])<<((64-8*length)&63) | length
	default:
		var padded [8]byte
		copy(padded[8-length:], d.text[start:end])
		key = binary.LittleEndian.Uint64(padded[:]) | length
	}
	const golden = 0x9e3779b97f4a7c15
	for slot := (key ^ key>>32) * golden >> 40; ; slot++ {
		entry := &d.slots[slot&uint64(len(d.slots)-1)]
		number := *entry
		if number == 0 {
			*entry = uint32(len(d.keys))
			d.keys, d.words = append(d.keys, key), append(d.words, d.text[start:end])
			return *entry
		}
		if d.keys[number] == key && (length <= inlineBytes || bytes.Equal(d.words[number], d.text[start:end])) {
			return number
		}
	}
}

// compare orders two substrings as their suffixes are ordered. Where one ends, it is S-type and
// the other L-type, so it is the greater. The exception is number 0, which ends with the text.
func (d *dictionary) compare(a, b int32) int {
	x, y := d.words[a], d.words[b]
	shared := min(len(x), len(y))
	switch order := bytes.Compare(x[:shared], y[:shared]); {
	case order != 0:
		return order
	case a == 0 || b == 0:
		return cmp.Compare(a, b)
	}
	return cmp.Compare(len(y), len(x))
}
