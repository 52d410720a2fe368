package extend

import (
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/align/internal/seq"
)

func TestFittingShiftsEqualsAPlainComparison(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		var p probe
		for i := range 64 {
			for range random.IntN(3) {
				p.query[random.IntN(4)] |= 1 << i
				p.text[random.IntN(4)] |= 1 << i
			}
		}
		terms := shiftTerms{mismatch: random.Int32N(200)}
		from := random.IntN(32)
		to, budget := from+random.IntN(33-from), random.Int32N(3000)-100
		var want uint32
		for shift := range shiftCount {
			terms.price[shift], terms.misses[shift], terms.inserted[shift] = random.Int32N(500), random.Int32N(33), random.Int32N(17)
			var misses int32
			for i := from + int(terms.inserted[shift]); i < to; i++ {
				if seq.Alleles([]seq.Planes{p.query}, i)&seq.Alleles([]seq.Planes{p.text}, i+shift) == 0 {
					misses++
				}
			}
			if misses <= terms.misses[shift] && terms.price[shift]+misses*terms.mismatch <= budget {
				want |= 1 << shift
			}
		}
		within := uint32(seq.LowBits(to) &^ seq.LowBits(from))
		if fast, portable := fittingShifts(&p, &terms, within, budget), fittingShiftsPortable(&p, &terms, within, budget); fast != want || portable != want {
			t.Fatalf("bases %d to %d: got %032b, and %032b from the portable kernel; want %032b", from, to, fast, portable, want)
		}
	}
}
