package model

import (
	"math"
	"testing"
)

func TestBrokenIsAboutTheChanceOfAnError(t *testing.T) {
	for _, rate := range []float64{0.0001, 0.003, 0.02, 0.05, 0.5} {
		if got, want := Broken(20, PenaltyOf(rate/3/(1-rate))), 1-math.Pow(1-rate, 20); !near(got, want, 0.1) {
			t.Errorf("at a rate of %g: got %g, want %g", rate, got, want)
		}
	}
}

func TestCloseCopiesThinOutWithLength(t *testing.T) {
	all, some, few := CloseCopies(100, -5), CloseCopies(100, 20), CloseCopies(100, 80)
	if all != 100 || some >= all || few >= some || few <= 0 || !near(CloseCopies(300, 20), 3*some, 1e-9) {
		t.Errorf("of 100 copies, %g, %g and %g stay close", all, some, few)
	}
}
