// Package wavelet stores a sequence of bytes in blocks, with access, rank and select.
//
// This is steps 2 and 3 of Figure 4 in Ferragina, Manzini, Mäkinen and Navarro, "An
// alphabet-friendly FM-index" (2004). A compressed bit vector marks where blocks start. Each block
// has the counts of what came before it, and a Huffman-shaped wavelet tree over just the symbols
// that it holds, whose bits lie in one compressed vector. The shape of a tree follows from the
// counts, so it is not stored.
//
// The queries of a batch go down their trees together, a level at a time.
package wavelet

import (
	"slices"
	"sort"

	"github.com/wavelign/wavelign/index/internal/eliasfano"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/huffman"
	"github.com/wavelign/wavelign/index/internal/hybrid"
	"github.com/wavelign/wavelign/index/internal/packed"
)

// Batch is the most queries that go down their trees together.
const Batch = hybrid.Batch

// Sequence is a compressed sequence of bytes. It is safe for concurrent use.
type Sequence struct {
	alphabet
	starts *eliasfano.Set
	stored packed.Array // the counts before each block
	bits   treeBits

	// The rest is derived from the counts.
	blocks []block
	// firstBlocks[i] is the block that holds position i<<slotShift.
	firstBlocks []int32
	slotShift   uint
	leaves      []leaf // by block, then by letter
	nodes       []node
	forks       []fork // one for each node
	end         cursor
}

type block struct {
	start, end int64
	root       ref
	// entry is the way into the root: a position of the sequence plus entry.offset is one of the root's.
	entry edge
	// holds has bit s mod 64 set for each symbol s in the block.
	holds uint64
}

// A leaf holds a letter's count before a block, above its path in that block's tree.
type leaf uint64

func (l leaf) before() int64      { return int64(l >> 16) }
func (l leaf) path() huffman.Code { return huffman.Code(l) }

func (s *Sequence) leaf(block int, letter uint8) leaf {
	return s.leaves[block*len(s.symbolOf)+int(letter)]
}

// blockOf returns the block that holds position i, or the last one for the end of the sequence.
func (s *Sequence) blockOf(i int64) int {
	i = min(i, s.length-1)
	number := int(s.firstBlocks[i>>(s.slotShift&63)])
	for i >= s.blocks[number].end {
		number++
	}
	return number
}

// Len returns the number of symbols.
func (s *Sequence) Len() int64 { return s.length }

// Blocks returns the number of blocks.
func (s *Sequence) Blocks() int64 { return int64(len(s.blocks)) }

// Total returns how often symbol occurs.
func (s *Sequence) Total(symbol byte) int64 { return s.totals[symbol] }

// MayHold returns a set with bit s mod 64 for each symbol s in iv, and perhaps others.
func (s *Sequence) MayHold(iv fm.Interval) uint64 {
	if b := &s.blocks[s.blockOf(int64(iv.Lo))]; int64(iv.Hi) <= b.end {
		return b.holds
	}
	return ^uint64(0)
}

// A probe is a query on its way down a tree, packed so that it moves in one register: from the
// top, its node in 32 bits, what is left of its path in 16, a byte that is one while the position
// has followed that path too, and its place in the batch.
type probe uint64

const (
	nodeShift  = 32
	pathShift  = 16
	matchShift = 8
)

// Ranks replaces each position by twice the number of times that symbols[i] occurs before it,
// plus one if that symbol stands there. It takes at most Batch positions.
func (s *Sequence) Ranks(positions []fm.Row, symbols []byte) {
	var (
		probes  [Batch]probe
		bits    [Batch]uint64
		answers [Batch]hybrid.Answer
		active  uint
	)
	symbols = symbols[:len(positions)]
	for slot, i := range positions {
		if s.totals[symbols[slot]] == 0 {
			positions[slot] = 0
			continue
		}
		number := s.blockOf(int64(i))
		l, entry := s.leaf(number, s.letterOf[symbols[slot]]), s.blocks[number].entry
		switch l.path() {
		case 0:
			positions[slot] = fm.Row(l.before()) << 1
		case 1:
			positions[slot] = (i+fm.Row(entry.offset))<<1 | 1
		default:
			bits[active%Batch] = uint64(int64(i) + entry.offset)
			probes[active%Batch] = probe(entry.to)<<nodeShift | probe(l.path())<<pathShift | 1<<matchShift | probe(slot)
			active++
		}
	}
	for active > 0 {
		s.bits.ranks(answers[:], bits[:active])
		active = followPaths(s.forks, probes[:active], &bits, &answers, positions)
	}
}

