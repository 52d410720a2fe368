package wavelet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/eliasfano"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/huffman"
	"github.com/wavelign/wavelign/index/internal/section"
)

// MaxLength bounds a sequence, so that a count and a path share a word and no size can overflow.
const MaxLength = 1 << 40

// startBucketBits sets the buckets of the vector of block starts. It is part of the file format.
const startBucketBits = 12

// alphabet numbers the symbols that occur in a sequence. Those numbers are called letters.
type alphabet struct {
	totals   [256]int64
	letterOf [256]uint8
	symbolOf []byte
	length   int64
	// countBits is the size of one block's counts: each is as wide as its symbol's total.
	countBits int64
}

func newAlphabet(totals *[256]int64) alphabet {
	a := alphabet{totals: *totals}
	for symbol, total := range totals {
		if total > 0 {
			a.letterOf[symbol] = uint8(len(a.symbolOf))
			a.symbolOf = append(a.symbolOf, byte(symbol))
			a.length += total
			a.countBits += int64(bits.Len64(uint64(total)))
		}
	}
	return a
}

// startsShape has a width that follows the length, whatever the number of blocks.
func (a *alphabet) startsShape(blocks int64) eliasfano.Shape {
	width := max(1, bits.Len64(uint64(a.length))-startBucketBits)
	return eliasfano.Shape{Count: blocks, Universe: a.length, LowBits: uint(width)}
}

func (s *Sequence) storeCounts(block int64, before *[256]int64) {
	at := block * s.countBits
	for _, symbol := range s.symbolOf {
		word := s.stored.Data[at/8:]
		binary.LittleEndian.PutUint64(word, binary.LittleEndian.Uint64(word)|uint64(before[symbol])<<(at%8))
		at += int64(bits.Len64(uint64(s.totals[symbol])))
	}
}

func (s *Sequence) loadCounts(block int64, before []int64) {
	at := block * s.countBits
	for letter, symbol := range s.symbolOf {
		width := bits.Len64(uint64(s.totals[symbol]))
		before[letter] = int64(binary.LittleEndian.Uint64(s.stored.Data[at/8:]) >> (at % 8) & (1<<width - 1))
		at += int64(width)
	}
}

// plantAll derives every block's tree from the stored counts, which it checks against the starts.
func (s *Sequence) plantAll(blocks int64, coding Coding) error {
	letters := len(s.symbolOf)
	if blocks*int64(letters) > math.MaxInt32 {
		return fmt.Errorf("%d blocks are too many", blocks)
	}
	s.blocks, s.leaves = make([]block, blocks), make([]leaf, 0, int(blocks)*letters)
	before, after, counts := make([]int64, letters), make([]int64, letters), make([]int64, letters)
	paths := make([]huffman.Code, letters)
	s.loadCounts(0, before)
	var start int64
	for number := range blocks {
		if number+1 < blocks {
			s.loadCounts(number+1, after)
		} else {
			for letter, symbol := range s.symbolOf {
				after[letter] = s.totals[symbol]
			}
		}
		end, ascending := int64(0), true
		for letter := range counts {
			counts[letter] = after[letter] - before[letter]
			ascending = ascending && counts[letter] >= 0 && (number > 0 || before[letter] == 0)
			end += after[letter]
		}
		if !ascending || end <= start || s.starts.Select(number) != start {
			return fmt.Errorf("the counts of block %d do not fit its start", number)
		}
		s.blocks[number] = block{start: start, end: end}
		s.nodes, s.blocks[number].root = plant(s.nodes, paths, counts, &s.end)
		s.end.at += -s.end.at & (coding.blockAlignment() - 1)
		for letter, path := range paths {
			s.leaves = append(s.leaves, leaf(before[letter])<<16|leaf(path))
			s.blocks[number].holds |= uint64(min(path, 1)) << (s.symbolOf[letter] % 64)
		}
		s.link(int(number))
		before, after, start = after, before, end
	}
	s.fillFirstBlocks()
	return nil
}

// header is the section of a sequence's scalars.
type header struct {
	Blocks int64
	Totals [256]int64
}

// Sections returns everything that Open needs.
func (s *Sequence) Sections() []fm.Section {
	sections := []fm.Section{
		section.Of("blocks.shape", []header{{Blocks: s.Blocks(), Totals: s.totals}}),
		section.Of("blocks.counts", s.stored.Data),
	}
	sections = append(sections, s.starts.Sections("starts.")...)
	return append(sections, s.bits.sections()...)
}

// Open views the sections of a sequence and derives its trees. The bits are left for Verify to check.
func Open(r *section.Reader, coding Coding) (*Sequence, error) {
	h := section.Value[header](r, "blocks.shape")
	for _, total := range &h.Totals {
		r.Require("blocks.shape", total >= 0 && total <= MaxLength)
	}
	s := &Sequence{alphabet: newAlphabet(&h.Totals)}
	if !r.Require("blocks.shape", h.Blocks >= 1 && h.Blocks <= s.length && s.length <= MaxLength) {
		return nil, r.Err
	}
	s.stored = r.Packed("blocks.counts", h.Blocks*s.countBits, 1)
	s.starts = eliasfano.Open(r, "starts.", s.startsShape(h.Blocks))
	if r.Err != nil {
		return nil, r.Err
	}
	if err := s.starts.Verify(); err != nil {
		return nil, fmt.Errorf("block starts: %w", err)
	}
	if err := s.plantAll(h.Blocks, coding); err != nil {
		return nil, err
	}
	s.bits = coding.open(r, s.end.at)
	if r.Err != nil {
		return nil, r.Err
	}
	return s, nil
}

// Verify checks that every node sends as many symbols each way as the counts say,
// after which no query can go astray.
func (s *Sequence) Verify() error {
	if err := s.bits.verify(); err != nil {
		return err
	}
	for number, b := range s.blocks {
		if !s.sound(number, b.root, b.end-b.start) {
			return fmt.Errorf("the wavelet tree of block %d does not fit its counts", number)
		}
	}
	if s.bits.rank(s.end.at) != s.end.ones {
		return errors.New("the wavelet trees hold stray bits")
	}
	return nil
}

// sound reports whether the subtree at the given place in a block holds size symbols.
func (s *Sequence) sound(number int, at ref, size int64) bool {
	if at < 0 {
		after := s.totals[s.symbolOf[^at]]
		if number+1 < len(s.blocks) {
			after = s.leaf(number+1, uint8(^at)).before()
		}
		return size == after-s.leaf(number, uint8(^at)).before()
	}
	n := &s.nodes[at]
	if n.start+size > s.end.at {
		return false
	}
	lo, hi := s.bits.rank(n.start), s.bits.rank(n.start+size)
	return lo == n.ones && s.sound(number, n.child[0], size-(hi-lo)) && s.sound(number, n.child[1], hi-lo)
}
