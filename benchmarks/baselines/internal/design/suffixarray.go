package design

import (
	"bytes"
	"math/bits"
	"slices"
	"sort"
)

// SuffixArray keeps the text and the start of every suffix in sorted order, and answers by binary
// search (Manber and Myers 1993).
type SuffixArray struct {
	Text   []byte
	Starts []int32
}

// NewSuffixArray sorts the suffixes by prefix doubling. Once they are in order by their first h
// symbols, the rank of the suffix h places on orders them by their first 2h. Only groups that are
// still tied are sorted again (Larsson and Sadakane 2007).
func NewSuffixArray(text []byte) *SuffixArray {
	rows := len(text) + 1
	rank, sorted := packedPrefixes(text)
	entries := make([]uint64, rows) // sort key in the high half, start in the low half
	for start := range entries {
		entries[start] = uint64(start)
	}
	type group struct{ lo, hi int32 }
	tied := []group{{0, int32(rows)}}
	for h := 0; len(tied) > 0; h, sorted = sorted, 2*sorted {
		for _, g := range tied {
			for row := g.lo; row < g.hi; row++ {
				start := uint32(entries[row])
				entries[row] = uint64(rank[int(start)+h])<<32 | uint64(start)
			}
			slices.Sort(entries[g.lo:g.hi])
		}
		var stillTied []group
		for _, g := range tied {
			for lo, hi := g.lo, g.lo; lo < g.hi; lo = hi {
				for ; hi < g.hi && entries[hi]>>32 == entries[lo]>>32; hi++ {
					rank[uint32(entries[hi])] = uint32(lo)
				}
				if hi-lo > 1 {
					stillTied = append(stillTied, group{lo, hi})
				}
			}
		}
		tied = stillTied
	}
	starts := make([]int32, rows)
	for row, entry := range entries {
		starts[row] = int32(uint32(entry))
	}
	return &SuffixArray{Text: text, Starts: starts}
}

// packedPrefixes gives each suffix a first sort key: as many of its symbols as fit in 32 bits.
func packedPrefixes(text []byte) (keys []uint32, symbols int) {
	letters := newAlphabet(text)
	width := max(1, bits.Len(uint(len(letters.Letters))))
	symbols = 32 / width
	keys = make([]uint32, len(text)+1)
	for i := len(text) - 1; i >= 0; i-- {
		keys[i] = uint32(letters.Codes[text[i]]+1)<<(width*(symbols-1)) | keys[i+1]>>width
	}
	return keys, symbols
}

// Rows implements Sorted.
func (s *SuffixArray) Rows(pattern []byte) (lo, hi int) {
	compare := func(row int) int {
		suffix := s.Text[s.Starts[row]:]
		return bytes.Compare(suffix[:min(len(suffix), len(pattern))], pattern)
	}
	return sort.Search(len(s.Starts), func(row int) bool { return compare(row) >= 0 }),
		sort.Search(len(s.Starts), func(row int) bool { return compare(row) > 0 })
}

// Position implements Sorted.
func (s *SuffixArray) Position(row int) int { return int(s.Starts[row]) }

// Count implements Index.
func (s *SuffixArray) Count(pattern []byte) int { return countRows(s, pattern) }

// Locate implements Index.
func (s *SuffixArray) Locate(pattern []byte) []int { return locateRows(s, pattern) }

// Extract implements Index.
func (s *SuffixArray) Extract(start, end int) []byte { return slices.Clone(s.Text[start:end]) }

// Size implements Index.
func (s *SuffixArray) Size() int { return len(s.Text) + 4*len(s.Starts) }

func countRows(s Sorted, pattern []byte) int {
	lo, hi := s.Rows(pattern)
	return hi - lo
}

func locateRows(s Sorted, pattern []byte) []int {
	var starts []int
	for row, hi := s.Rows(pattern); row < hi; row++ {
		starts = append(starts, s.Position(row))
	}
	slices.Sort(starts)
	return starts
}
