package score

import (
	"strings"
	"testing"
)

func TestTrueAndFalseVariantsInARepeat(t *testing.T) {
	for _, c := range []struct {
		kind         Kind
		records      string
		shown, wrong int
	}{
		{Insertion, "0 c:1 1001 60 1000M600I2000M", 1, 0},
		{Insertion, "0 c:1 1001 60 1900M600I1100M", 1, 0},
		{Insertion, "0 c:1 1001 60 2100M600I900M", 0, 1},
		{Insertion, "0 c:1 1001 60 1000M900I500M300D1200M", 0, 2},
		{Insertion, "0 c:1 1001 19 1000M900I500M300D1200M", 0, 0},
		{Insertion, "0 c:1 1001 60 1800M1800S,2048 c:1 2201 60 1800H1800M", 1, 0},
		{Insertion, "0 c:1 1001 60 1000M2600S,2048 d 7 30 1000H600M2000H,2048 c:1 2001 60 1600H2000M", 0, 2},
		{Deletion, "0 c:1 1001 60 1200M600D500M60I700M", 1, 1},
		{None, "0 c:1 1001 60 1200M49D1751M", 0, 0},
		{None, "0 c:1 1001 60 1200M1800S,2048 c:1 2301 60 1300H1700M", 0, 0},
		{None, "0 c:1 1001 60 1200M171I100M171D1529M", 0, 2},
	} {
		name := Variant{Kind: c.kind, Contig: "c:1", Start: 2000, Length: 600, Locus: VNTR, Leeway: 1000}.ReadName(7)
		classes, _, err := Variants(strings.NewReader(samText(name, strings.Split(c.records, ",")...)))
		shown, wrong := 0, 0
		for _, class := range classes {
			shown, wrong = shown+class.InCigar+class.AsSplit, wrong+class.False
		}
		if err != nil || shown != c.shown || wrong != c.wrong {
			t.Errorf("%s as %s: %d shown and %d false, %v; want %d and %d", c.kind, c.records, shown, wrong, err, c.shown, c.wrong)
		}
	}
}
