package judge

import (
	"math"
	"testing"

	"github.com/wavelign/wavelign/align/internal/model"
)

func TestMapQ(t *testing.T) {
	for _, c := range []struct {
		odds float64
		want int
	}{
		{0, 60}, {1e-9, 60}, {1e-5, 50}, {1.0 / 999, 30}, {1.0 / 99, 20}, {1.0 / 9, 10}, {0.5, 5}, {0.0011, 30},
		{1, 0}, {1000, 0}, {math.Inf(1), 0}, {math.NaN(), 0},
	} {
		if got := (&Odds{Rivals: c.odds}).MapQ(); got != c.want {
			t.Errorf("odds of %g give %d, want %d", c.odds, got, c.want)
		}
	}
}

func TestNowhereIsTheNumberOfPlacesOnBothStrands(t *testing.T) {
	for bases, want := range map[int64]float64{0: -3, 500: -30, 5_000_000: -70, 3_100_000_000: -97.9} {
		if got := float64(NewChance(&model.Untreated, bases).Nowhere) / float64(model.Phred); math.Abs(got-want) > 0.15 {
			t.Errorf("%d bases give %g, want %g", bases, got, want)
		}
	}
}
