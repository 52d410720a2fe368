package packed

import (
	"math/rand/v2"
	"testing"
)

func TestArrayEqualsSlice(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for width := uint(1); width <= MaxWidth; width++ {
		want := make([]uint64, 1+rng.IntN(200))
		array := New(int64(len(want)), width)
		for range 3 * len(want) {
			i := rng.IntN(len(want))
			want[i] = rng.Uint64() >> (64 - width)
			array.Set(int64(i), want[i])
		}
		view, ok := View(array.Data, int64(len(want)), width)
		if !ok {
			t.Fatalf("width %d: View refuses its own data", width)
		}
		for i, value := range want {
			if got := view.Get(int64(i)); got != value {
				t.Fatalf("width %d: element %d is %d, want %d", width, i, got, value)
			}
		}
		if _, ok := View(array.Data[8:], int64(len(want)), width); ok {
			t.Fatalf("width %d: View accepts cut data", width)
		}
	}
}
