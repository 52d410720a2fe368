package chain

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

var rules = Rules{SeedWorth: 16, MaxGap: 20_000}

func oneSegment(index.TextPos) index.TextPos { return 1 << 40 }

func anchor(query, diagonal int) Anchor {
	return Anchor{Pos: index.TextPos(100_000 + query + diagonal), Query: int32(query), Length: 16, Copies: 1}
}

// bestOfAll tries every predecessor of every anchor. They must be in the order of the text.
func bestOfAll(anchors []Anchor) int {
	scores := make([]int, len(anchors))
	for i := range anchors {
		scores[i] = rules.worth(&anchors[i])
		for j := range i {
			if gain, _, allowed := rules.step(&anchors[j], &anchors[i]); allowed {
				scores[i] = max(scores[i], scores[j]+gain)
			}
		}
	}
	return slices.Max(scores)
}

// A read gains or loses copies in an array, and most of its seeds there match several copies.
func TestChainsInArraysEqualTheQuadraticSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	c := Chainer{Rules: rules}
	for trial := range 100 {
		const flank, length = 1500, 9000
		period := []int{6, 40, 171, 700}[rng.IntN(4)]
		gap, at := period*(rng.IntN(7)-3), flank+rng.IntN(length-2*flank)
		var anchors []Anchor
		for query := 0; query < length; query += 20 + rng.IntN(20) {
			diagonal := 0
			if query >= at+max(0, -gap) {
				diagonal = gap
			}
			if rng.IntN(5) > 0 {
				anchors = append(anchors, anchor(query, diagonal))
			}
			for n := rng.IntN(8); n > 0 && query > flank && query < length-flank; n-- {
				anchors = append(anchors, anchor(query, diagonal+period*(rng.IntN(41)-20)))
			}
		}
		chains := c.Chains(anchors, length, oneSegment)
		// The shortlists may miss a predecessor, which must cost less than a seed is worth.
		if want := bestOfAll(anchors); chains[0].Score > want || chains[0].Score <= want-rules.SeedWorth {
			t.Errorf("trial %d: the best chain scores %d, want %d", trial, chains[0].Score, want)
		}
	}
}

func TestRivalInAnArrayKeepsItsLength(t *testing.T) {
	var anchors []Anchor
	for query := 0; query < 3000; query += 30 {
		if anchors = append(anchors, anchor(query, 0)); query%300 > 0 {
			anchors = append(anchors, anchor(query, 171))
		}
	}
	c := Chainer{Rules: rules}
	if chains := c.Chains(anchors, 3000, oneSegment); len(chains) != 2 || len(chains[0].Anchors) < 99 || len(chains[1].Anchors) < 89 {
		t.Errorf("got %d chains, the first of %d anchors", len(chains), len(chains[0].Anchors))
	}
}

func TestChainsKeepToAStrandAndASegment(t *testing.T) {
	var anchors []Anchor
	for query := 0; query < 900; query += 30 {
		a := anchor(query, 0)
		if query >= 600 {
			a.Strand = seq.Reverse
		}
		anchors = append(anchors, a)
	}
	c := Chainer{Rules: rules}
	chains := c.Chains(anchors, 900, func(pos index.TextPos) index.TextPos { return (pos-100_000)/300*300 + 100_300 })
	if len(chains) != 3 || slices.ContainsFunc(chains, func(c Chain) bool { return len(c.Anchors) != 10 }) {
		t.Errorf("got %v", chains)
	}
}

func TestSupportAndWithin(t *testing.T) {
	anchors := Anchors{anchor(10, 0), anchor(20, 0), anchor(26, 0), anchor(50, 0), anchor(80, 0)}
	anchors[3].Copies = 9
	if got := anchors.Support(); got != 3 {
		t.Errorf("the support is %d, want 3", got)
	}
	for i := range anchors {
		anchors[i].Strand = seq.Reverse
	}
	if got := anchors.Within(20, 75, 100); !slices.Equal(got, anchors[2:4]) {
		t.Errorf("got %v", got)
	}
}
