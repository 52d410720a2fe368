package main

import (
	"strings"
	"testing"
)

func TestCoresFollowFromAllThatIsNotShared(t *testing.T) {
	stages := reading{Rest: 0.5, Serial: []stage{{"reading", "a", 0.5, true}, {"reading", "b", 1, true}, {"placing", "", 0.75, true}, {"planning", "", 0.25, false}}}
	for shared, wantMet := range map[float64]bool{125: true, 124: false} {
		stages.Shared = shared
		var table strings.Builder
		err := report(&table, []result{newResult(benchCase{name: "case", held: true}, stages, sampled{learning: 0.25, unclaimed: 0.5})})
		if (err == nil) != wantMet || !strings.Contains(table.String(), "without** | 2000 |") {
			t.Errorf("%v shared seconds give %v and\n%s", shared, err, &table)
		}
	}
}

func TestAnyCodeOutsideTheStagesIsCounted(t *testing.T) {
	for want, stacks := range map[sampled][]string{
		{learning: 1}:  {"a.f " + inTurn + " " + inStage},
		{unclaimed: 1}: {"runtime.memmove main.write", "github.com/other/library.f"},
		{}:             {"main.write " + inStage, "runtime.scanObject runtime.gcBgMarkWorker", "gogo", module + "index.Open main.run"},
	} {
		for _, stack := range stacks {
			var got sampled
			if got.add(strings.Fields(stack), 1); got != want {
				t.Errorf("%s counts as %+v", stack, got)
			}
		}
	}
}
