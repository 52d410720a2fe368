package synth

import "math/rand/v2"

// satelliteShare is the sum of the arrays' shares.
const satelliteShare = 0.06

// array is a kind of tandem array. Its unit is a row of diverged monomers: a higher-order repeat.
type array struct {
	share   float64 // of the genome
	monomer []byte
	// shortestUnit and longestUnit are in bases.
	shortestUnit, longestUnit int
	// monomerDivergence is the share of sites at which a unit's monomers differ from the consensus.
	monomerDivergence float64
	// A unit is an exact copy of another with the chance exactShare, or else differs from it at a share
	// unitDivergence of its sites. Both were fitted to the share of reads that have a twin in a real genome.
	exactShare, unitDivergence float64
}

// centromere appends the arrays of a chromosome of the given length.
func centromere(dst []byte, s source, chromosomeLength int, random *rand.Rand) []byte {
	const satellite1Monomer, betaMonomer = 42, 68 // bases
	drawn := func(n int) []byte { return pick(s.isochores, random).draw(nil, n, random) }
	for _, a := range []array{
		{0.003, drawn(betaMonomer), 500, 3000, 0.15, 0.2, 0.02},        // beta satellite
		{0.004, s.alpha, 20_000, 60_000, 0.15, 0, 0.08},                // old alpha satellite, which has lost its order
		{0.023, s.alpha, 680, 3000, 0.15, 0.53, 0.01},                  // the active alpha satellite
		{0.023, []byte("GGAAT"), 1000, 4000, 0.15, 0.53, 0.01},         // satellites 2 and 3
		{0.007, drawn(satellite1Monomer), 1000, 3000, 0.1, 0.53, 0.01}, // satellite 1
	} {
		dst = a.draw(dst, int(a.share*float64(chromosomeLength)), random)
	}
	return dst
}

// draw appends an array of n bases. Most units copy a near neighbour, as unequal crossing over makes
// them do; the others go back to one of a few old variants, which keeps the whole array alike.
func (a array) draw(dst []byte, n int, random *rand.Rand) []byte {
	const (
		variants, variantDivergence = 8, 0.005
		neighbours, neighbourShare  = 10, 0.8
	)
	var first []byte
	for length := a.shortestUnit + random.IntN(a.longestUnit-a.shortestUnit); len(first) < length; {
		first = mutate(first, a.monomer, random, a.monomerDivergence)
	}
	var units [][]byte
	for range variants {
		units = append(units, mutate(nil, first, random, variantDivergence))
	}
	start := len(dst)
	for len(dst) < start+n {
		parents := units[:variants]
		if random.Float64() < neighbourShare {
			parents = units[max(0, len(units)-neighbours):]
		}
		unit := pick(parents, random)
		if random.Float64() >= a.exactShare {
			unit = mutate(nil, unit, random, a.unitDivergence)
		}
		dst, units = append(dst, unit...), append(units, unit)
	}
	turnAtRandom(dst[start:start+n], random)
	return dst[:start+n]
}
