package extend

import (
	"math/bits"

	"github.com/wavelign/wavelign/align/internal/seq"
)

// shiftCount is how many neighbouring diagonals are compared at once.
const shiftCount = 32

// probe holds up to 32 bases of a read, and 64 of the text that they are shifted along.
type probe struct{ query, text seq.Planes }

// mismatches compares the bases with the text from shift on.
func (p *probe) mismatches(shift int) uint32 {
	by := uint(shift) & 63
	return ^uint32(p.query[0]&(p.text[0]>>by) | p.query[1]&(p.text[1]>>by) | p.query[2]&(p.text[2]>>by) | p.query[3]&(p.text[3]>>by))
}

// shiftTerms holds what each shift of a probe costs, the most mismatches that it may have, and how
// many of the first bases are inserted, and so not compared.
type shiftTerms struct {
	price, misses, inserted [shiftCount]int32
	// mismatch is the price of one, below 2^15.
	mismatch int32
}

// fittingShiftsPortable returns a bit for each shift at which the bases in within, which lie side by
// side, meet the terms for a cost of at most budget.
func fittingShiftsPortable(p *probe, terms *shiftTerms, within uint32, budget int32) (fitting uint32) {
	for shift := range shiftCount {
		if left := budget - terms.price[shift]; left >= 0 {
			misses := int32(bits.OnesCount32(p.mismatches(shift) & within & (within << (terms.inserted[shift] & 31))))
			if misses <= terms.misses[shift] && misses*terms.mismatch <= left {
				fitting |= 1 << shift
			}
		}
	}
	return fitting
}
