package model

import (
	"math/rand/v2"
	"testing"
)

func mismatch(at int32, penalty Penalty) Difference {
	return Difference{Start: at, End: at + 1, Penalty: penalty}
}

func TestFitOf(t *testing.T) {
	const dear, cheap = 30 * Phred, 4 * Phred
	tail := func(penalty Penalty) []Difference {
		return []Difference{mismatch(96, penalty), mismatch(97, penalty), mismatch(99, penalty)}
	}
	for _, c := range []struct {
		name        string
		differences []Difference
		start       int32
		want        Fit
	}{
		{"perfect", nil, 0, Fit{End: 100}},
		{"a mismatch", []Difference{mismatch(50, dear)}, 0, Fit{Errors: dear, Differences: 1, End: 100}},
		{"an N is no error", []Difference{{Start: 5, End: 6, Penalty: cheap, Unknown: true}}, 0, Fit{Rest: cheap, End: 100}},
		{"a foreign tail", tail(dear), 0, Fit{Rest: ClipOpen + 4*RandomBase, End: 96}},
		{"a tail of poor qualities", tail(cheap), 0, Fit{Errors: 3 * cheap, Differences: 3, End: 100}},
		{"over a contig's start", nil, 10, Fit{Rest: ClipOpen + 10*RandomBase, Start: 10, End: 100}},
	} {
		if got := FitOf(c.differences, c.start, 100, 100, nil); got != c.want {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}

func TestNoiseScalesOnlyTheErrorsOfAFit(t *testing.T) {
	if got := (&Fit{Errors: 400, Rest: 100}).Penalty(Quiet / 2); got != 300 {
		t.Errorf("got %d", got)
	}
}

func TestFitOfIsTheBestOfAllStretches(t *testing.T) {
	const length = 40
	rng := rand.New(rand.NewPCG(1, 0))
	for range 1000 {
		background := make(Background, length+1)
		for i := range length {
			background[i+1] = background[i] + 1 + Penalty(rng.IntN(50))
		}
		start, end := rng.Int32N(2)*rng.Int32N(8), length-rng.Int32N(2)*rng.Int32N(8)
		var differences []Difference
		for at := start + rng.Int32N(6); at+3 < end; at += 1 + rng.Int32N(8) {
			d := Difference{Start: at, End: at + 1, Penalty: Penalty(rng.IntN(300)), Unknown: rng.IntN(8) == 0}
			if at > start && rng.IntN(5) == 0 {
				d.End, d.Gap, d.Unknown = at+rng.Int32N(3), true, false
			}
			differences, at = append(differences, d), d.End
		}
		stretch := func(from, to int32) (fit Fit) {
			fit = Fit{Start: from, End: to, Rest: ClipOpenIn(length)*Penalty(min(1, from)+min(1, length-to)) + background[from] + background[length] - background[to]}
			for _, d := range differences {
				switch {
				case d.End <= from || d.Start >= to:
				case d.Unknown:
					fit.Rest += d.Penalty
				default:
					fit.Errors, fit.Differences = fit.Errors+d.Penalty, fit.Differences+1
				}
			}
			return fit
		}
		want := Impossible
		for from := start; from < end; from++ {
			for to := from + 1; to <= end; to++ {
				fit := stretch(from, to)
				want = min(want, fit.Penalty(Quiet))
			}
		}
		if got := FitOf(differences, start, end, length, background); got.Penalty(Quiet) != want || got != stretch(got.Start, got.End) {
			t.Fatalf("%v from %d to %d: got %+v, want the penalty %d", differences, start, end, got, want)
		}
	}
}

func TestAShortReadHasFewerBasesAtWhichToLeaveTheReference(t *testing.T) {
	for length, want := range map[int]Penalty{10: 17 * Phred, 50: 24 * Phred, 100: 27 * Phred, 250: 27 * Phred} {
		if got := ClipOpenIn(length); got != want {
			t.Errorf("%d bases: got %d, want %d", length, got, want)
		}
	}
}
