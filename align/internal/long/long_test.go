package long

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

func TestTakingFromStretches(t *testing.T) {
	open := stretches{{0, 1000}}
	for _, step := range []struct {
		taken stretch
		want  stretches
	}{
		{stretch{400, 500}, stretches{{0, 400}, {500, 1000}}},
		{stretch{420, 480}, stretches{{0, 400}, {500, 1000}}},
		{stretch{minOpenBases - 1, 100}, stretches{{100, 400}, {500, 1000}}},
		{stretch{300, 600}, stretches{{100, 300}, {600, 1000}}},
		{stretch{0, 1000}, stretches{}},
	} {
		if open.take(step.taken); !slices.Equal(open, step.want) {
			t.Fatalf("without %v: got %v, want %v", step.taken, open, step.want)
		}
	}
}

// madeUp returns 5S100M10D50M40I205M at position 1000, with a mismatch at base 55 of the read, and
// a Mapper with the scores of noisy reads.
func madeUp(t *testing.T) (*Mapper, *alignment) {
	t.Helper()
	gaps := dp.Gaps{{Open: 4, Extend: 2}, {Open: 24, Extend: 1}}
	m := &Mapper{Settings: Settings{Scoring: dp.Scoring{Match: 2, Mismatch: 4, Deletion: gaps, Insertion: gaps}}, read: seq.Read{Length: 400}}
	cigar, err := sam.ParseCigar([]byte("100M10D50M40I205M"))
	if err != nil {
		t.Fatal(err)
	}
	return m, &alignment{
		Hit: extend.Hit{Start: 1000, End: 1365, QueryStart: 5, QueryEnd: 400, Score: 616, Cigar: cigar},
		runs: []run{
			{1000, 5, 0, 0, 0, 0, 0}, {1000, 5, 50, 0, 100, 0, 0}, {1051, 56, 49, 96, 194, 0, 51},
			{1110, 105, 50, 170, 270, 2, 0}, {1160, 195, 205, 206, 616, 4, 0}, {1365, 400, 0, 616, 616, 4, 205},
		},
	}
}

func TestCut(t *testing.T) {
	m, a := madeUp(t)
	for _, c := range []struct {
		kept         stretch
		cigar        string
		start, score int
	}{
		{stretch{0, 400}, "100M10D50M40I205M", 1000, 616},
		{stretch{10, 140}, "95M10D35M", 1005, 230},
		{stretch{0, 110}, "100M", 1000, 194},   // five bases do not pay for the deletion
		{stretch{140, 400}, "205M", 1160, 410}, // nor do 15 for the insertion
		{stretch{160, 190}, "*", 0, 0},
	} {
		if hit := m.cut(a, c.kept); hit.Cigar.String() != c.cigar || int(hit.Start) != c.start || int(hit.Score) != c.score {
			t.Errorf("%v: got %v at %d with a score of %d", c.kept, hit.Cigar, hit.Start, hit.Score)
		}
	}
}

func TestValleysAndDifferences(t *testing.T) {
	m, a := madeUp(t)
	if m.findValleys(a); !slices.Equal(m.valleys, []valley{{2, 3}, {3, 4}}) || m.unexplained(a, m.valleys[1]) != 0 {
		t.Errorf("the valleys are %v", m.valleys)
	}
	var freeOpening model.Evidence
	want := model.Counts{Bases: 120, Paired: 105, Mismatches: 1, Gaps: 2, Lengths: freeOpening.Gap(10, false) + freeOpening.Gap(15, true)}
	if got := a.differences(stretch{50, 170}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := a.scoreWithin(stretch{50, 115}); got != 100 {
		t.Errorf("the score within is %d, want 100", got)
	}
}

func TestPlacesAndAnchors(t *testing.T) {
	_, a := madeUp(t)
	joining := &alignment{Hit: a.Hit, runs: []run{{pos: 1171, query: 5, length: 100}, {pos: 1265, query: 300, length: 100}}}
	shifted := &alignment{Hit: a.Hit, runs: joining.runs[:1]}
	if !a.meets(joining) || !joining.meets(a) || a.meets(shifted) {
		t.Error("only an alignment that shares a base's pairing meets another")
	}
	anchors := chain.Anchors{{Pos: 1015, Query: 20, Copies: 7}, {Pos: 1115, Query: 120}, {Pos: 1215, Query: 250, Copies: 3}}
	if held, copies := a.holds(anchors); held != 2 || copies != 3 {
		t.Errorf("it holds %d anchors, the rarest with %d copies", held, copies)
	}
}

func TestSupportIsCountedForEachStrand(t *testing.T) {
	m, a := madeUp(t)
	var l ledger
	// The second overlaps the first, the third holds the mismatch and the fourth lies in the insertion.
	for _, start := range []int32{10, 20, 50, 160, 300} {
		l.add(seq.Forward, start, 20)
	}
	// These are bases 380 to 400, 300 to 320, 100 to 120 (across the deletion) and 60 to 80.
	for _, start := range []int32{0, 80, 280, 320} {
		l.add(seq.Reverse, start, 20)
	}
	if got := l.support(a, &m.read); got != [2]int{2, 3} {
		t.Errorf("got %v, want 2 and 3", got)
	}
}

func TestLagIsAMultipleOfThePeriod(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(n int) (bases []byte) {
		for range n {
			bases = append(bases, byte(rng.IntN(4)))
		}
		return bases
	}
	var f lagFinder
	for period, want := range map[int]int{1: 32, 6: 36, 37: 37, 171: 171, 600: 0} {
		if got := f.find(bytes.Repeat(random(period), 700)[:maxLag+evidenceWindow], maxLag); max(got-want, want-got) > lagBin {
			t.Errorf("period %d: the lag is %d, want about %d", period, got, want)
		}
	}
}
