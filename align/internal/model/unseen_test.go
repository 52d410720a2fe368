package model

import (
	"math"
	"math/bits"
	"math/rand/v2"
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

func TestUnlocatedPlacesLieBetweenTheFloorAndTheirSample(t *testing.T) {
	for _, c := range []struct{ located, lowest, highest Penalty }{{100, 200, 200}, {200, 200, 200}, {1000, 201, 1000}} {
		if got := Unlocated(c.located, 200); got < c.lowest || got > c.highest {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

// TestUnreachedSumsOverAllRelatives lists every relative that has one substitution in each matched
// seed, and agrees with the read at any of the place's differences that no other seed depends on.
func TestUnreachedSumsOverAllRelatives(t *testing.T) {
	const length, seedLength = 100, 12
	rng, e := rand.New(rand.NewPCG(2, 0)), new(Tally).Evidence()
	for range 200 {
		matched, count, noise := rng.IntN(3), rng.IntN(7), Quiet/Noise(1+rng.IntN(2))
		kept := rng.IntN(2) * rng.IntN(count+1)
		seeds := Seeds{Count: matched + kept, Matched: matched, Sites: math.Pow(seedLength, float64(matched))}
		substitutions := []float64{1}
		for range matched {
			penalty := Penalty(10+rng.IntN(20)) * Phred
			seeds.MatchedFloor += penalty
			var longer []float64
			for _, likelihood := range substitutions {
				for range 3 * seedLength {
					longer = append(longer, likelihood*noise.Scale(penalty).Likelihood())
				}
			}
			substitutions = longer
		}
		// An N and a mismatch outside the fit are not the place's to be rid of.
		differences := []Difference{{Start: 1, End: 2, Penalty: RandomBase, Unknown: true}}
		for i := range count {
			// Which differences the other seeds hold is not known, so the sum is exact only if they are alike.
			differences = append(differences, mismatch(int32(5+10*i), Penalty(20+rng.IntN(10)*max(0, 1-kept))*Phred))
		}
		differences = append(differences, mismatch(length+3, 30*Phred))
		want := 0.0
		for undone := range uint(1) << (count - kept) {
			distance, gain := matched+bits.OnesCount(undone), 1.0
			for i := range count {
				if undone>>i&1 == 1 {
					gain /= noise.Scale(differences[1+i].Penalty).Likelihood()
				}
			}
			for _, likelihood := range substitutions {
				want += likelihood * gain * math.Gamma(float64(distance+1)) / math.Pow(3*length, float64(distance))
			}
		}
		fit := Fit{Differences: int32(count), End: length}
		all, one := e.Unreached(&fit, differences, &seeds, noise)
		if !near(one, want, 1e-4) || !near(all, Relatives*want, 1e-4) {
			t.Fatalf("%+v and %v: got %g for one relative and %g for all, want %g for one", seeds, differences, one, all, want)
		}
		seeds.Copies = 10
		if more, _ := e.Unreached(&fit, differences, &seeds, noise); more < seeds.Copies*one {
			t.Fatalf("%+v and %v: got %g for one relative and %g for all", seeds, differences, one, more)
		}
	}
}
