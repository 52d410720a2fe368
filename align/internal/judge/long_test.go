package judge

import (
	"testing"

	"github.com/wavelign/wavelign/align/internal/model"
)

func TestAbsentCopies(t *testing.T) {
	for name, c := range map[string]struct {
		differences, unexplained int
		inFamily                 bool
		least, most              int // MAPQ
	}{
		"a repeat between its neighbours": {30, 0, true, 60, 60},
		"a repeat beside an adapter":      {3, 30, true, 15, 25},
		"a repeat amid foreign bases":     {3, 2000, true, 0, 0},
		"a unique piece amid them":        {3, 2000, false, 60, 60},
		"a diverged piece amid them":      {45, 2000, false, 0, 0},
	} {
		own, best := model.Counts{Paired: 300, Mismatches: c.differences}, model.Counts{Paired: 9950, Mismatches: 99}
		odds := Odds{Absent: AbsentCopy(own, best, c.inFamily, float64(c.unexplained)/300)}
		if got := odds.MapQ(); got < c.least || got > c.most {
			t.Errorf("%s: MAPQ %d, want %d to %d", name, got, c.least, c.most)
		}
	}
}

func TestALongDivergedPartIsNoAbsentCopy(t *testing.T) {
	own, best := model.Counts{Paired: 30_000, Mismatches: 900}, model.Counts{Paired: 500_000, Mismatches: 200}
	if odds := (Odds{Absent: AbsentCopy(own, best, false, 0.2)}); odds.MapQ() < 40 {
		t.Errorf("MAPQ %d, want 40 or more", odds.MapQ())
	}
}

func TestEachMassLowersTheQualityOfALongRead(t *testing.T) {
	own := model.Counts{Bases: 2000, Paired: 2000, Mismatches: 20}
	rates := model.RateTables{}.Of(own)
	evidence := rates.OverRandom(own)
	for name, c := range map[string]struct {
		change      func(*Contest)
		least, most int // MAPQ
		inFamily    bool
	}{
		"nothing against it":             {func(*Contest) {}, 60, 60, false},
		"a tie":                          {func(c *Contest) { c.Rivals = []Rival{{evidence, 0}} }, 0, 0, true},
		"a rival that is far behind":     {func(c *Contest) { c.Rivals = []Rival{{evidence / 4, 1000}} }, 60, 60, false},
		"a chain with as many seeds":     {func(c *Contest) { c.Unaligned = []int{0} }, 0, 0, false},
		"a chain with two seeds less":    {func(c *Contest) { c.Unaligned = []int{2} }, 22, 28, false},
		"three seeds of its own":         {func(c *Contest) { c.Support = 3 }, 50, 58, false},
		"as many, and a thousand copies": {func(c *Contest) { c.Support, c.Copies = 3, 1000 }, 5, 11, true},
		"little significance":            {func(c *Contest) { c.Significance = 20 * model.Phred }, 20, 20, false},
	} {
		contest := Contest{Own: own, Rates: rates, Evidence: evidence, Significance: 100 * model.Phred, Support: 30, Copies: 1}
		c.change(&contest)
		odds, inFamily := contest.Weigh()
		if got := odds.MapQ(); got < c.least || got > c.most || inFamily != c.inFamily {
			t.Errorf("%s: MAPQ %d and in a family: %v, want %d to %d and %v", name, got, inFamily, c.least, c.most, c.inFamily)
		}
	}
}
