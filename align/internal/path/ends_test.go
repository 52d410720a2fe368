package path

import (
	"slices"
	"testing"

	"github.com/biogo/hts/sam"
)

func TestEndsStopWithinABlock(t *testing.T) {
	whole, err := sam.ParseCigar([]byte("10M5D20M3I30M"))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		end                 func(sam.Cigar, int, int) (End, bool)
		query, target       int
		rest                string
		gotQuery, gotTarget int
	}{
		{Head, 0, 0, "10M5D20M3I30M", 0, 0},
		{Head, 10, 0, "20M3I30M", 10, 15},
		{Head, 4, 17, "18M3I30M", 12, 17},
		{Head, 31, 0, "30M", 33, 35},
		{Tail, 35, 0, "10M5D18M", 35, 32},
		{Tail, 0, 52, "10M", 53, 55},
		{Tail, 63, 0, "", 0, 0},
	} {
		end, hasRest := c.end(whole, c.query, c.target)
		if hasRest != (c.rest != "") || hasRest && (end.Drop(slices.Clone(whole)).String() != c.rest || end.Query != c.gotQuery || end.Target != c.gotTarget) {
			t.Errorf("%d and %d bases: got %+v, %v; want %s left", c.query, c.target, end, hasRest, c.rest)
		}
	}
}

func TestAHugeClipTakesSeveralOperations(t *testing.T) {
	cigar := AppendClip(Append(AppendClip(nil, 0, 900_000_000), 0, Block, 100), 0, MaxLength+1)
	for _, c := range []sam.Cigar{cigar, Outline(nil, cigar)} {
		if before, after := Clips(c); before != 900_000_000 || after != MaxLength+1 || len(c) != 7 {
			t.Errorf("%v clips %d and %d", c, before, after)
		}
	}
}
