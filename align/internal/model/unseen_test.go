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

func TestAFamilyThinsOutWithLengthAndLessIfItsSeedIsLong(t *testing.T) {
	all, some, few := FamilyOf(100, -5, 1).Copies, FamilyOf(100, 20, 1).Copies, FamilyOf(100, 80, 0.6).Copies
	if all != 100 || !near(some, 100*math.Exp(-20.0/23), 0.05) || few >= some || few <= 0 {
		t.Errorf("of 100 copies, %g, %g and %g stay close", all, some, few)
	}
	usual, satellite := FamilyOf(100, 80, 0.6), FamilyOf(100, 80, 4)
	if !near(satellite.Copies, some, 0.05) || !near(satellite.GoesOn(), 0.75, 1e-6) || usual.GoesOn() > 1e-9 || (Family{}).GoesOn() != 0 {
		t.Errorf("got %+v and %+v", usual, satellite)
	}
}
