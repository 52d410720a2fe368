package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNormalInserts(t *testing.T) {
	in := NormalInserts(400, 50, 0, 0)
	if want := 1 / (50 * math.Sqrt(2*math.Pi)); in.Min != 200 || in.Max != 600 || !near(in.Peak, want, 0.02) {
		t.Errorf("from %d to %d with a peak of %g", in.Min, in.Max, in.Peak)
	}
	for _, z := range []float64{-3, -1, 0, 1, 2, 3} {
		if got, want := inPhred(in.Penalty(int64(400+50*z))), 5*z*z/math.Ln10; math.Abs(got-want) > 0.6 {
			t.Errorf("%g deviations cost %g, want %g", z, got, want)
		}
	}
	for length, want := range map[int64]Penalty{-5: Impossible, 0: Impossible, 1: maxInsertPenalty, in.Reach: maxInsertPenalty, in.Reach + 1: Impossible} {
		if got := in.Penalty(length); got != want {
			t.Errorf("length %d costs %d, want %d", length, got, want)
		}
	}
}

func TestProperLengths(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	draw := func(n int, mean, sd float64) (lengths []int64) {
		for range n {
			lengths = append(lengths, int64(mean+sd*rng.NormFloat64()))
		}
		return lengths
	}
	var chimeras []int64
	for range 100 {
		chimeras = append(chimeras, 1+rng.Int64N(20_000))
	}
	for _, c := range []struct {
		name             string
		in               Inserts
		proper, improper []int64
	}{
		{"none", Inserts{}, nil, []int64{0, 1, 400}},
		{"given bounds", NormalInserts(400, 50, 350, 1000), []int64{350, 1000}, []int64{349, 1001}},
		{"flat", FlatInserts(1000), []int64{1, 1000}, []int64{0, 1001}},
		{"one peak", FitInserts(draw(1000, 400, 40)), []int64{260, 540}, []int64{150, 650}},
		{"with chimeras", FitInserts(slices.Concat(draw(1000, 400, 40), chimeras)), []int64{260, 540}, []int64{700, 10_000}},
		{"nucleosomes", FitInserts(slices.Concat(draw(900, 170, 10), draw(80, 340, 20), draw(30, 700, 30))), []int64{170, 340, 740}, []int64{60, 1000}},
		{"an amplicon with an indel", FitInserts(draw(100, 300, 0)), []int64{270, 330}, []int64{200, 400}},
	} {
		for i, length := range slices.Concat(c.proper, c.improper) {
			if got := c.in.Proper(length); got != (i < len(c.proper)) {
				t.Errorf("%s: %d is proper: %v", c.name, length, got)
			}
		}
	}
}

func TestPeaksWeighByTheirShares(t *testing.T) {
	in := FitInserts(slices.Concat(slices.Repeat([]int64{200}, 900), slices.Repeat([]int64{600}, 100)))
	total := 0.0
	for length := range in.Reach + 1 {
		total += in.Peak * in.Penalty(length).Likelihood()
	}
	// The second peak has a ninth of the pairs, and is three times as wide.
	if got := inPhred(in.Penalty(600)); math.Abs(got-14.3) > 0.5 || in.Penalty(400) != maxInsertPenalty || !near(total, 1, 0.03) {
		t.Errorf("the second peak costs %g and the valley %g; all chances sum to %g", got, inPhred(in.Penalty(400)), total)
	}
}

func TestFlatInsertsAreAlike(t *testing.T) {
	if in := FlatInserts(1000); in.Penalty(1) != 0 || in.Penalty(1000) != 0 || in.Penalty(1001) != Impossible || in.Peak != 0.001 {
		t.Errorf("got %+v", in)
	}
}
