package model

import (
	"math"
	"testing"
)

// inPhred returns a penalty in whole units of the Phred scale.
func inPhred(p Penalty) float64 { return float64(p) / float64(Phred) }

// near reports whether got is within a share of want.
func near(got, want, share float64) bool { return math.Abs(got-want) <= share*math.Abs(want) }

func TestLikelihoodsAndPenaltiesAreInverses(t *testing.T) {
	for p := -500 * Phred; p < 500*Phred; p += 7 {
		want := math.Pow(10, -inPhred(p)/10)
		if got := p.Likelihood(); !near(got, want, 1e-6) {
			t.Fatalf("penalty %d has likelihood %g, want %g", p, got, want)
		}
		if got := PenaltyOf(want); got != p {
			t.Fatalf("likelihood %g has penalty %d, want %d", want, got, p)
		}
	}
}

func TestExtremePenalties(t *testing.T) {
	for _, likelihood := range []float64{0, -1, math.NaN()} {
		if got := PenaltyOf(likelihood); got != Impossible {
			t.Errorf("likelihood %g has penalty %d", likelihood, got)
		}
	}
	if got := (3 * Impossible).Likelihood(); got != 0 {
		t.Errorf("three impossibilities have likelihood %g", got)
	}
	if got := (-Impossible).Likelihood(); got < 1e50 || math.IsInf(got*got*got*got, 0) {
		t.Errorf("a certainty has likelihood %g", got)
	}
}
