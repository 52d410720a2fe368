package dna

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// rareSuperShift gives the symbols that share one set of 64-bit counts, so that a line's fit 16 bits.
const rareSuperShift = 16

// rareSymbols has a bit for each symbol that the root does not settle.
const rareSymbols uint16 = 0xffff &^ (15 << A)

// rareLine holds 64 symbols as four bit planes, and the counts before them.
type rareLine struct {
	Counts [Symbols]uint16
	Planes [4]uint64
}

// rareNode is the child level of all blocks' trees, end to end: the BWT without its bases.
type rareNode struct {
	lines  []rareLine
	supers [][Symbols]int64
}

// want adds the lines of two places to a burst.
func (r *rareNode) want(burst *mem.Burst, from, to int64) {
	burst.Add(mem.AddressOf(&r.lines[from>>6]))
	if from>>6 != to>>6 {
		burst.Add(mem.AddressOf(&r.lines[to>>6]))
	}
}

func (r *rareNode) at(i int64) fm.Symbol {
	planes, bit := &r.lines[i>>6].Planes, uint(i)&63
	return fm.Symbol(planes[0]>>bit&1 | planes[1]>>bit&1<<1 | planes[2]>>bit&1<<2 | planes[3]>>bit&1<<3)
}

// rank returns the occurrences of symbol before place i.
func (r *rareNode) rank(symbol fm.Symbol, i int64) int64 {
	line := &r.lines[i>>6]
	planes, s := &line.Planes, uint64(symbol)
	same := lowBits(i) & (planes[0] ^ (s&1 - 1)) & (planes[1] ^ (s>>1&1 - 1)) & (planes[2] ^ (s>>2&1 - 1)) & (planes[3] ^ (s>>3&1 - 1))
	symbol &= Symbols - 1
	return r.supers[i>>rareSuperShift][symbol] + int64(line.Counts[symbol]) + int64(bits.OnesCount64(same))
}

// mayHold returns a superset of the symbols in places [from, to), exact when they are few.
func (r *rareNode) mayHold(from, to int64) (symbols uint16) {
	const cheaperThanRanks = 8 // places
	if to-from > cheaperThanRanks {
		return rareSymbols
	}
	for i := from; i < to; i++ {
		symbols |= 1 << r.at(i)
	}
	return symbols
}
