package wavelet

import "github.com/wavelign/wavelign/index/internal/huffman"

// A ref is the number of a node, or if negative the complement of a leaf's letter.
type ref int32

// A node holds one bit for each symbol below it: the child that the symbol belongs to.
type node struct {
	// start is the position of its first bit, and ones counts the ones before that.
	start, ones int64
	child       [2]ref
}

// A cursor is a position in the bit vector and the ones before it.
type cursor struct{ at, ones int64 }

// plant appends the Huffman-shaped tree of a block that holds each letter counts[letter] times, and
// fills in the letters' paths. The bits of the nodes follow one another from next on, which it advances.
func plant(nodes []node, paths []huffman.Code, counts []int64, next *cursor) (grown []node, root ref) {
	huffman.Assign(paths, counts, huffman.MaxLength)
	root = ref(len(nodes))
	nodes = append(nodes, node{})
	// At first start and ones count each node's own bits. No child is node 0, so 0 means none yet.
	for letter, path := range paths {
		if path == 1 {
			return nodes[:root], ^ref(letter)
		}
		for at := root; path > 1; path >>= 1 {
			bit := path & 1
			nodes[at].start += counts[letter]
			nodes[at].ones += counts[letter] * int64(bit)
			if path>>1 == 1 {
				nodes[at].child[bit] = ^ref(letter)
			} else if nodes[at].child[bit] == 0 {
				nodes[at].child[bit] = ref(len(nodes))
				nodes = append(nodes, node{})
			}
			at = nodes[at].child[bit]
		}
	}
	for i := int(root); i < len(nodes); i++ {
		n := &nodes[i]
		n.start, next.at = next.at, next.at+n.start
		n.ones, next.ones = next.ones, next.ones+n.ones
	}
	return nodes, root
}

// follow returns where the symbols before position i of a node end in the child for bit,
// given the rank of that position in the whole bit vector.
func (n *node) follow(i, rank, bit int64) int64 {
	ones := rank - n.ones
	zeros := i - ones
	return zeros + (ones-zeros)&-bit
}
