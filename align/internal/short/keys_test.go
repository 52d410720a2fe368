package short

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortKeysEqualsSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	var spare []uint64
	for range 500 {
		keys, clusters, spread := make([]uint64, random.IntN(700)), 1+random.Uint64N(4), random.IntN(65)
		for i := range keys {
			keys[i] = random.Uint64N(clusters)<<62 + random.Uint64()>>spread
		}
		want := slices.Sorted(slices.Values(keys))
		if spare = sortKeys(keys, spare); !slices.Equal(keys, want) {
			t.Fatalf("got %v, want %v", keys, want)
		}
	}
}
