package decimal

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestAppendEqualsStrconv(t *testing.T) {
	numbers := []int64{math.MinInt64, math.MaxInt64}
	for power := int64(1); power < 1e12; power *= 10 {
		numbers = append(numbers, power-1, power, power+1)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for n := range int64(20000) {
		numbers = append(numbers, n, n*10001, random.Int64()>>random.IntN(63))
	}
	for _, n := range numbers {
		for _, n := range []int64{n, -n} {
			if got := string(Append([]byte("x"), n)); got != "x"+strconv.FormatInt(n, 10) {
				t.Fatalf("Append(%d) = %q", n, got)
			}
		}
	}
}
