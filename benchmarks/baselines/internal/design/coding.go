package design

import (
	"bytes"
	"cmp"
	"slices"
)

// recency is the list of move-to-front coding, most recent code first.
type recency [256]byte

var initialRecency = func() (list recency) {
	for code := range list {
		list[code] = byte(code)
	}
	return list
}()

// take returns the code at a depth and moves it to the front.
func (list *recency) take(depth byte) byte {
	code := list[depth]
	copy(list[1:], list[:depth])
	list[0] = code
	return code
}

// moveToFront replaces each code by the number of other codes seen since it last occurred.
func moveToFront(codes []byte) []byte {
	list := initialRecency
	depths := make([]byte, len(codes))
	for i, code := range codes {
		depths[i] = byte(bytes.IndexByte(list[:], code))
		list.take(depths[i])
	}
	return depths
}

// Huffman is a prefix code for bytes. Nodes 0 to 255 are the leaves, and the last node is the root.
type Huffman struct{ Children [][2]int16 }

const huffmanLeaves = 256

func newHuffman(values []byte) Huffman {
	type tree struct {
		node   int16
		weight int
	}
	forest := make([]tree, huffmanLeaves)
	for value := range forest {
		forest[value].node = int16(value)
	}
	for _, value := range values {
		forest[value].weight++
	}
	lighter := func(a, b tree) int { return cmp.Compare(a.weight, b.weight) }
	slices.SortStableFunc(forest, lighter)
	for len(forest) > 2 && forest[0].weight == 0 {
		forest = forest[1:]
	}
	var h Huffman
	for len(forest) > 1 {
		a, b := forest[0], forest[1]
		h.Children = append(h.Children, [2]int16{a.node, b.node})
		forest = append(forest[2:], tree{h.root(), a.weight + b.weight})
		slices.SortStableFunc(forest, lighter)
	}
	return h
}

func (h Huffman) root() int16 { return int16(huffmanLeaves + len(h.Children) - 1) }

// encoder returns a function that appends the code words of values to out.
func (h Huffman) encoder(out *Bits) func(values []byte) {
	var words [huffmanLeaves]struct {
		bits  uint64
		width int
	}
	var visit func(node int16, path uint64, depth int)
	visit = func(node int16, path uint64, depth int) {
		if node < huffmanLeaves {
			words[node].bits, words[node].width = path, depth
			return
		}
		for bit, child := range h.Children[node-huffmanLeaves] {
			visit(child, path<<1|uint64(bit), depth+1)
		}
	}
	visit(h.root(), 0, 0)
	return func(values []byte) {
		for _, value := range values {
			out.appendNumber(words[value].bits, words[value].width)
		}
	}
}

// decode undoes Huffman and move-to-front coding, filling codes from the given bit on.
func (h Huffman) decode(codes []byte, in *Bits, bit int) {
	list := initialRecency
	for i := range codes {
		node := h.root()
		for ; node >= huffmanLeaves; bit++ {
			node = h.Children[node-huffmanLeaves][in.get(bit)]
		}
		codes[i] = list.take(byte(node))
	}
}

func (h Huffman) size() int { return 4 * len(h.Children) }
