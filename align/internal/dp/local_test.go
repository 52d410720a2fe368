package dp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp/dptest"
	"github.com/wavelign/wavelign/align/internal/path"
)

func oracleOf(s *Scoring) *dptest.Scores {
	prices := func(g Gaps) [2][2]int { return [2][2]int{{g[0].Open, g[0].Extend}, {g[1].Open, g[1].Extend}} }
	return &dptest.Scores{
		Pair:     func(a, b byte) int { return letterScore(s, a, b) },
		Deletion: prices(s.Deletion), Insertion: prices(s.Insertion),
	}
}

// Any corridor that holds the best alignment must give that one, in the same spelling.
func TestLocalAlignerEqualsFullMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	var c Corridor
	for trial := range 150 {
		scoring := randomScoring(rng)
		if trial%3 == 0 { // these scores outgrow 16 bits
			scoring.Match, scoring.Mismatch = 120, 127
			scoring.Deletion, scoring.Insertion = Gaps{{200, 90}, {400, 60}}, Gaps{{150, 100}, {500, 50}}
		}
		var query, target []byte
		for range 1 + rng.IntN(12) {
			q, t := related(rng, false)
			query, target = append(query, q...), append(target, t...)
		}
		want := oracleOf(&scoring).Local(query, target)
		if want.Score == 0 {
			continue
		}
		queryShift, targetShift := rng.IntN(1000)-500, rng.IntN(1000)-500
		whole := Box{queryShift, queryShift + len(query), targetShift, targetShift + len(target)}
		i, j := queryShift+want.QueryStart, targetShift+want.TargetStart
		wantBox := Box{QueryStart: i, TargetStart: j}
		var areas []Area
		for _, op := range want.Cigar {
			used, slack := op.Type().Consumes(), 1+rng.IntN(1+rng.IntN(100))
			nextI, nextJ := i+used.Query*op.Len(), j+used.Reference*op.Len()
			areas = append(areas, Area{Box{i - slack, nextI + slack, j - slack, nextJ + slack}, min(j-i, nextJ-nextI), max(j-i, nextJ-nextI) + slack - 1})
			i, j = nextI, nextJ
		}
		wantBox.QueryEnd, wantBox.TargetEnd = i, j
		rng.Shuffle(len(areas), func(x, y int) { areas[x], areas[y] = areas[y], areas[x] })
		c.Reset()
		for _, area := range areas {
			c.Add(area.Within(whole))
		}
		if !c.Holds(areas[0].Within(whole)) || c.Add(areas[0].Within(whole)) {
			t.Fatalf("trial %d: an area that the corridor has made it grow", trial)
		}

		a := NewLocal(scoring)
		a.legScores = 1 << rng.IntN(20)
		cigar, box, score := a.Align(nil, &c, query[c.QueryStart-queryShift:c.QueryEnd-queryShift], target[c.TargetStart-targetShift:c.TargetEnd-targetShift])
		if score != want.Score || box != wantBox || !slices.Equal(cigar, want.Cigar) {
			t.Fatalf("trial %d: %d %v %v, want %d %v %v", trial, score, box, cigar, want.Score, wantBox, want.Cigar)
		}
	}
}

func TestLocalAlignerTakesTheBetterOfTwoAreasApart(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	letters := make([]byte, 3000)
	for i := range letters {
		letters[i] = randomLetter(rng, true)
	}
	query, target := slices.Concat(letters[:1000], letters[2800:]), slices.Concat(letters[:100], letters[1000:])
	var c Corridor
	c.Add(Area{Box{0, 100, 0, 100}, 0, 0})
	c.Add(Area{Box{1000, 1200, 1900, 2100}, 900, 900})
	gaps := Gaps{{6, 1}, {6, 1}}
	cigar, box, score := NewLocal(Scoring{Match: 1, Mismatch: 4, Unknown: 1, Deletion: gaps, Insertion: gaps}).Align(nil, &c, query, target)
	if len(cigar) != 1 || cigar[0].Type() != sam.CigarMatch || score < 200 || box.QueryEnd != 1200 || box.TargetEnd != 2100 {
		t.Errorf("got %v in %v with a score of %d", cigar, box, score)
	}
}

// Either flank scores less than the gap beside it costs.
func TestPinnedAlignmentTakesInWeakFlanks(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	target := make([]byte, 2400)
	for i := range target {
		target[i] = randomLetter(rng, true)
	}
	query := slices.Concat(target[:200], target[700:1700], target[2200:])
	gaps := Gaps{{6, 1}, {6, 1}}
	a := NewLocal(Scoring{Match: 1, Mismatch: 4, Unknown: 1, Deletion: gaps, Insertion: gaps})
	for pins, want := range []int{1000, 1200 - 506, 1200 - 506, 1400 - 2*506} {
		var c Corridor
		for _, area := range []Area{{Box{0, 180, 0, 180}, 0, 0}, {Box{150, 1250, 150, 2250}, 0, 1000}, {Box{1220, 1400, 2220, 2400}, 1000, 1000}} {
			c.Add(area)
		}
		if pins&1 != 0 {
			c.StartBefore(50, 50)
		}
		if pins&2 != 0 {
			c.EndAfter(1350, 2350)
		}
		if cigar, _, score := a.Align(nil, &c, query, target); score < want || score > want+4 {
			t.Errorf("with pins %02b: %v scores %d, want %d", pins, cigar, score, want)
		}
	}
}

func globalOf(t *testing.T, a *LocalAligner, query, target []byte) sam.Cigar {
	t.Helper()
	var c Corridor
	c.Add(Area{Box{0, len(query), 0, len(target)}, -len(query), len(target)})
	cigar, ok := a.Global(nil, &c, query, target)
	if !ok {
		t.Fatalf("%d and %d letters have no alignment", len(query), len(target))
	}
	return cigar
}

func TestGlobalAlignmentInACorridorEqualsFullMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for trial := range 300 {
		scoring := randomScoring(rng)
		query, target := related(rng, false)
		if trial%3 == 0 {
			target, _ = related(rng, false)
		}
		if len(query) == 0 || len(target) == 0 {
			continue
		}
		a := NewLocal(scoring)
		a.legScores = 1 << rng.IntN(20)
		var got Extension
		for _, step := range path.Steps(globalOf(t, a, query, target), 0) {
			got = Extension{got.Score - scoring.JoinCost(step), step.QueryEnd(), step.TargetEnd()}
			for n := 0; step.Kind == path.Block && n < step.Length; n++ {
				got.Score += letterScore(&scoring, query[step.Query+n], target[step.Target+n])
			}
		}
		best := fullMatrix(&scoring, query, target, -len(query), len(target))[len(query)][len(target)]
		if want := (Extension{best, len(query), len(target)}); got != want {
			t.Fatalf("trial %d: got %+v, want %+v", trial, got, want)
		}
	}
}

func TestGlobalAlignmentCrossesAGapThatOutgrowsSixteenBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	target := make([]byte, 100_200)
	for i := range target {
		target[i] = randomLetter(rng, true)
	}
	target[99], target[100_099] = 3, 5 // the gap cannot slide
	gaps := Gaps{{39, 3}, {81, 1}}
	a := NewLocal(Scoring{Match: 1, Mismatch: 19, Unknown: 1, Deletion: gaps, Insertion: gaps})
	if got := globalOf(t, a, slices.Concat(target[:100], target[100_100:]), target).String(); got != "100M100000D100M" {
		t.Errorf("got %s", got)
	}
}
