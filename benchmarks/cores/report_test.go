package main

import (
	"strings"
	"testing"
)

func TestCoresFollowFromAllThatIsNotShared(t *testing.T) {
	many := reading{Rest: 0.5, Serial: []stage{{"reading", "a", 0.25}, {"reading", "b", 1}, {"placing", "", 0.25}}}
	for total, wantMet := range map[float64]bool{128: true, 127: false} {
		var table strings.Builder
		err := report(&table, []result{newResult(benchCase{name: "case", held: true}, total, many, 0.25)})
		if (err == nil) != wantMet || !strings.Contains(table.String(), "| reading | 1000 |\n| **not shared** | 2000 |") {
			t.Errorf("a run of %v s gives %v and\n%s", total, err, &table)
		}
	}
}
