package learn

import (
	"bytes"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/wavelign/wavelign/align/internal/trim"
)

func TestAPanicLeavesNoTurnWaiting(t *testing.T) {
	var run Run
	turn := run.Next("")
	defer func() {
		for l, taken := range run.Next("").before.taken {
			select {
			case <-taken:
			default:
				t.Errorf("the next turn would wait for lesson %d", l)
			}
		}
		if recover() == nil {
			t.Error("the panic is lost")
		}
	}()
	defer turn.End()
	turn.Libraries([]Batch{{Survey: func(int, *Sample) bool { panic("survey") }}})
}

func TestOnlyALanesFirstBatchesAreSurveyedForAdapters(t *testing.T) {
	var run Run
	var surveyed []int
	for batch, group := range "aaaaaab" {
		run.Next(string(group)).Adapters(func() trim.Census {
			surveyed = append(surveyed, batch)
			return trim.Census{}
		})
	}
	if !slices.Equal(surveyed, []int{0, 1, 2, 3, 6}) {
		t.Errorf("batches %v are surveyed", surveyed)
	}
}

func TestTheLongestShortReadFollowsTheRun(t *testing.T) {
	// The probe finds a gap for each G.
	probe := func(letters []byte) (bases, gaps int) { return len(letters), bytes.Count(letters, []byte("G")) }
	reads := func(n, length, step, gaps int) (all [][]byte) {
		for i := range n {
			all = append(all, append(bytes.Repeat([]byte("A"), length+i*step-gaps), bytes.Repeat([]byte("G"), gaps)...))
		}
		return all
	}
	long := reads(3, 5000, 0, 0)
	for _, c := range []struct {
		name  string
		reads [][]byte
		want  int
	}{
		{"one length, gaps or not", reads(50, 150, 0, 9), MaxShortLength},
		{"many lengths with a gap, as from a 454", reads(50, 200, 5, 1), MaxShortLength},
		{"many lengths with many gaps", reads(50, 200, 5, 20), shortestLongRead - 1},
		{"long reads and their scraps", slices.Concat(long, reads(50, 200, 5, 1)), shortestLongRead - 1},
		{"long reads and Illumina's", slices.Concat(long, reads(50, 150, 0, 0)), 150},
		{"long reads and merged mates", slices.Concat(long, reads(50, 200, 5, 0)), longestIllumina},
	} {
		if got := new(Run).Next("").LongestShort(c.reads, probe); got != c.want {
			t.Errorf("%s: reads of up to %d bases are short, want %d", c.name, got, c.want)
		}
	}
}

// firstLessons takes a turn as a batch would, and adds its name to order in that turn.
func firstLessons(turn Turn, order *[]string, name string) {
	defer turn.End()
	turn.take(adapters, func() { *order = append(*order, name) })
}

func TestADroppedTurnHoldsNobodyUp(t *testing.T) {
	var run Run
	var order []string
	firstLessons(run.Next(""), &order, "first")
	run.Next("")
	run.Next("").Skip()
	run.Next("")
	firstLessons(run.Next(""), &order, "last")
	if !slices.Equal(order, []string{"first", "last"}) {
		t.Errorf("got %v", order)
	}
}

func TestATurnThatIsOnlyLateKeepsItsPlace(t *testing.T) {
	var run Run
	var order []string
	late, unwanted, last := run.Next(""), run.Next(""), run.Next("")
	unwanted.Skip()
	var done sync.WaitGroup
	done.Go(func() { firstLessons(last, &order, "last") })
	for range 3 {
		runtime.GC()
	}
	firstLessons(late, &order, "late")
	late.Skip()
	done.Wait()
	if !slices.Equal(order, []string{"late", "last"}) {
		t.Errorf("got %v", order)
	}
}

func TestASkippedTurnCannotBeUsed(t *testing.T) {
	turn := new(Run).Next("")
	turn.Skip()
	defer func() {
		if recover() == nil {
			t.Error("the turn is taken out of order")
		}
	}()
	firstLessons(turn, new([]string), "")
}
