package synth

import (
	"math"
	"math/rand/v2"
)

const (
	// duplicatedShare counts every copy of a segment, the first too.
	duplicatedShare = 0.07
	// shortestSegment and longestSegment are in bases.
	shortestSegment, longestSegment = 2000, 150_000
	// mostSegmentCopies ends a long tail: half of the segments have two copies.
	mostSegmentCopies = 30
	// A copy differs from the one that it was made from by between these shares of sites. They were
	// fitted to the share of reads that have an exact twin in a real genome.
	youngestDuplication, oldestDuplication = 0.00005, 0.08
)

// duplications draws segmental duplications of the given bases in all, and returns the copies in random order.
func duplications(e euchromatin, total int, random *rand.Rand) (all [][]byte) {
	for total > 2*shortestSegment {
		count := min(int(1+1/(1-random.Float64())), mostSegmentCopies)
		length := int(math.Min(logBetween(shortestSegment, longestSegment, random), float64(total/count)))
		copies := [][]byte{e.draw(nil, length, random)}
		for len(copies) < count {
			copies = append(copies, evolve(nil, pick(copies, random), random, logBetween(youngestDuplication, oldestDuplication, random)))
		}
		for _, letters := range copies {
			turnAtRandom(letters, random)
			all, total = append(all, letters), total-len(letters)
		}
	}
	random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}
