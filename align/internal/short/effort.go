package short

import (
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seed"
)

// effort bounds the work for one read, in the units of extend.Extender.Work.
type effort struct {
	left int
	// locatesFew says that only an unlikely outcome is left to look for, so that few occurrences are located.
	locatesFew bool
	// simple says, once judged, that the read is a short tandem repeat.
	judged, simple bool
	// Once the read is tiled all over, noisy says that errors could well have broken all its seeds,
	// and foreign that they could not, and yet it has no good hit.
	noisy, foreign bool
}

const (
	// effortPerOccurrence scales a read's effort with the most occurrences that a pass may locate.
	effortPerOccurrence = 6
	// The many places of a homopolymer or microsatellite are all alike. Such a read keeps
	// simpleShare per mille of its effort, or hopelessShare if it has no good hit.
	simpleShare   = 60
	hopelessShare = 16
	// A read counts as one below simpleNovelty percent of novelty. Above it lie reads of two or three
	// repeats in a row, which AT-rich genomes are full of and which their junctions place.
	simpleNovelty = 20
	// foreignShare per mille is left to a read that looks foreign.
	foreignShare = 30
	// fewOccurrences divides the occurrences that a pass may locate, for a read that locatesFew.
	fewOccurrences = 16
)

func (m *Mapper) fullEffort() int { return int(m.Seed.MaxOccurrences) * effortPerOccurrence }

// occurrences returns the most that a pass may locate for a read.
func (m *Mapper) occurrences(r *read) int64 {
	if r.effort.locatesFew {
		return min(int64(r.effort.left/2), max(1, m.Seed.MaxOccurrences/fewOccurrences))
	}
	return int64(r.effort.left / 2)
}

// limitIfSimple cuts the effort of a short tandem repeat whose best hit has the given cost.
func (m *Mapper) limitIfSimple(r *read, best int) {
	if !r.effort.judged {
		r.effort.judged, r.effort.simple = true, 100*r.Novelty(0, r.Length) < simpleNovelty*r.Length
		if r.effort.simple && m.hasComplexEnd(r) {
			// A short insert before a long tail is placed by the insert alone.
			r.effort.simple = false
			r.Ledger.ShunSimpleSeeds()
		}
	}
	if r.effort.simple && m.poor(r, best) {
		r.effort.left = min(r.effort.left, m.fullEffort()*hopelessShare/1000)
	} else if r.effort.simple {
		r.effort.left = min(r.effort.left, m.fullEffort()*simpleShare/1000)
	}
}

// hasComplexEnd reports whether either end of a read is no tandem repeat.
func (m *Mapper) hasComplexEnd(r *read) bool {
	const end = 32 // bases
	if r.Length < 2*end {
		return false
	}
	background := m.judge.Background(&r.Read)
	return 4*max(background.Stretch(0, end), background.Stretch(r.Length-end, r.Length)) >= 3*end*m.judge.Library.Evidence.RandomBase
}

// noisyEscape is the chance of an error in every tile from which a read counts as noisy.
const noisyEscape = 0.002

// isMostlyForeign reports whether so much of the run is foreign that a read which looks it is seldom
// a diverged one of the reference's.
func (m *Mapper) isMostlyForeign() bool {
	const share = 0.9
	return m.judge.Library.Evidence.Foreign > share
}

// economise cuts what a read may spend from a pass on, by what the passes before have shown.
func (m *Mapper) economise(r *read, pass seed.Pass) {
	e := &r.effort
	if pass == seed.LastTiles {
		m.limitIfSimple(r, r.bestCost())
	}
	if e.locatesFew {
		r.Ledger.ShunSimpleSeeds()
	}
	if pass == seed.Frequent {
		e.noisy = m.judge.Library.Evidence.AllBroken(r.Qualities, m.Seed.RareLength) > noisyEscape
		var seeds model.Seeds
		r.Ledger.Seeds(&seeds, 0, r.Length, nil, nil)
		// A read from a repeat is told apart by its long tiles.
		e.foreign = !e.noisy && !m.Judge.Protocol.Respelt && !m.Seed.Insists() && 2*(seeds.Count-1)*m.Seed.RareLength >= r.Length
	}
	e.foreign = e.foreign && m.poor(r, r.bestCost())
	switch {
	case !e.foreign:
	case pass == seed.Frequent && !m.isMostlyForeign():
		r.Ledger.ShunSimpleSeeds()
	default:
		r.Ledger.ShunSimpleSeeds()
		e.left = min(e.left, m.fullEffort()*foreignShare/1000)
	}
}

// poor reports whether a hit of the given cost explains under half of a read.
func (m *Mapper) poor(r *read, cost int) bool { return 2*cost > m.Extend.Match*r.Length }
