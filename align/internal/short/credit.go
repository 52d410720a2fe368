package short

// A read's work is bounded by its credit, counted in the units of extend.Extender.Work.
const (
	// creditPerOccurrence scales a read's credit with the most occurrences that a pass may locate.
	creditPerOccurrence = 6
	// A read whose novelty is under simpleNovelty percent of its length is a homopolymer or
	// microsatellite, whose many places are all alike. It keeps simpleShare per mille of its credit,
	// or hopelessShare if it has no good hit.
	simpleNovelty = 50
	simpleShare   = 60
	hopelessShare = 16
	// foreignShare per mille is left to a read that is tiled all over and still has no good hit.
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

// limitIfForeign cuts the credit of a read that is most likely not from this reference. One from
// a repeat is told apart by its long tiles.
func (m *Mapper) limitIfForeign(r *read) {
	if m.poor(r, r.bestCost()) && 2*(r.ledger.Disjoint()-1)*m.Seed.RareLength >= r.Length {
		r.credit = min(r.credit, m.fullCredit()*foreignShare/1000)
	}
}

// poor reports whether a hit of the given cost explains under half of a read.
func (m *Mapper) poor(r *read, cost int) bool { return 2*cost > m.Extend.Match*r.Length }
