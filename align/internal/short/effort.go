package short

import "github.com/wavelign/wavelign/align/internal/seed"

// effort bounds the work for one read, in the units of extend.Extender.Work.
type effort struct {
	left int
	// simple says, once judged, that the read is a short tandem repeat.
	judged, simple bool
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
	// foreignShare per mille is left to a read that looksForeign.
	foreignShare = 30
	// lastResort lets a read that has spent its effort still align its likeliest new candidate.
	lastResort = 30
)

func (m *Mapper) fullEffort() int { return int(m.Seed.MaxOccurrences) * effortPerOccurrence }

// limitIfSimple cuts the effort of a short tandem repeat whose best hit has the given cost.
func (m *Mapper) limitIfSimple(r *read, best int) {
	if !r.effort.judged {
		r.effort.judged, r.effort.simple = true, 100*r.Novelty(0, r.Length) < simpleNovelty*r.Length
	}
	if r.effort.simple && m.poor(r, best) {
		r.effort.left = min(r.effort.left, m.fullEffort()*hopelessShare/1000)
	} else if r.effort.simple {
		r.effort.left = min(r.effort.left, m.fullEffort()*simpleShare/1000)
	}
}

// isNoisy reports whether errors could well have broken all of a read's seeds so far.
func (r *read) isNoisy() bool { return r.ledger.Escape() > NoisyAt }

var NoisyAt = 0.01

// looksForeign reports whether a read is tiled all over and still has no good hit. One from a
// repeat is told apart by its long tiles.
func (m *Mapper) looksForeign(r *read) bool {
	return m.poor(r, r.bestCost()) && !r.isNoisy() && 2*(r.ledger.Seeds(0, r.Length, nil).Count-1)*m.Seed.RareLength >= r.Length
}

// economise cuts what a read may spend from a pass on, by what the passes before have shown.
func (m *Mapper) economise(r *read, pass seed.Pass) {
	switch {
	case pass == seed.LastTiles:
		m.limitIfSimple(r, r.bestCost())
	case pass < seed.LastTiles || !m.looksForeign(r):
	case pass == seed.Frequent:
		r.ledger.ShunSimpleSeeds()
	default:
		r.effort.left = min(r.effort.left, m.fullEffort()*foreignShare/1000)
	}
}

// poor reports whether a hit of the given cost explains under half of a read.
func (m *Mapper) poor(r *read, cost int) bool { return 2*cost > m.Extend.Match*r.Length }
