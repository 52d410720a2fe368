package main

import (
	"strings"
	"testing"
)

func TestCoresFollowFromAllThatIsNotShared(t *testing.T) {
	stages := reading{Rest: 0.5, Serial: []stage{{"reading", "a", 0.25}, {"reading", "b", 1}, {"placing", "", 0.25}}}
	for shared, wantMet := range map[float64]bool{126: true, 125: false} {
		stages.Shared = shared
		var table strings.Builder
		err := report(&table, []result{newResult(benchCase{name: "case", held: true}, stages, 0.25)})
		if (err == nil) != wantMet || !strings.Contains(table.String(), "| reading | 1000 |\n| **not shared** | 2000 |") {
			t.Errorf("%v shared seconds give %v and\n%s", shared, err, &table)
		}
	}
}
