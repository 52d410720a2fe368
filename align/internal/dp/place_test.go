package dp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/biogo/hts/sam"
)

// bestPlacement is the textbook recurrence for Place: the best score less the prices of clipping.
func bestPlacement(s *Scoring, p Problem, clips [2]int) int {
	best, h := far, make([][]int, len(p.Query)+1)
	for i := range h {
		h[i] = slices.Repeat([]int{far}, len(p.Target)+1)
		for j := max(0, i+p.Lowest); j <= min(len(p.Target), i+p.Highest); j++ {
			if h[i][j] = -clips[0] * min(i, 1); i > 0 && j > 0 {
				h[i][j] = max(h[i][j], h[i-1][j-1]+letterScore(s, p.Query[i-1], p.Target[j-1]))
			}
			for n := 1; n <= j; n++ {
				h[i][j] = max(h[i][j], h[i][j-n]-s.Deletion.Cost(n))
			}
			for n := 1; n <= i; n++ {
				h[i][j] = max(h[i][j], h[i-n][j]-s.Insertion.Cost(n))
			}
			if i > 0 {
				best = max(best, h[i][j]-clips[1]*min(1, len(p.Query)-i))
			}
		}
	}
	return best
}

func TestPlaceFindsTheBestInItsBand(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 0))
	for range 500 {
		gap := Gap{rng.IntN(8), 1 + rng.IntN(2)}
		s := Scoring{Match: 1 + rng.IntN(2), Mismatch: 1 + rng.IntN(5), Unknown: 1, Deletion: Gaps{gap, gap}, Insertion: Gaps{gap, gap}}
		p := Problem{Lowest: -2 * rng.IntN(8)}
		p.Highest = p.Lowest + BandStep*(1+rng.IntN(3)) - 1
		for range 30 + rng.IntN(40) {
			p.Target = append(p.Target, randomLetter(rng, false))
		}
		for at := rng.IntN(10); at < len(p.Target); at++ {
			if rng.IntN(15) == 0 {
				p.Query = append(p.Query, randomLetter(rng, true))
			}
			if rng.IntN(15) > 0 {
				p.Query = append(p.Query, p.Target[at])
			}
		}
		for range rng.IntN(2) * rng.IntN(20) {
			p.Query = slices.Insert(p.Query, rng.IntN(2)*len(p.Query), randomLetter(rng, true))
		}
		clips := [2]int{rng.IntN(12), rng.IntN(12)}
		cigar, box, score := New(s).Place(nil, p, clips)
		i, j, walked := box.QueryStart, box.TargetStart, 0
		for _, op := range cigar {
			switch n := op.Len(); op.Type() {
			case sam.CigarInsertion:
				i, walked = i+n, walked-s.Insertion.Cost(n)
			case sam.CigarDeletion:
				j, walked = j+n, walked-s.Deletion.Cost(n)
			default:
				for range n {
					i, j, walked = i+1, j+1, walked+letterScore(&s, p.Query[i], p.Target[j])
				}
			}
		}
		value := score - clips[0]*min(1, box.QueryStart) - clips[1]*min(1, len(p.Query)-box.QueryEnd)
		if want := bestPlacement(&s, p, clips); value != want || walked != score || i != box.QueryEnd || j != box.TargetEnd {
			t.Fatalf("%+v, clips %v: %v in %+v scores %d, claims %d and is worth %d, want %d", p, clips, cigar, box, walked, score, value, want)
		}
	}
}
