package seed

import (
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
)

func TestVariantsAreAllTheLikelySpellings(t *testing.T) {
	s := aligntest.NewSource(1)
	const length = 5
	for range 100 {
		bases, baseOdds, least := make([]byte, length), make([]BaseOdds, length), 1/float32(int(1)<<s.IntN(11))
		for i := range bases {
			bases[i], baseOdds[i].Error = byte(s.IntN(4)), 1/float32(int(32)<<s.IntN(4))
			if s.IntN(2) == 0 {
				baseOdds[i].Damage, baseOdds[i].Was = 1/float32(int(2)<<s.IntN(4)), bases[i]^2
			}
		}
		var got, want []string
		for spelling := range slices.Chunk(appendSpellings(nil, bases, baseOdds, least), length) {
			got = append(got, string(spelling))
		}
		for number := range 1 << (2 * length) {
			spelling, odds := make([]byte, length), float32(1)
			for i, doubt := range baseOdds {
				if spelling[i] = byte(number >> (2 * i) & 3); spelling[i] == doubt.Was && doubt.Damage > 0 {
					odds *= doubt.Damage
				} else if spelling[i] != bases[i] {
					odds *= doubt.Error
				}
			}
			if odds >= least {
				want = append(want, string(spelling))
			}
		}
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Fatalf("%v with %v down to %g: got %d spellings, want %d", bases, baseOdds, least, len(got), len(want))
		}
	}
}
