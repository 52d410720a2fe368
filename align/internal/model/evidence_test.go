package model

import (
	"bytes"
	"math"
	"testing"
)

func TestGap(t *testing.T) {
	e := Evidence{RandomBase: RandomBase, GapOpen: 40 * Phred}
	for _, c := range []struct {
		n        int
		inserted bool
		want     Penalty
	}{
		{1, false, 40 * Phred}, {2, false, 46 * Phred}, {10, false, 60 * Phred}, {100, false, 80 * Phred},
		{1, true, 40*Phred + RandomBase}, {10, true, 60*Phred + 10*RandomBase},
	} {
		if got := e.Gap(c.n, c.inserted); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestMeanOdds(t *testing.T) {
	e := new(Tally).Evidence()
	qualities, sum := []byte("#+5?I\x00#+5?I"), 0.0
	for i, q := range qualities {
		sum += float64(e.Odds[q])
		if got, want := e.MeanOdds(qualities[:i+1]), sum/float64(i+1); !near(got, want, 1e-5) {
			t.Errorf("%q: got %g, want %g", qualities[:i+1], got, want)
		}
	}
}

func TestScale(t *testing.T) {
	for noise, want := range map[Noise]Penalty{Quiet: 800, Quiet * 3 / 4: 600, Quiet / 2: 400} {
		if got := noise.Scale(800); got != want {
			t.Errorf("noise %d gives %d, want %d", noise, got, want)
		}
	}
}

func TestErrorsBeyondTheExpectedCheapenFurtherOnes(t *testing.T) {
	e := new(Tally).Evidence()
	good, poor := bytes.Repeat([]byte("I"), 100), bytes.Repeat([]byte("+"), 100)
	if e.Noise(0, good) != Quiet || e.Noise(8, poor) != Quiet {
		t.Errorf("expected errors give noise %d and %d", e.Noise(0, good), e.Noise(8, poor))
	}
	last := Quiet
	for _, differences := range []int{2, 5, 10, 50} {
		noise := e.Noise(differences, good)
		if noise >= last || noise < Quiet/2 {
			t.Errorf("%d differences give noise %d, and fewer %d", differences, noise, last)
		}
		last = noise
	}
	// With a geometric count, 5 errors where 0.3 were expected make the next 6/1.3 times as likely.
	if relief := inPhred(e.Mismatch['I'] - e.Noise(5, good).Scale(e.Mismatch['I'])); math.Abs(relief-6.6) > 1 {
		t.Errorf("a mismatch is %g cheaper", relief)
	}
}
