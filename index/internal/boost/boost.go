// Package boost cuts a BWT into the blocks that an encoder stores most cheaply: the compression
// booster of Ferragina, Giancarlo, Manzini and Sciortino.
//
// A context is a string, and its block is the rows that start with it: a node of the suffix tree.
// The best partition of a node is either the node whole or the best partitions of its children.
// The tree is never built, because the children of a node part where its rows' LCP values are least.
//
// The cost of a block is what the encoder really writes for it, which takes a pass over the block to
// learn. A row lies in at most MaxContext+1 nodes, so the time is linear for any text.
package boost

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// MaxContext is the longest context, in symbols. It bounds the passes over a repetitive text.
// The nH_k bound needs contexts shorter than log n to the base of the alphabet's size,
// which this covers for every alphabet and any text of up to 2^40 symbols.
const MaxContext = 40

// CommonPrefix returns the LCP value of two suffixes: how far they agree, up to MaxContext.
func CommonPrefix(a, b []byte) uint8 {
	limit, n := min(len(a), len(b), MaxContext), 0
	for ; n+8 <= limit; n += 8 {
		if differ := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); differ != 0 {
			return uint8(n + bits.TrailingZeros64(differ)/8)
		}
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	return uint8(n)
}

// Encoder prices blocks.
type Encoder interface {
	// Cost returns the bits that rows [lo, hi) take as one block.
	Cost(lo, hi int64) int64
	// LeastCost returns a cost that no block is below.
	LeastCost() int64
}

// Partition returns the first row of each block in the cheapest partition into contexts, and its cost.
// lcp[i] is the CommonPrefix of rows i-1 and i, and there is at least one row.
// If settled is not nil, it is told now and then how many rows have been dealt with.
func Partition(lcp []uint8, encoder Encoder, settled func(rows int64)) (starts []int64, cost int64) {
	b := booster{lcp: lcp, encoder: encoder, least: encoder.LeastCost(), settled: settled}
	cost = b.best(0, int64(len(lcp)), 0)
	return b.starts, cost
}

type booster struct {
	lcp     []uint8
	encoder Encoder
	least   int64
	settled func(rows int64)
	starts  []int64
}

// progressDepth is the longest context whose end is reported: deeper means more and finer reports.
const progressDepth = 3

// best appends the cheapest partition of the node [lo, hi), whose rows share at least depth symbols.
func (b *booster) best(lo, hi int64, depth uint8) int64 {
	if b.settled != nil && depth <= progressDepth {
		defer b.settled(hi)
	}
	whole, kept := b.encoder.Cost(lo, hi), len(b.starts)
	if split, ok := b.split(lo, hi, depth, whole); ok {
		return split
	}
	b.starts = append(b.starts[:kept], lo)
	return whole
}

// split appends the best partitions of a node's children. It gives up as soon as they cannot beat
// the whole, which spares it nearly all of the tree: small nodes cannot pay for two blocks' counts.
func (b *booster) split(lo, hi int64, depth uint8, whole int64) (cost int64, ok bool) {
	if whole <= 2*b.least {
		return 0, false
	}
	inner := b.lcp[lo+1 : hi]
	for depth < MaxContext && bytes.IndexByte(inner, depth) < 0 {
		depth++
	}
	if depth == MaxContext {
		return 0, false
	}
	// Children that are still to come count as the least they could cost.
	cost = int64(1+bytes.Count(inner, []byte{depth})) * b.least
	for lo < hi && cost < whole {
		end := hi
		if next := bytes.IndexByte(b.lcp[lo+1:hi], depth); next >= 0 {
			end = lo + 1 + int64(next)
		}
		cost += b.best(lo, end, depth+1) - b.least
		lo = end
	}
	return cost, cost < whole
}