// followPaths takes each probe one level down its path, keeps those that are not at a leaf, and
// returns their number. It writes every probe's result, as a branch would be guessed wrongly.
func followPaths(forks []fork, probes []probe, bits *[Batch]uint64, answers *[Batch]hybrid.Answer, results []fm.Row) (left uint) {
	for i, p := range probes {
		answer, bit := answers[i%Batch], uint64(p)>>pathShift&1
		next, to := forks[p>>nodeShift].follow(bits[i%Batch], answer>>1, bit)
		p &^= probe((answer^bit)&1) << matchShift
		results[uint8(p)] = fm.Row(next<<1 | uint64(p)>>matchShift&1)
		bits[left%Batch] = next
		probes[left] = probe(to)<<nodeShift | probe(uint32(p)>>(pathShift+1))<<pathShift | probe(uint16(p))
		left += uint(uint32(^to) >> 31)
	}
	return left
}

// Access writes the symbol at each position, and replaces the position by the number of times
// that this symbol occurs before it. It takes at most Batch positions.
func (s *Sequence) Access(symbols []byte, positions []fm.Row) {
	var (
		probes  [Batch]probe
		bits    [Batch]uint64
		answers [Batch]hybrid.Answer
		active  uint
	)
	symbols = symbols[:len(positions)]
	for slot, i := range positions {
		entry := s.blocks[s.blockOf(int64(i))].entry
		bits[active%Batch], probes[active%Batch] = uint64(int64(i)+entry.offset), probe(entry.to)<<nodeShift|probe(slot)
		active++
		if entry.to < 0 {
			symbols[slot], positions[slot] = byte(^entry.to), i+fm.Row(entry.offset)
			active--
		}
	}
	for active > 0 {
		s.bits.ranks(answers[:], bits[:active])
		active = followBits(s.forks, probes[:active], &bits, &answers, positions, symbols)
	}
}

// followBits is followPaths for probes that go where their positions' bits lead.
func followBits(forks []fork, probes []probe, bits *[Batch]uint64, answers *[Batch]hybrid.Answer, results []fm.Row, symbols []byte) (left uint) {
	symbols = symbols[:len(results)]
	for i, p := range probes {
		answer := answers[i%Batch]
		next, to := forks[p>>nodeShift].follow(bits[i%Batch], answer>>1, answer&1)
		results[uint8(p)], symbols[uint8(p)] = fm.Row(next), byte(^to)
		bits[left%Batch], probes[left] = next, probe(to)<<nodeShift|probe(uint8(p))
		left += uint(uint32(^to) >> 31)
	}
	return left
}

// Distinct appends, in order, each symbol that occurs in iv with its ranks at both ends.
func (s *Sequence) Distinct(dst []fm.Branch, iv fm.Interval) []fm.Branch {
	lo, hi := int64(iv.Lo), int64(iv.Hi)
	if b := &s.blocks[s.blockOf(lo)]; hi <= b.end {
		kept := len(dst)
		dst = s.collect(dst, b.entry.to, uint64(lo+b.entry.offset), uint64(hi+b.entry.offset))
		slices.SortFunc(dst[kept:], func(a, b fm.Branch) int { return int(a.Symbol) - int(b.Symbol) })
		return dst
	}
	var los, his [Batch]fm.Row
	for symbols := range slices.Chunk(s.symbolOf, Batch) {
		for i := range symbols {
			los[i], his[i] = iv.Lo, iv.Hi
		}
		s.Ranks(los[:len(symbols)], symbols)
		s.Ranks(his[:len(symbols)], symbols)
		for i, symbol := range symbols {
			if found := (fm.Interval{Lo: los[i] >> 1, Hi: his[i] >> 1}); found.Size() > 0 {
				dst = append(dst, fm.Branch{Interval: found, Symbol: symbol})
			}
		}
	}
	return dst
}

// collect appends the leaves that the bits [lo, hi) of a node reach.
func (s *Sequence) collect(dst []fm.Branch, at int32, lo, hi uint64) []fm.Branch {
	if lo == hi {
		return dst
	}
	if at < 0 {
		return append(dst, fm.Branch{Interval: fm.Interval{Lo: fm.Row(lo), Hi: fm.Row(hi)}, Symbol: byte(^at)})
	}
	var answers [2]hybrid.Answer
	s.bits.ranks(answers[:], []uint64{lo, hi})
	for bit := range uint64(2) {
		nextLo, to := s.forks[at].follow(lo, answers[0]>>1, bit)
		nextHi, _ := s.forks[at].follow(hi, answers[1]>>1, bit)
		dst = s.collect(dst, to, nextLo, nextHi)
	}
	return dst
}

// Select returns the position of the copy of symbol that has k copies before it. k must be below its Total.
// No query of the index needs it, so it searches by rank and costs no room.
func (s *Sequence) Select(symbol byte, k int64) int64 {
	return int64(sort.Search(int(s.length), func(i int) bool {
		through := [1]fm.Row{fm.Row(i + 1)}
		s.Ranks(through[:], []byte{symbol})
		return int64(through[0]>>1) > k
	}))
}
