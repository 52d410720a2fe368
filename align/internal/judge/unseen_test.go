package judge

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/align/internal/model"
)

func TestUnlocatedPlacesLieBetweenTheFloorAndTheirSample(t *testing.T) {
	for _, c := range []struct{ located, lowest, highest model.Penalty }{{100, 200, 200}, {200, 200, 200}, {1000, 201, 1000}} {
		if got := unlocated(c.located, 200); got < c.lowest || got > c.highest {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

// TestUnreachedSumsOverAllRelatives lists every relative that has one substitution in each matched
// seed, and agrees with the read at any of the place's differences that no other seed depends on.
func TestUnreachedSumsOverAllRelatives(t *testing.T) {
	const length, seedLength = 100, 12
	rng, e := rand.New(rand.NewPCG(2, 0)), new(model.Tally).Evidence()
	for range 200 {
		matched, count, noise := rng.IntN(3), rng.IntN(7), model.Quiet/model.Noise(1+rng.IntN(2))
		kept := rng.IntN(2) * rng.IntN(count+1)
		seeds := model.Seeds{Count: matched + kept, Matched: matched, Sites: math.Pow(seedLength, float64(matched))}
		substitutions := []float64{1}
		for range matched {
			penalty := model.Penalty(10+rng.IntN(20)) * model.Phred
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
		differences := []model.Difference{{Start: 1, End: 2, Penalty: model.RandomBase, Unknown: true}}
		for i := range count {
			// Which differences the other seeds hold is not known, so the sum is exact only if they are alike.
			differences = append(differences, mismatch(int32(5+10*i), model.Penalty(20+rng.IntN(10)*max(0, 1-kept))*model.Phred))
		}
		differences = append(differences, mismatch(length+3, 30*model.Phred))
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
		fit := model.Fit{Differences: int32(count), End: length}
		all, one := unreached(&e, &fit, differences, &seeds, noise)
		if !near(one, want, 1e-4) || !near(all, relatives*want, 1e-4) {
			t.Fatalf("%+v and %v: got %g for one relative and %g for all, want %g for one", seeds, differences, one, all, want)
		}
		seeds.Family.Copies = 10
		if more, _ := unreached(&e, &fit, differences, &seeds, noise); more < seeds.Family.Copies*one {
			t.Fatalf("%+v and %v: got %g for one relative and %g for all", seeds, differences, one, more)
		}
	}
}

func mismatch(at int32, penalty model.Penalty) model.Difference {
	return model.Difference{Start: at, End: at + 1, Penalty: penalty}
}

func near(got, want, share float64) bool { return math.Abs(got-want) <= share*math.Abs(want) }
