package wavelet

import (
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/index/internal/eliasfano"
	"github.com/wavelign/wavelign/index/internal/huffman"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/rrr"
)

// pieceLength is how many symbols go down a tree together: more spread the cost of visiting
// a node, fewer stay in the first-level cache.
const pieceLength = 8192

// Encoder prices and writes the blocks of one sequence. It is not safe for concurrent use.
type Encoder struct {
	alphabet
	symbols []byte
	code    *rrr.ClassCode

	// The rest describes the block in hand.
	counts []int64
	paths  []huffman.Code
	pathOf [256]huffman.Code
	nodes  []node
	words  []uint64
	// pieces[d] holds the symbols that went right at depth d-1; those that go left stay where they are.
	pieces [huffman.MaxLength + 1][pieceLength]byte
}

// NewEncoder prepares to encode symbols, which must not be empty.
func NewEncoder(symbols []byte) *Encoder {
	totals := histogram(symbols)
	e := &Encoder{alphabet: newAlphabet(&totals), symbols: symbols}
	e.counts, e.paths = make([]int64, len(e.symbolOf)), make([]huffman.Code, len(e.symbolOf))
	// Blocks can only be priced once the class code is fixed, so it learns from the uncut sequence.
	e.code = rrr.Train(e.treeBits(symbols))
	return e
}

func histogram(symbols []byte) (counts [256]int64) {
	// A second table keeps a run of one symbol from waiting on a single counter.
	var odd [256]int64
	for ; len(symbols) >= 2; symbols = symbols[2:] {
		counts[symbols[0]]++
		odd[symbols[1]]++
	}
	for _, symbol := range symbols {
		counts[symbol]++
	}
	for symbol, count := range &odd {
		counts[symbol] += count
	}
	return counts
}

// LeastCost returns the bits that every block takes for its start and its counts.
func (e *Encoder) LeastCost() int64 { return e.blockBits() }

// Cost returns the bits that symbols [lo, hi) take as one block.
func (e *Encoder) Cost(lo, hi int64) int64 {
	return e.blockBits() + e.code.Cost(e.treeBits(e.symbols[lo:hi]))
}

// treeBits returns the bits of a block's nodes, one node after another, until the next call.
func (e *Encoder) treeBits(block []byte) []uint64 {
	counts := histogram(block)
	for letter, symbol := range e.symbolOf {
		e.counts[letter] = counts[symbol]
	}
	var end cursor
	var root ref
	if e.nodes, root = plant(e.nodes[:0], e.paths, e.counts, &end); root < 0 {
		return nil
	}
	for letter, symbol := range e.symbolOf {
		e.pathOf[symbol] = e.paths[letter]
	}
	used := int(end.at+63) / 64
	e.words = slices.Grow(e.words[:0], used+1)[:used+1]
	clear(e.words)
	for piece := range slices.Chunk(block, pieceLength) {
		e.descend(root, e.pieces[0][:copy(e.pieces[0][:], piece)], 0)
	}
	return e.words[:used]
}

// descend appends the bits of piece to a node, whose start serves as its cursor, and to those below it.
func (e *Encoder) descend(at ref, piece []byte, depth uint) {
	if at < 0 || len(piece) == 0 {
		return
	}
	n, right := &e.nodes[at], &e.pieces[depth+1]
	rights := 0
	for done := 0; done < len(piece); done += 64 {
		group := piece[done:min(done+64, len(piece))]
		word := part(group, piece[done-rights:], right[rights:], &e.pathOf, depth)
		rights += bits.OnesCount64(word)
		e.words[n.start/64] |= word << (n.start & 63)
		e.words[n.start/64+1] |= word >> (64 - n.start&63)
		n.start += int64(len(group))
	}
	e.descend(n.child[1], right[:rights], depth+1)
	e.descend(n.child[0], piece[:len(piece)-rights], depth+1)
}

// part deals up to 64 symbols to left and right by the bit of their paths at depth, and returns those bits.
func part(group, left, right []byte, pathOf *[256]huffman.Code, depth uint) (word uint64) {
	rights := 0
	for i, symbol := range group {
		bit := uint64(pathOf[symbol]) >> (depth & 15) & 1
		word = word>>1 | bit<<63
		left[i-rights], right[rights] = symbol, symbol
		rights += int(bit)
	}
	return word >> (64 - len(group))
}

// Encode writes the sequence in blocks that begin at starts, the first at 0. cost is the sum of their costs.
func (e *Encoder) Encode(starts []int64, cost int64) (*Sequence, error) {
	blocks := int64(len(starts))
	s := &Sequence{alphabet: e.alphabet, stored: packed.New(blocks*e.countBits, 1)}
	marks := eliasfano.NewBuilder(e.startsShape(blocks))
	writer := rrr.NewWriter(e.code, cost-blocks*e.blockBits())
	before := make([]int64, len(e.symbolOf))
	for block, start := range starts {
		end := e.length
		if block+1 < len(starts) {
			end = starts[block+1]
		}
		marks.Add(start)
		s.storeCounts(int64(block), before)
		writer.Append(e.treeBits(e.symbols[start:end]))
		for letter, count := range e.counts {
			before[letter] += count
		}
	}
	s.starts, s.bits = marks.Finish(), writer.Finish()
	return s, s.plantAll(blocks)
}
