package dp

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// kernelState is what a kernel reads and writes.
type kernelState struct {
	scores, gaps []int16
	best, last   int
}

// randomState returns two anti-diagonals whose scores lie around a level or a floor, or anywhere, and gaps
// that could have left them.
func randomState(rng *rand.Rand, k *kernel, width, rounds int) kernelState {
	s := kernelState{scores: make([]int16, (2+2*rounds)*width), gaps: filled(nil, gapKinds*(width+lanes), unreachable)}
	level, spread := []int{0, 100, baseLevel + baseSlack, 32700, -20000}[rng.IntN(5)], []int{20, 300, 65000}[rng.IntN(3)]
	deep := rng.IntN(3)
	for i := range 2 * width {
		s.scores[i] = int16(max(level-rng.IntN(spread), unreachable))
		if rng.IntN(2) < deep {
			s.scores[i] = []int16{unreachable, k.floor[0], k.floor[0] + int16(rng.IntN(2*deepRange))}[rng.IntN(3)]
		}
	}
	for lane, score := range s.scores[width:][:width] {
		if !k.twoPrices {
			s.gaps[gapIndex(1, lane)], s.gaps[gapIndex(firstInsertion+1, lane)] = laneRange, laneRange
		}
		for kind := 0; kind < gapKinds && rng.IntN(8) > 0; kind += k.kindStep() {
			gap := int(score) - int(k.extend[kind][0]) - rng.IntN(int(k.open[kind][0]-k.extend[kind][0])+1)
			s.gaps[gapIndex(kind, lane)] = int16(max(gap, unreachable))
		}
	}
	return s
}

func TestKernelsEqualThePlainOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 600 {
		scoring := randomScoring(rng)
		if trial%10 == 0 {
			scoring.Match, scoring.Mismatch = 1+rng.IntN(127), 1+rng.IntN(127)
			scoring.Deletion[0].Open += rng.IntN(1000)
		}
		k := newKernel(&scoring)
		k.setFloor([]int16{unreachable, unreachable, 0, -5, -9000, PinWorth}[rng.IntN(6)])
		width, rounds := lanes*(1+rng.IntN(1+rng.IntN(6))), 1+rng.IntN(1+rng.IntN(2*blockRounds))
		if trial%300 == 1 {
			width = stripLanes/2 - lanes*(trial/300)
		}
		query, target := make([]byte, rounds+width), make([]byte, rounds+width)
		for i := range query {
			query[i], target[i] = randomLetter(rng, false), randomLetter(rng, false)
		}
		start := randomState(rng, &k, width, rounds)
		run := func(fill func(scores, gaps []int16, query, target []byte, width, rounds int) (int, int)) kernelState {
			s := kernelState{scores: slices.Clone(start.scores), gaps: slices.Clone(start.gaps)}
			s.best, s.last = fill(s.scores, s.gaps, query, target, width, rounds)
			for i := range s.gaps {
				if i/lanes%k.kindStep() != 0 {
					s.gaps[i] = 0
				}
			}
			return s
		}
		want := run(k.fillPlain)
		for name, got := range map[string]kernelState{"chosen": run(k.fill), "portable": run(k.fillPortable)} {
			if got.best != want.best || got.last != want.last || !slices.Equal(got.scores, want.scores) || !slices.Equal(got.gaps, want.gaps) {
				t.Fatalf("trial %d, %d lanes, %d rounds: the %s kernel differs from the plain one", trial, width, rounds, name)
			}
		}
	}
}

// BenchmarkKernels fills 2,048 cells with two gap prices.
func BenchmarkKernels(b *testing.B) {
	const width = 2 * lanes
	rng, prices := rand.New(rand.NewPCG(1, 1)), Gaps{{4, 2}, {24, 1}}
	k := newKernel(&Scoring{Match: 2, Mismatch: 4, Unknown: 1, Deletion: prices, Insertion: prices})
	k.inWords = newWordKernel(&k)
	letters := make([]byte, blockRounds+width)
	for i := range letters {
		letters[i] = randomLetter(rng, true)
	}
	for name, fill := range map[string]func([]int16, []int16, []byte, []byte, int, int) (int, int){"chosen": k.fill, "portable": k.fillPortable} {
		b.Run(name, func(b *testing.B) {
			scores, gaps := make([]int16, (2+2*blockRounds)*width), make([]int16, gapKinds*(width+lanes))
			for b.Loop() {
				clear(gaps)
				fill(scores, gaps, letters, letters, width, blockRounds)
			}
		})
	}
}
