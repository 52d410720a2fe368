package synth

import (
	"math/rand/v2"
	"slices"
)

// euchromatin draws ordinary sequence: transposons and microsatellites between stretches that occur nowhere else.
type euchromatin struct {
	source
	subfamilies []subfamily
	// copiesUpTo is the running total of the subfamilies' copies. One more entry adds the microsatellites.
	copiesUpTo []int
	meanGap    float64 // bases
}

func newEuchromatin(s source, random *rand.Rand) euchromatin {
	const size = HumanSize * (1 - satelliteShare)
	e := euchromatin{source: s, subfamilies: newSubfamilies(s, random)}
	copies, repeated := 0, 0.0
	for _, f := range e.subfamilies {
		copies, repeated = copies+f.copies, repeated+float64(f.copies*f.length)
		e.copiesUpTo = append(e.copiesUpTo, copies)
	}
	copies += int(size / isochoreLength * float64(len(s.microsatellites)) / float64(len(s.isochores)))
	e.copiesUpTo = append(e.copiesUpTo, copies)
	// Tails and microsatellites take about this share.
	const simpleShare = 0.02
	e.meanGap = (size*(1-simpleShare) - repeated) / float64(copies)
	return e
}

// draw appends n new bases.
func (e euchromatin) draw(dst []byte, n int, random *rand.Rand) []byte {
	const microsatelliteAge = 0.02
	end := len(dst) + n
	for len(dst) < end {
		isochore, isochoreEnd := pick(e.isochores, random), min(end, len(dst)+isochoreLength)
		for len(dst) < isochoreEnd {
			dst = isochore.draw(dst, int(e.meanGap*random.ExpFloat64()), random)
			which, _ := slices.BinarySearch(e.copiesUpTo, 1+random.IntN(e.copiesUpTo[len(e.subfamilies)]))
			if which < len(e.subfamilies) {
				dst = e.subfamilies[which].insert(dst, random)
			} else {
				dst = evolve(dst, pick(e.microsatellites, random), random, microsatelliteAge)
			}
		}
	}
	return dst[:end]
}
