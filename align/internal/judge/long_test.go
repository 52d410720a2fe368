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
