package seed

import (
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
)

// linearLimit is the number of candidates up to which looking through all beats hashing.
const linearLimit = 16

// Set finds a diagonal among one read's candidates.
type Set struct {
	// slots holds one more than a candidate's index; it is empty while a linear search serves.
	slots []int32
}

// begin prepares for up to more further candidates.
func (s *Set) begin(known []extend.Candidate, more int) {
	s.slots = s.slots[:0]
	if len(known)+more <= linearLimit {
		return
	}
	size := 2 << bits.Len(uint(len(known)+more))
	s.slots = slices.Grow(s.slots, size)[:size]
	clear(s.slots)
	for i := range known {
		*s.slot(known, &known[i]) = int32(i + 1)
	}
}

func same(a, b *extend.Candidate) bool { return a.Diagonal == b.Diagonal && a.Strand == b.Strand }

func (s *Set) slot(known []extend.Candidate, c *extend.Candidate) *int32 {
	const golden = 0x9e3779b97f4a7c15
	for i := int(uint64(c.Diagonal) * golden >> 33); ; i++ {
		if slot := &s.slots[i&(len(s.slots)-1)]; *slot == 0 || same(&known[*slot-1], c) {
			return slot
		}
	}
}

// add appends a candidate, or gives its vote to the one on the same diagonal.
func (s *Set) add(known []extend.Candidate, c extend.Candidate) []extend.Candidate {
	at := 0
	if len(s.slots) == 0 {
		for at < len(known) && !same(&known[at], &c) {
			at++
		}
	} else {
		slot := s.slot(known, &c)
		if *slot == 0 {
			*slot = int32(len(known) + 1)
		}
		at = int(*slot - 1)
	}
	if at == len(known) {
		return append(known, c)
	}
	known[at].Votes = min(known[at].Votes, 254) + 1
	return known
}
