package short

import "github.com/wavelign/wavelign/align/internal/seed"

// A read's work is bounded by its credit, counted in the units of extend.Extender.Work.
const (
	// creditPerOccurrence scales a read's credit with the most occurrences that a pass may locate.
	creditPerOccurrence = 6
	// The many places of a homopolymer or microsatellite are all alike. Such a read keeps
	// simpleShare per mille of its credit, or hopelessShare if it has no good hit.
	simpleShare   = 60
	hopelessShare = 16
	// A read counts as one below simpleNovelty percent of novelty. Above it lie reads of two or three
	// repeats in a row, which AT-rich genomes are full of and which their junctions place.
	simpleNovelty = 20
	// foreignShare per mille is left to a read that looksForeign.
	foreignShare = 30
	// overdraft lets a read that has spent its credit still align its likeliest new candidate.
	overdraft = 30
)

func (m *Mapper) fullCredit() int { return int(m.Seed.MaxOccurrences) * creditPerOccurrence }

// limitIfSimple cuts the credit of a short tandem repeat whose best hit has the given cost.
func (m *Mapper) limitIfSimple(r *read, best int) {
	if !r.judged {
		r.judged, r.simple = true, 100*r.Novelty(0, r.Length) < simpleNovelty*r.Length
	}
	if r.simple && m.poor(r, best) {
		r.credit = min(r.credit, m.fullCredit()*hopelessShare/1000)
	} else if r.simple {
		r.credit = min(r.credit, m.fullCredit()*simpleShare/1000)
	}
}

// looksForeign reports whether a read is tiled all over and still has no good hit. One from a
// repeat is told apart by its long tiles.
func (m *Mapper) looksForeign(r *read) bool {
	return m.poor(r, r.bestCost()) && 2*(r.ledger.Disjoint()-1)*m.Seed.RareLength >= r.Length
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
		r.credit = min(r.credit, m.fullCredit()*foreignShare/1000)
	}
}

// poor reports whether a hit of the given cost explains under half of a read.
func (m *Mapper) poor(r *read, cost int) bool { return 2*cost > m.Extend.Match*r.Length }
