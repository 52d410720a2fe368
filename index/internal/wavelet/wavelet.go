// Package wavelet stores a sequence of bytes in blocks, with access, rank and select.
//
// This is steps 2 and 3 of Figure 4 in Ferragina, Manzini, Mäkinen and Navarro, "An
// alphabet-friendly FM-index" (2004). A compressed bit vector marks where blocks start. Each block
// has the counts of what came before it, and a Huffman-shaped wavelet tree over just the symbols
// that it holds, whose bits lie in an RRR vector. The shape of a tree follows from the counts, so
// it is not stored.
package wavelet

import (
	"slices"
	"sort"

	"github.com/wavelign/wavelign/index/internal/eliasfano"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/huffman"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/rrr"
)

// Batch is the most queries that go down their trees together: enough to hide memory latency,
// few enough that a single query does not pay much for clearing their state.
const Batch = 16

// Sequence is a compressed sequence of bytes. It is safe for concurrent use.
type Sequence struct {
	alphabet
	starts *eliasfano.Set
	stored packed.Array // the counts before each block
	bits   *rrr.Vector

	// The rest is derived from the counts.
	blocks []block
	leaves []leaf // by block, then by letter
	nodes  []node
	end    cursor
}

type block struct {
	start, end int64
	root       ref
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
	started, _ := s.starts.Rank(min(i+1, s.length))
	return int(started - 1)
}

// Len returns the number of symbols.
func (s *Sequence) Len() int64 { return s.length }

// Blocks returns the number of blocks.
func (s *Sequence) Blocks() int64 { return int64(len(s.blocks)) }

// Total returns how often symbol occurs.
func (s *Sequence) Total(symbol byte) int64 { return s.totals[symbol] }

// Bits returns the room that the blocks take: the sum of their costs.
func (s *Sequence) Bits() int64 { return s.Blocks()*s.blockBits() + s.bits.Bits() }

// A probe carries a range of one block down the path of one letter.
type probe struct {
	lo, hi, before int64
	at             ref
	path           huffman.Code
	slot           uint8
	ends           uint8
}

// The ends of its interval that a probe answers for.
const (
	lowEnd = 1 << iota
	highEnd
)

func (s *Sequence) newProbe(number int, letter uint8, lo, hi int64, slot int, ends uint8) probe {
	b, l := &s.blocks[number], s.leaf(number, letter)
	p := probe{before: l.before(), at: b.root, path: l.path(), slot: uint8(slot), ends: ends}
	if p.path != 0 {
		p.lo, p.hi = lo-b.start, hi-b.start
	}
	return p
}

// Ranks replaces both ends of each interval by the number of times that symbols[i] occurs before them.
// It takes at most Batch intervals.
func (s *Sequence) Ranks(intervals []fm.Interval, symbols []byte) {
	var room [2 * Batch]probe
	probes := room[:0]
	for slot, iv := range intervals {
		if s.totals[symbols[slot]] == 0 {
			intervals[slot] = fm.Interval{}
			continue
		}
		lo, hi, letter := int64(iv.Lo), int64(iv.Hi), s.letterOf[symbols[slot]]
		if number := s.blockOf(lo); hi <= s.blocks[number].end {
			probes = append(probes, s.newProbe(number, letter, lo, hi, slot, lowEnd|highEnd))
		} else {
			probes = append(probes, s.newProbe(number, letter, lo, lo, slot, lowEnd),
				s.newProbe(s.blockOf(hi), letter, hi, hi, slot, highEnd))
		}
	}
	for probes = s.settle(probes, intervals); len(probes) > 0; probes = s.settle(probes, intervals) {
		for i := range probes {
			s.bits.PrefetchCode(s.nodes[probes[i].at].start + probes[i].lo)
		}
		for i := range probes {
			p := &probes[i]
			n, bit := &s.nodes[p.at], int64(p.path&1)
			lo, hi := s.bits.RankPair(n.start+p.lo, n.start+p.hi)
			p.lo, p.hi = n.follow(p.lo, lo, bit), n.follow(p.hi, hi, bit)
			p.at, p.path = n.child[bit], p.path>>1
		}
	}
}

// settle writes the answers of the probes that have arrived and returns the others.
func (s *Sequence) settle(probes []probe, intervals []fm.Interval) []probe {
	left := 0
	for i := range probes {
		p := &probes[i]
		if p.path > 1 {
			s.bits.PrefetchEntry(s.nodes[p.at].start + p.lo)
			probes[left] = *p
			left++
			continue
		}
		if p.ends&lowEnd != 0 {
			intervals[p.slot].Lo = fm.Row(p.before + p.lo)
		}
		if p.ends&highEnd != 0 {
			intervals[p.slot].Hi = fm.Row(p.before + p.hi)
		}
	}
	return probes[:left]
}

