package huffman

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// optimalCost merges the two lightest weights until one is left.
func optimalCost(weights []int64) (cost int64) {
	weights = slices.DeleteFunc(slices.Clone(weights), func(w int64) bool { return w == 0 })
	for len(weights) > 1 {
		slices.Sort(weights)
		weights = append(weights[2:], weights[0]+weights[1])
		cost += weights[len(weights)-1]
	}
	return cost
}

// checkedCost fails unless the codes are complete, free of prefixes and within the limit.
func checkedCost(t *testing.T, weights []int64, limit int) (cost int64) {
	t.Helper()
	codes := make([]Code, len(weights))
	Assign(codes, weights, limit)
	starts := make([]int, 1<<limit)
	for symbol, code := range codes {
		if (code == 0) != (weights[symbol] == 0) || code.Len() > limit {
			t.Fatalf("weight %d has code %b under a limit of %d", weights[symbol], code, limit)
		}
		if code == 0 {
			continue
		}
		cost += weights[symbol] * int64(code.Len())
		for window := int(code) - 1<<code.Len(); window < len(starts); window += 1 << code.Len() {
			starts[window]++
		}
	}
	if slices.Min(starts) != 1 || slices.Max(starts) != 1 {
		t.Fatalf("%b is not a complete prefix code", codes)
	}
	return cost
}

func TestCodesAreOptimal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for symbols := 1; symbols <= 256; symbols++ {
		weights := make([]int64, symbols)
		for i := range weights {
			weights[i] = random.Int64N(30)
		}
		weights[random.IntN(symbols)]++
		if got, want := checkedCost(t, weights, MaxLength), optimalCost(weights); got != want {
			t.Fatalf("weights %v cost %d, want %d", weights, got, want)
		}
	}
}

func TestLimitCostsLittle(t *testing.T) {
	fibonacci := []int64{1, 1}
	for len(fibonacci) < 50 {
		fibonacci = append(fibonacci, fibonacci[len(fibonacci)-1]+fibonacci[len(fibonacci)-2])
	}
	checkedCost(t, fibonacci, 6)
	if got, best := checkedCost(t, fibonacci, MaxLength), optimalCost(fibonacci); got > best+best/100 {
		t.Errorf("the limited code costs %d, the best %d", got, best)
	}
}

// Index files depend on these very codes.
func TestTiesAreBrokenAsTheFormatSays(t *testing.T) {
	codes := make([]Code, 6)
	Assign(codes, []int64{1, 1, 0, 1, 2, 2}, MaxLength)
	if want := []Code{0b1_011, 0b1_111, 0, 0b1_00, 0b1_10, 0b1_01}; !slices.Equal(codes, want) {
		t.Errorf("codes are %b, want %b", codes, want)
	}
}
