package synth

import (
	"bytes"
	"math/rand/v2"
)

// wave is a group of subfamilies that spread at about one time.
type wave struct {
	// copies is the number in a whole genome, and length the mean of their bases.
	subfamilies, copies, length int
	// age is the share of ordinary sites that have mutated in a copy since it was inserted.
	age float64
	// drift is the share of sites at which a subfamily's founder differs from the lineage's consensus.
	drift float64
}

// The waves are round figures for the human genome, youngest first.
var (
	aluWaves = []wave{
		{4, 10_000, 282, 0.004, 0.03},   // AluYa5, AluYb8 and their like
		{6, 130_000, 282, 0.035, 0.02},  // AluY
		{12, 660_000, 282, 0.065, 0.01}, // AluS
		{6, 300_000, 250, 0.105, 0.03},  // AluJ
	}
	l1Waves = []wave{
		{1, 1500, 2100, 0.004, 0.012},   // L1HS
		{1, 5000, 2000, 0.011, 0.008},   // L1PA2
		{2, 10_000, 1800, 0.017, 0.005}, // L1PA3
		{2, 12_000, 1700, 0.025, 0.005}, // L1PA4
		{4, 17_000, 1600, 0.033, 0.015}, // L1PA5 and 6
		{6, 30_000, 1400, 0.05, 0.03},   // L1PA7 to 10
		{12, 80_000, 1200, 0.08, 0.06},  // L1PA11 to 17 and L1PB
		{10, 90_000, 1000, 0.13, 0.10},  // L1MA
		{20, 300_000, 700, 0.21, 0.15},  // L1MB to L1ME
	}
	// Each subfamily of these has a founder of its own, drawn like unique sequence.
	otherWaves = []wave{
		{1, 3500, 1300, 0.015, 0},    // SVA
		{6, 6000, 1200, 0.025, 0},    // young endogenous retroviruses
		{60, 120_000, 600, 0.07, 0},  // older ones, and THE1
		{400, 800_000, 330, 0.16, 0}, // other LTR elements and DNA transposons
		{12, 900_000, 210, 0.30, 0},  // MIR and L2
	}
)

// subfamily is a founder and the kind of copy that it leaves.
type subfamily struct {
	wave
	founder []byte
	tailed  bool // its copies end in a run of A
}

func newSubfamilies(s source, random *rand.Rand) (all []subfamily) {
	add := func(waves []wave, tailed bool, founder func(wave) []byte) {
		for _, w := range waves {
			w.copies /= w.subfamilies
			for range w.subfamilies {
				all = append(all, subfamily{w, founder(w), tailed})
			}
		}
	}
	// A founder is active, and so keeps its CpGs.
	add(aluWaves, true, func(w wave) []byte { return mutate(nil, s.alu, random, w.drift) })
	add(l1Waves, true, func(w wave) []byte { return mutate(nil, s.l1, random, w.drift) })
	add(otherWaves, false, func(w wave) []byte { return pick(s.isochores, random).draw(nil, 2*w.length, random) })
	return all
}

// insert appends one copy, on either strand. Like a real one, it lacks its start if it is not whole.
func (f subfamily) insert(dst []byte, random *rand.Rand) []byte {
	const (
		shortestTail, longestTail = 8, 30 // bases
		ageSpread                 = 0.3   // how far a copy's age may be from its wave's, as a share of that
	)
	// The share of whole copies and the lengths of the others give the wave its mean length.
	whole := len(f.founder)
	length := whole
	if wholeShare := float64(f.length) / float64(whole); random.Float64() >= wholeShare*wholeShare {
		length = min(whole, int(between(0, 2*float64(f.length)/(1+wholeShare), random)))
	}
	start, age := len(dst), f.age*between(1-ageSpread, 1+ageSpread, random)
	dst = evolve(dst, f.founder[whole-length:], random, age)
	if f.tailed {
		dst = evolve(dst, bytes.Repeat([]byte("A"), shortestTail+random.IntN(longestTail-shortestTail)), random, age)
	}
	turnAtRandom(dst[start:], random)
	return dst
}
