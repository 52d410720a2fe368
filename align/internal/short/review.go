package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seed"
)

const (
	// ampleSupport is the number of coincidences, for a read or for a pair together, beyond which
	// an unseen place is not worth a search.
	ampleSupport = 3
	// A hit with over poorMismatches more than any unseen place must have may be one of many
	// relatives of the true place, of which one will match a seed by chance.
	poorMismatches = 2
	// earlyRescueHits is the most hits of a pair that are rescued before all tiles are laid.
	earlyRescueHits = 3
)

// floor returns the least cost of an unseen place.
func (m *Mapper) floor(r *read) int {
	return r.ledger.Disjoint()*m.mismatchCost + r.Unknown*(m.Extend.Match+m.Extend.Unknown)
}

// slack returns by how many whole mismatches the best hit beats any unseen place.
func (m *Mapper) slack(r *read) int { return (m.floor(r) - r.bestCost()) / m.mismatchCost }

// support returns seed.Ledger.Support of the best hit.
func (m *Mapper) support(r *read) int {
	switch {
	case r.support >= 0:
	case len(r.hits) == 0:
		r.support = 0
	case r.bestCost() == 0:
		r.support = r.ledger.Disjoint()
	default:
		r.support = m.supportOf(r, &r.hits[r.best])
	}
	return r.support
}

func (m *Mapper) supportOf(r *read, hit *extend.Hit) int {
	m.flaws = m.extender.Flaws(m.flaws, &r.Read, hit)
	return r.ledger.Support(&r.Read, hit.Strand, m.flaws)
}

// unseenCost returns the cost that an unseen place is taken to have at least: its floor, or
// what the coincidences that it needs come to.
func (m *Mapper) unseenCost(r *read) int {
	floor := m.floor(r)
	if len(r.hits) == 0 || floor >= r.bestCost()+ampleSupport*m.mismatchCost {
		return floor
	}
	support := m.support(r)
	if r.bestCost() > floor+poorMismatches*m.mismatchCost {
		support--
	}
	if support <= 0 {
		return floor
	}
	return max(floor, r.bestCost()+support*m.mismatchCost)
}

// review reports whether a fragment is settled, and otherwise which reads want the next pass.
func (m *Mapper) review(f *fragment, pass seed.Pass) bool {
	a, b := &f.reads[0], &f.reads[1]
	if f.count == 1 {
		a.wanting = !m.settled(a, pass)
		return !a.wanting
	}
	unseen := [2]int{m.unseenCost(a), m.unseenCost(b)}
	best, proper := m.bestPair(f)
	if next, _ := m.nextRescue(f, best, unseen); next != nil && !m.SkipRescue {
		if pass == seed.FirstTiles || pass < seed.LastTiles && len(a.hits)+len(b.hits) > earlyRescueHits {
			// More tiles are cheaper, and may make the rescue needless.
			a.wanting, b.wanting = true, true
			return false
		}
		m.rescue(f, best, unseen)
		unseen = [2]int{m.unseenCost(a), m.unseenCost(b)}
		best, proper = m.bestPair(f)
	}
	if proper && !m.SkipPairing && !m.SkipRescue && unseen[0]+unseen[1] >= best+ampleSupport*m.mismatchCost {
		// No unseen pair comes close; a read may still belong elsewhere on its own.
		for i := range 2 {
			r, mate := &f.reads[i], &f.reads[i^1]
			r.wanting = (mate.bestCost()+unseen[i]+m.Unpaired < best+m.mismatchCost || m.hidesPart(r, pass)) && !m.settled(r, pass)
		}
	} else {
		a.wanting, b.wanting = !m.settled(a, pass), !m.settled(b, pass)
	}
	return !a.wanting && !b.wanting
}

// settled reports whether further passes could hardly change a read's own outcome.
func (m *Mapper) settled(r *read, pass seed.Pass) bool {
	m.alignNext(r, len(r.candidates))
	switch {
	case r.credit <= 0:
		return true
	case len(r.hits) == 0:
		return r.Length-r.Unknown < m.text.MinSeedLength()
	case m.hidesPart(r, pass):
		return false
	case m.slack(r) >= 2 || m.support(r) >= ampleSupport:
		return true
	case r.bestCost() == 0 && r.ties() > 1 && (m.support(r) > 0 || pass >= seed.Frequent):
		return true
	}
	return pass >= seed.Reseed && (m.support(r) >= 2 || r.bestCost() <= m.mismatchCost)
}

// bestPair lists the proper pairs in m.pairs. It returns the cost of the cheapest way to place
// both reads, leaving out the penalty for length, and whether that is a proper pair.
func (m *Mapper) bestPair(f *fragment) (cost int, proper bool) {
	a, b := &f.reads[0], &f.reads[1]
	m.pairs = m.model.Match(m.pairs[:0], a.hits, b.hits, b.Length)
	cost = a.bestCost() + b.bestCost() + m.Unpaired
	for _, p := range m.pairs {
		if both := int(a.hits[p.Hits[0]].Cost + b.hits[p.Hits[1]].Cost); both <= cost {
			cost, proper = both, true
		}
	}
	return cost, proper
}