// A descent follows one position of a block to its leaf.
type descent struct {
	i     int64
	at    ref
	block int32
	slot  int
}

// Access writes the symbol at each position, and replaces the position by the number of times
// that this symbol occurs before it. It takes at most Batch positions.
func (s *Sequence) Access(symbols []byte, positions []fm.Row) {
	var room [Batch]descent
	descents := room[:len(positions)]
	for slot, i := range positions {
		number := s.blockOf(int64(i))
		descents[slot] = descent{i: int64(i) - s.blocks[number].start, at: s.blocks[number].root, block: int32(number), slot: slot}
	}
	for len(descents) > 0 {
		left := 0
		for _, d := range descents {
			if d.at < 0 {
				symbols[d.slot] = s.symbolOf[^d.at]
				positions[d.slot] = fm.Row(s.leaf(int(d.block), uint8(^d.at)).before() + d.i)
				continue
			}
			s.bits.PrefetchEntry(s.nodes[d.at].start + d.i)
			descents[left] = d
			left++
		}
		descents = descents[:left]
		for i := range descents {
			s.bits.PrefetchCode(s.nodes[descents[i].at].start + descents[i].i)
		}
		for i := range descents {
			d := &descents[i]
			n := &s.nodes[d.at]
			bit, rank := s.bits.Access(n.start + d.i)
			d.i, d.at = n.follow(d.i, rank, bit), n.child[bit&1]
		}
	}
}

// Distinct appends, in order, each symbol that occurs in iv with its ranks at both ends.
func (s *Sequence) Distinct(dst []fm.Branch, iv fm.Interval) []fm.Branch {
	lo, hi := int64(iv.Lo), int64(iv.Hi)
	number := s.blockOf(lo)
	if b := &s.blocks[number]; hi <= b.end {
		kept := len(dst)
		dst = s.collect(dst, number, b.root, lo-b.start, hi-b.start)
		slices.SortFunc(dst[kept:], func(a, b fm.Branch) int { return int(a.Symbol) - int(b.Symbol) })
		return dst
	}
	var room [Batch]fm.Interval
	for symbols := range slices.Chunk(s.symbolOf, Batch) {
		ranks := room[:len(symbols)]
		for i := range ranks {
			ranks[i] = iv
		}
		s.Ranks(ranks, symbols)
		for i, found := range ranks {
			if found.Size() > 0 {
				dst = append(dst, fm.Branch{Interval: found, Symbol: symbols[i]})
			}
		}
	}
	return dst
}

// collect appends the leaves that the range [lo, hi) of a node reaches.
func (s *Sequence) collect(dst []fm.Branch, number int, at ref, lo, hi int64) []fm.Branch {
	if lo == hi {
		return dst
	}
	if at < 0 {
		before := s.leaf(number, uint8(^at)).before()
		return append(dst, fm.Branch{Interval: fm.Interval{Lo: fm.Row(before + lo), Hi: fm.Row(before + hi)}, Symbol: s.symbolOf[^at]})
	}
	n := &s.nodes[at]
	rankLo, rankHi := s.bits.RankPair(n.start+lo, n.start+hi)
	for bit := range int64(2) {
		dst = s.collect(dst, number, n.child[bit], n.follow(lo, rankLo, bit), n.follow(hi, rankHi, bit))
	}
	return dst
}

// Select returns the position of the copy of symbol that has k copies before it. k must be below its Total.
func (s *Sequence) Select(symbol byte, k int64) int64 {
	letter := s.letterOf[symbol]
	number := sort.Search(len(s.blocks), func(b int) bool { return s.leaf(b, letter).before() > k }) - 1
	b, l := &s.blocks[number], s.leaf(number, letter)
	return b.start + s.climb(b.root, l.path(), k-l.before())
}

// climb returns the position in a node of the symbol at position k of the leaf that path leads to.
func (s *Sequence) climb(at ref, path huffman.Code, k int64) int64 {
	if at < 0 {
		return k
	}
	n, bit := &s.nodes[at], int64(path&1)
	earlier := [2]int64{n.start - n.ones, n.ones}
	return s.bits.Select(bit, earlier[bit]+s.climb(n.child[bit], path>>1, k)) - n.start
}
