package design

import (
	"math/bits"
	"slices"
)

const (
	keyBits   = 11 // a key is a row's offset in its bucket of 2^keyBits rows
	maxKey    = 1<<keyBits - 1
	fieldBits = keyBits + 1 // each key has a guard bit above it
	nodeKeys  = 64 / fieldBits

	lowBits   uint64 = (1<<(nodeKeys*fieldBits) - 1) / (1<<fieldBits - 1) // the lowest bit of each field
	guardBits        = lowBits << keyBits
)

// PackedTrees holds a set of rows as one packed B-tree for each bucket of rows (Andersson 1996).
// A node is one word of keys, which a single subtraction compares with the key sought.
//
// The leaves hold all the keys, and a key of an inner node is the largest below one child. A tree is
// stored level by level from the root, so its shape follows from the number of its keys.
type PackedTrees struct {
	Nodes  []uint64
	Roots  []int32 // where each bucket's tree starts
	Before []int32 // rows of the set before each bucket, and after the last
}

func markInPackedTrees(marked Bits) rowSet {
	p := &PackedTrees{Before: []int32{0}}
	for first := 0; first < marked.Len; first += maxKey + 1 {
		var keys []uint64
		for row := first; row < min(first+maxKey+1, marked.Len); row++ {
			if marked.get(row) == 1 {
				keys = append(keys, uint64(row-first))
			}
		}
		p.Roots = append(p.Roots, int32(len(p.Nodes)))
		p.Before = append(p.Before, p.Before[len(p.Before)-1]+int32(len(keys)))
		p.Nodes = append(p.Nodes, packTree(keys)...)
	}
	return p
}

func packTree(keys []uint64) []uint64 {
	var level, largest []uint64
	for group := range slices.Chunk(keys, nodeKeys) {
		node := guardBits
		for i := range nodeKeys {
			node |= group[min(i, len(group)-1)] << (i * fieldBits) // a short node repeats its last key
		}
		level, largest = append(level, node), append(largest, group[len(group)-1])
	}
	if len(level) <= 1 {
		return level
	}
	return append(packTree(largest), level...)
}

// keysBelow counts a node's keys that are less than key: those fields borrow their guard bit.
func keysBelow(node, key uint64) int {
	return nodeKeys - bits.OnesCount64((node-key*lowBits)&guardBits)
}

func (p *PackedTrees) find(row int) (int, bool) {
	bucket, key := row>>keyBits, uint64(row&maxKey)
	keys := int(p.Before[bucket+1] - p.Before[bucket])
	if keys == 0 {
		return 0, false
	}
	span := nodeKeys // leaf keys below one node of the current level
	for span < keys {
		span *= nodeKeys
	}
	level, rank, found := int(p.Roots[bucket]), 0, uint64(0)
	for ; span > 1; span /= nodeKeys {
		node := p.Nodes[level+rank]
		below := keysBelow(node, key)
		if below == nodeKeys {
			return 0, false
		}
		level += (keys + span - 1) / span
		rank, found = rank*nodeKeys+below, node>>(below*fieldBits)&maxKey
	}
	return int(p.Before[bucket]) + rank, found == key
}

func (p *PackedTrees) size() int { return 8*len(p.Nodes) + 4*(len(p.Roots)+len(p.Before)) }
