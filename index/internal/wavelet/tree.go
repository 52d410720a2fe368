package wavelet

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/huffman"
)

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

// An edge leads to a node by its number, or if negative to the complement of a symbol. Adding its
// offset gives a bit of that node, or the rank of that symbol in the whole sequence.
type edge struct {
	offset int64
	to     int32
}

// A fork is a node as queries read it: an edge for each bit.
type fork [2]edge

// follow returns where bit i of the vector leads by the edge for bit, given the ones before it.
func (f *fork) follow(i, ones, bit uint64) (next uint64, to int32) {
	e, zeros := &f[bit&1], i-ones
	return uint64(e.offset) + zeros + (ones-zeros)&-bit, e.to
}

// link works out the edges of a block, whose nodes and leaves are the last so far.
func (s *Sequence) link(number int) {
	into := func(at ref, before int64) edge {
		if at < 0 {
			return edge{s.leaf(number, uint8(^at)).before() - before, ^int32(s.symbolOf[^at])}
		}
		return edge{s.nodes[at].start - before, int32(at)}
	}
	b := &s.blocks[number]
	b.entry = into(b.root, b.start)
	for _, n := range s.nodes[len(s.forks):] {
		s.forks = append(s.forks, fork{into(n.child[0], n.start-n.ones), into(n.child[1], n.ones)})
	}
}

// slotsPerBlock sizes the table that finds a block: more slots leave fewer blocks to pass in each.
const slotsPerBlock = 8

func (s *Sequence) fillFirstBlocks() {
	s.slotShift = uint(bits.Len64(uint64(s.length / int64(slotsPerBlock*len(s.blocks)))))
	s.firstBlocks = make([]int32, (s.length-1)>>s.slotShift+1)
	number := int32(0)
	for slot := range s.firstBlocks {
		for int64(slot)<<s.slotShift >= s.blocks[number].end {
			number++
		}
		s.firstBlocks[slot] = number
	}
}
