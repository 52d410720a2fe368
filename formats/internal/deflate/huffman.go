package deflate

import (
	"math/bits"
	"slices"
)

// A code holds its bits at the top of the word, the first one lowest, and their number at the bottom.
type code uint64

// newCode makes a code of the low bits of value.
func newCode(value, width int) code { return code(value)<<1<<((63-width)&63) | code(width) }

func (c code) width() uint { return uint(c & 63) }

// buildCodes fills codes with a complete canonical Huffman code for the counts, no wider than limit.
func buildCodes(codes []code, counts []uint32, limit int) {
	const symbolBits = 9
	leaves := make([]uint32, 0, literalSymbols)
	for symbol, count := range counts {
		if count > 0 {
			leaves = append(leaves, count<<symbolBits|uint32(symbol))
		}
	}
	// A code is complete only with two symbols or more.
	for symbol := 0; len(leaves) < 2; symbol++ {
		if counts[symbol] == 0 {
			leaves = append(leaves, uint32(symbol))
		}
	}
	slices.Sort(leaves)
	var weights [literalSymbols]uint32
	for i, leaf := range leaves {
		weights[i] = leaf >> symbolBits
	}
	perWidth := countWidths(weights[:len(leaves)], limit)

	clear(codes)
	for width := limit; width > 0; width-- {
		for _, leaf := range leaves[:perWidth[width]] {
			codes[leaf%(1<<symbolBits)] = newCode(0, width)
		}
		leaves = leaves[perWidth[width]:]
	}
	var next [maxWidth + 1]int
	for width := 2; width <= limit; width++ {
		next[width] = (next[width-1] + perWidth[width-1]) << 1
	}
	for symbol, c := range codes {
		if width := c.width(); width > 0 {
			codes[symbol] = newCode(int(bits.Reverse16(uint16(next[width]))>>(16-width)), int(width))
			next[width]++
		}
	}
}

// countWidths returns how many codes of each width serve the ascending weights.
func countWidths(weights []uint32, limit int) (perWidth [maxWidth + 1]int) {
	// Leaves come first, then inner nodes in the order made, which is ascending too.
	var nodes [2 * literalSymbols]struct {
		weight        uint32
		parent, depth uint16
	}
	n := len(weights)
	leaf, inner := 0, n
	for made := n; made < 2*n-1; made++ {
		for range 2 {
			if leaf < n && (inner == made || weights[leaf] <= nodes[inner].weight) {
				nodes[made].weight += weights[leaf]
				nodes[leaf].parent = uint16(made)
				leaf++
			} else {
				nodes[made].weight += nodes[inner].weight
				nodes[inner].parent = uint16(made)
				inner++
			}
		}
	}
	// Cutting the deep leaves to the limit overfills the code; excess counts by how many leaves.
	excess := -1 << limit
	for i := 2*n - 3; i >= 0; i-- {
		nodes[i].depth = nodes[nodes[i].parent].depth + 1
		if i < n {
			width := min(int(nodes[i].depth), limit)
			perWidth[width]++
			excess += 1 << (limit - width)
		}
	}
	// Pushing the deepest shorter leaf down a level makes room for one of them beside it.
	for ; excess > 0; excess-- {
		width := limit - 1
		for perWidth[width] == 0 {
			width--
		}
		perWidth[width]--
		perWidth[width+1] += 2
		perWidth[limit]--
	}
	return perWidth
}
