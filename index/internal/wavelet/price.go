package wavelet

import (
	"math"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/huffman"
)

// letterPrice is what a block is charged for each symbol of the alphabet, in bits of its tree. That
// is several times its stored count, as the compression of the tree wins part of any saving anyway.
const letterPrice = 128

// tableBytes bounds the memory of what is derived from the counts of all blocks.
func tableBytes(length int64) int64 { return min(length/8, 64<<20) + 2<<20 }

// letterBytes is the most that a block takes of that for each symbol of the alphabet: a leaf,
// and a node and a fork in slices that have grown.
const letterBytes = 8 + 2*(24+32)

// Pricer prices the blocks of one sequence from their counts alone. It is not safe for concurrent use.
type Pricer struct {
	alphabet
	source Source
	least  int64
	counts []int64
	paths  []huffman.Code
}

// NewPricer returns the Pricer of the first length symbols of source.
func NewPricer(source Source, length int64) *Pricer {
	totals := source.Counts(fm.Row(length))
	p := &Pricer{alphabet: newAlphabet(&totals), source: source}
	p.counts, p.paths = make([]int64, len(p.symbolOf)), make([]huffman.Code, len(p.symbolOf))
	// With the root of the length, the tables of all blocks stay small enough for the processor's cache.
	p.least = letterPrice*int64(len(p.symbolOf)) + int64(math.Sqrt(float64(length)))
	return p
}

// Accepts reports whether the tables of so many blocks fit their memory. If not, it makes blocks dearer.
func (p *Pricer) Accepts(blocks int) bool {
	fit := int64(blocks*len(p.symbolOf))*letterBytes <= tableBytes(p.length)
	if !fit {
		p.least *= 2
	}
	return fit
}

// LeastCost returns the bits that every block is charged for its start, its counts and its tables.
func (p *Pricer) LeastCost() int64 { return p.least }

// Cost returns the price of iv as one block: LeastCost, and the bits of its tree before they are
// compressed. Those are also the ranks that reading all of it takes.
func (p *Pricer) Cost(iv fm.Interval) int64 {
	before, after := p.source.Counts(iv.Lo), p.source.Counts(iv.Hi)
	for letter, symbol := range p.symbolOf {
		p.counts[letter] = after[symbol] - before[symbol]
	}
	huffman.Assign(p.paths, p.counts, huffman.MaxLength)
	cost := p.LeastCost()
	for letter, count := range p.counts {
		cost += count * int64(p.paths[letter].Len())
	}
	return cost
}
