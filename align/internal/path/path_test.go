package path

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/biogo/hts/sam"
)

func parse(t *testing.T, text string) sam.Cigar {
	t.Helper()
	cigar, err := sam.ParseCigar([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return cigar
}

func TestStepsFollowBothSequences(t *testing.T) {
	var got []Step
	for _, step := range Steps(parse(t, "3S10=1X2I5M4D6M100N7M"), 20) {
		got = append(got, step)
	}
	want := []Step{
		{Clip, 20, 0, 3}, {Block, 23, 0, 10}, {Block, 33, 10, 1}, {Insertion, 34, 11, 2}, {Block, 36, 11, 5},
		{Deletion, 41, 16, 4}, {Block, 41, 20, 6}, {Intron, 47, 26, 100}, {Block, 47, 126, 7},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestJoinMergesOnlyWithinOnePath(t *testing.T) {
	for first, want := range []string{"8M1D2M", "5M3M1D2M"} {
		if got := Join(parse(t, "5M"), first, parse(t, "3M1D2M")); got.String() != want {
			t.Errorf("from operation %d on: got %v, want %s", first, got, want)
		}
	}
}

func TestOutlineKeepsTheClipsAndBothLengths(t *testing.T) {
	for text, want := range map[string]string{
		"5S10M2I10M5D10M":         "5S32M3D",
		"10=1X4I9=1D3=7S":         "24M3I7S",
		"10M50N10M1D10M60N10M20S": "40M1D110N20S",
	} {
		if got := Outline(nil, parse(t, text)); got.String() != want {
			t.Errorf("%s: got %v, want %s", text, got, want)
		}
	}
	if got := LongestGap(parse(t, "10M50N10M3D10M2I5M")); got != 3 {
		t.Errorf("the longest gap has %d bases", got)
	}
}

// pairs lists the paired bases of a path that starts at the given ones, by the stretch of the reference that they are in.
func pairs(byStretch map[int][][2]int, cigar sam.Cigar, query, target int, stretchOf func(int) int) {
	for _, op := range cigar {
		uses := op.Type().Consumes()
		for range op.Len() {
			if uses.Query == uses.Reference {
				byStretch[stretchOf(target)] = append(byStretch[stretchOf(target)], [2]int{query, target})
			}
			query, target = query+uses.Query, target+uses.Reference
		}
	}
}

func TestCutKeepsEveryPairedBaseOnItsSide(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for range 2000 {
		var cigar sam.Cigar
		for range 1 + rng.IntN(12) {
			cigar = Append(cigar, 0, []sam.CigarOpType{Block, Block, Insertion, Deletion, Intron}[rng.IntN(5)], 1+rng.IntN(9))
		}
		distance := 1 + rng.IntN(30)
		offset := 1 + rng.IntN(distance)
		stretchOf := func(target int) int { return (target - offset + distance) / distance }
		want, got, pieces := map[int][][2]int{}, map[int][][2]int{}, 0
		pairs(want, cigar, 7, 0, stretchOf)
		for piece := range Cut(cigar, 7, offset, distance) {
			pairs(got, piece.Cigar, piece.First.Query, piece.First.Target, func(int) int { return stretchOf(piece.First.Target) })
			onTarget, onQuery := piece.Cigar.Lengths()
			if piece.Cigar[0].Type() != Block || piece.Cigar[len(piece.Cigar)-1].Type() != Block ||
				piece.Last.TargetEnd() != piece.First.Target+onTarget || piece.Last.QueryEnd() != piece.First.Query+onQuery {
				t.Fatalf("%v has the piece %+v", cigar, piece)
			}
			pieces++
		}
		if fmt.Sprint(got) != fmt.Sprint(want) || pieces != len(want) {
			t.Fatalf("%v, cut at %d and every %d, has %d pieces with %v, want %v", cigar, offset, distance, pieces, got, want)
		}
	}
}
