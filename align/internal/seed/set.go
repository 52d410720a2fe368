package seed

import (
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// linearLimit is the number of candidates up to which looking through all beats hashing.
const linearLimit = 16

// set finds a diagonal among one read's candidates.
type set struct {
	// slots holds one more than a candidate's index; it is empty while a linear search serves.
	slots []int32
}

// begin prepares for up to more further candidates.
func (s *set) begin(known []extend.Candidate, more int) {
	s.slots = s.slots[:0]
	if len(known)+more <= linearLimit {
		return
	}
	size := 4 << bits.Len(uint(len(known)+more))
	s.slots = slices.Grow(s.slots, size)[:size]
	clear(s.slots)
	for i := range known {
		s.find(known[:i], known[i].Diagonal, known[i].Strand, known[i].Conversion)
	}
}

// find returns the index of the candidate on a diagonal. If there is none it returns the next index,
// which the caller must then give to that candidate.
func (s *set) find(known []extend.Candidate, diagonal index.TextPos, strand seq.Strand, conversion seq.Conversion) int {
	is := func(c *extend.Candidate) bool {
		return c.Diagonal == diagonal && c.Strand == strand && c.Conversion == conversion
	}
	if len(s.slots) == 0 {
		at := 0
		for at < len(known) && !is(&known[at]) {
			at++
		}
		return at
	}
	const golden = 0x9e3779b97f4a7c15
	for i := int(uint64(diagonal) * golden >> 33); ; i++ {
		slot := &s.slots[i&(len(s.slots)-1)]
		if *slot == 0 {
			*slot = int32(len(known) + 1)
			return len(known)
		}
		if is(&known[*slot-1]) {
			return int(*slot - 1)
		}
	}
}
