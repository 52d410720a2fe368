package extend

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/seq"
)

// plainTileMatches compares a base at a time.
func plainTileMatches(window []seq.Planes, bases []byte, stride int) (found []tileMatches) {
	for offset := 0; offset+tileLength <= len(bases); offset += stride {
		for group := range len(window) / groupWords {
			m := tileMatches{offset: uint32(offset), group: uint32(group)}
			for at := range 64 * groupWords {
				j := 0
				for j < tileLength && seq.Alleles(window, 64*groupWords*group+at+j)>>bases[offset+j]&1 != 0 {
					j++
				}
				if j == tileLength {
					m.words[at/64] |= 1 << (at % 64)
					m.filled |= 1 << (at / 64)
				}
			}
			if m.filled != 0 {
				found = append(found, m)
			}
		}
	}
	return found
}

func TestTileKernelsEqualAPlainComparison(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for trial := range 100 {
		groups, stride := 1+rng.IntN(4), []int{1, tileLength}[trial%2]
		window, bases := make([]seq.Planes, groupWords*groups+1), make([]byte, tileLength+rng.IntN(40))
		for i := range window {
			window[i] = seq.Planes{rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64()}
		}
		for i := range bases {
			bases[i] = byte(rng.IntN(4))
		}
		want := plainTileMatches(window, bases, stride)
		check := func(shift func([]shiftedGroup, []seq.Planes), match func([]tileMatches, []shiftedGroup, []byte, int) int) {
			shifted, found := make([]shiftedGroup, groups), make([]tileMatches, groups*len(bases))
			shift(shifted, window)
			if got := found[:match(found, shifted, bases, stride)]; !slices.Equal(got, want) {
				t.Fatalf("trial %d: got %x, want %x", trial, got, want)
			}
		}
		check(shiftGroups, matchTiles)
		check(shiftGroupsPortable, matchTilesPortable)
	}
}
