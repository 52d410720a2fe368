package dp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/biogo/biogo/align"
	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/seq/linear"
	"github.com/biogo/hts/sam"
)

const far = -1 << 20

// fullMatrix is the textbook recurrence with an explicit maximum over all gap lengths.
func fullMatrix(s *Scoring, query, target []byte, lowest, highest int) [][]int {
	h := make([][]int, len(query)+1)
	for i := range h {
		h[i] = make([]int, len(target)+1)
		for j := range h[i] {
			if i+j == 0 {
				continue
			}
			h[i][j] = far
			if j-i < lowest || j-i > highest {
				continue
			}
			if i > 0 && j > 0 {
				h[i][j] = h[i-1][j-1] + letterScore(s, query[i-1], target[j-1])
			}
			for n := 1; n <= j; n++ {
				h[i][j] = max(h[i][j], h[i][j-n]-s.Deletion.Cost(n))
			}
			for n := 1; n <= i; n++ {
				h[i][j] = max(h[i][j], h[i-n][j]-s.Insertion.Cost(n))
			}
		}
	}
	return h
}

func letterScore(s *Scoring, a, b byte) int {
	switch {
	case a == 0 || b == 0:
		return -s.Unknown
	case a>>1&(b>>1) != 0:
		return s.Match
	}
	return -s.Mismatch
}

func randomLetter(rng *rand.Rand, plain bool) byte {
	switch kind := rng.IntN(40); {
	case plain || kind > 1:
		return 2<<rng.IntN(4) | 1
	case kind == 0:
		return 0
	}
	return byte(1+rng.IntN(14))<<1 | 1
}

func related(rng *rand.Rand, plain bool) (query, target []byte) {
	for range rng.IntN(90) {
		letter := randomLetter(rng, plain)
		switch event := rng.IntN(60); event {
		case 0, 1:
			side := []*[]byte{&query, &target}[event]
			for range 1 + rng.IntN(1+rng.IntN(40)) {
				*side = append(*side, randomLetter(rng, plain))
			}
		case 2, 3, 4, 5:
			query, target = append(query, letter), append(target, randomLetter(rng, plain))
		default:
			query, target = append(query, letter), append(target, letter)
		}
	}
	return query, target
}

func randomScoring(rng *rand.Rand) Scoring {
	gaps := func() Gaps { return Gaps{{rng.IntN(7), 1 + rng.IntN(3)}, {rng.IntN(25), 1}} }
	s := Scoring{Match: 1 + rng.IntN(3), Mismatch: 1 + rng.IntN(6), Unknown: 1, Deletion: gaps(), Insertion: gaps()}
	if rng.IntN(2) == 0 {
		s.Deletion[1], s.Insertion[1] = s.Deletion[0], s.Insertion[0]
	}
	return s
}

// checkTrace rescores the traced path.
func checkTrace(t *testing.T, a *Aligner, query, target []byte, want Extension) {
	t.Helper()
	var got Extension
	for _, op := range slices.Backward(a.Trace(nil)) {
		switch op.Type() {
		case sam.CigarMatch:
			for range op.Len() {
				got = Extension{got.Score + letterScore(&a.scoring, query[got.Query], target[got.Target]), got.Query + 1, got.Target + 1}
			}
		case sam.CigarDeletion:
			got.Score, got.Target = got.Score-a.scoring.Deletion.Cost(op.Len()), got.Target+op.Len()
		default:
			got.Score, got.Query = got.Score-a.scoring.Insertion.Cost(op.Len()), got.Query+op.Len()
		}
	}
	if got != want {
		t.Fatalf("the traced path comes to %+v, want %+v", got, want)
	}
}

func TestAlignerEqualsFullMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 600 {
		scoring := randomScoring(rng)
		a := New(scoring)
		query, target := related(rng, false)
		p := Problem{Query: slices.Clone(query), Target: slices.Clone(target), Backward: trial%2 == 1}
		reach := []int{15, 70}[trial/2%2]
		p.Lowest, p.Highest = -rng.IntN(reach), rng.IntN(reach)
		if p.Backward {
			slices.Reverse(p.Query)
			slices.Reverse(p.Target)
		}

		score := a.Global(p)
		h := fullMatrix(&scoring, query, target, a.lowest, a.lowest+2*a.width-1)
		if want := h[len(query)][len(target)]; score != want || a.lowest > p.Lowest || a.lowest+2*a.width <= p.Highest {
			t.Fatalf("trial %d: global score %d, want %d", trial, score, want)
		}
		checkTrace(t, a, query, target, Extension{score, len(query), len(target)})

		clip := rng.IntN(8)
		found := a.Extend(p, Ending{Clip: clip, Drop: MaxScore, Need: -MaxScore})
		h = fullMatrix(&scoring, query, target, a.lowest, a.lowest+2*a.width-1)
		want, got := slices.Max(h[len(query)]), found.Score
		for _, row := range h {
			want = max(want, slices.Max(row)-clip)
		}
		if found.Query < len(query) {
			got -= clip
		}
		if got != want {
			t.Fatalf("trial %d: extension %+v is worth %d, want %d", trial, found, got, want)
		}
		checkTrace(t, a, query, target, found)
	}
}

// biogo's aligner allows no gap directly after another, which these penalties never favour.
func TestGlobalEqualsBiogo(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	gap := Gaps{{6, 2}, {6, 2}}
	a := New(Scoring{Match: 1, Mismatch: 3, Unknown: 1, Deletion: gap, Insertion: gap})
	oracle := align.NWAffine{GapOpen: -6, Matrix: align.Linear{
		{0, -2, -2, -2, -2}, {-2, 1, -3, -3, -3}, {-2, -3, 1, -3, -3}, {-2, -3, -3, 1, -3}, {-2, -3, -3, -3, 1},
	}}
	spell := func(letters []byte) *linear.Seq {
		s := linear.NewSeq("", nil, alphabet.DNAgapped)
		for _, letter := range letters {
			s.Seq = append(s.Seq, map[byte]alphabet.Letter{3: 'a', 5: 'c', 9: 'g', 17: 't'}[letter])
		}
		return s
	}
	for trial := range 100 {
		query, target := related(rng, true)
		flank := []byte{3, 5, 9, 17, 3, 3, 9, 5, 17, 17, 5, 9}
		query, target = slices.Concat(flank, query, flank), slices.Concat(flank, target, flank)
		parts, err := oracle.Align(spell(target), spell(query))
		if err != nil {
			t.Fatal(err)
		}
		want := 0
		for _, part := range parts {
			want += part.(interface{ Score() int }).Score()
		}
		if got := a.Global(Problem{Query: query, Target: target, Lowest: -200, Highest: 200}); got != want {
			t.Fatalf("trial %d: score %d, biogo's is %d", trial, got, want)
		}
	}
}
