package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seed"
)

const (
	// ampleSupport is the number of coincidences beyond which an unseen place is not worth a search.
	ampleSupport = 3
	// pairSupport is the same for both reads of a pair together.
	pairSupport = 3
	// maxRescues bounds the windows scanned for one pair.
	maxRescues      = 16
	rescueSlack     = 15
	workPerRescue   = 15
	poorCost        = 10
	rescuePass      = 1
	earlyRescueHits = 3
)

// slack returns by how many whole mismatches the best hit beats any unseen place.
func (m *Mapper) slack(r *read) int {
	return (m.floor(r) - r.bestCost()) / m.mismatchCost
}

// floor returns the least cost of an unseen place.
func (m *Mapper) floor(r *read) int {
	return r.ledger.Disjoint()*m.mismatchCost + r.Unknown*(m.Extend.Match+m.Extend.Unknown)
}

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
	if len(r.hits) == 0 || floor >= r.bestCost()+pairSupport*m.mismatchCost {
		return floor
	}
	support := m.support(r)
	if r.bestCost() > poorCost*m.mismatchCost/5+floor {
		// A poor hit may be one of many relatives of the true place, of which one will match by chance.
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
	if !m.SkipRescue && m.wantsRescue(f, best, unseen) {
		if pass < seed.LastTiles && (pass < rescuePass || len(a.hits)+len(b.hits) > earlyRescueHits) {
			// More tiles are cheaper, and may make the rescue needless.
			a.wanting, b.wanting = true, true
			return false
		}
		m.rescue(f, best, unseen)
		unseen = [2]int{m.unseenCost(a), m.unseenCost(b)}
		best, proper = m.bestPair(f)
	}
	if proper && !m.SkipPairing && !m.SkipRescue && unseen[0]+unseen[1] >= best+pairSupport*m.mismatchCost {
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

// hidesPart reports whether a read's clipped end could map elsewhere and wants more seeds.
func (m *Mapper) hidesPart(r *read, pass seed.Pass) bool {
	if best := &r.hits[r.best]; !m.roomForPart(r, max(int(best.QueryStart), r.Length-int(best.QueryEnd))) {
		return false
	}
	if pass < seed.LastTiles || pass < seed.Frequent && r.ledger.Pending() {
		return true
	}
	m.findParts(r)
	best := &r.hits[r.best]
	next := m.cheapest(r, func(hit *extend.Hit) bool { return !hit.Competes(best, r.Length) })
	return next >= 0 && min(m.support(r), m.supportOf(r, &r.hits[next])) < ampleSupport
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

// worthRescue reports whether an unseen place beside a hit could make a pair close to the best.
func (m *Mapper) worthRescue(f *fragment, r *read, hit *extend.Hit, best, mateUnseen int) bool {
	slack := rescueSlack * m.mismatchCost / 5
	if len(m.pairs) == 1 && (hit == &f.reads[0].hits[m.pairs[0].Hits[0]] || hit == &f.reads[1].hits[m.pairs[0].Hits[1]]) {
		// A second copy within one window is rare.
		slack = m.mismatchCost
	}
	return !hit.Searched && int(hit.Score) >= r.minScore && int(hit.Cost)+mateUnseen < best+slack &&
		int(hit.Cost) <= r.bestCost()+m.Unpaired
}

func (m *Mapper) wantsRescue(f *fragment, best int, unseen [2]int) bool {
	for i := range 2 {
		r := &f.reads[i]
		for j := range r.hits {
			if m.worthRescue(f, r, &r.hits[j], best, unseen[i^1]) {
				return true
			}
		}
	}
	return false
}

// rescue scans beside hits for their mates, the most promising first.
func (m *Mapper) rescue(f *fragment, best int, unseen [2]int) {
	f.cutShort = false
	for {
		var next *extend.Hit
		side, lowest := 0, 0
		for i := range 2 {
			r := &f.reads[i]
			for j := range r.hits {
				hit := &r.hits[j]
				if hope := int(hit.Cost) + unseen[i^1]; (next == nil || hope < lowest) && m.worthRescue(f, r, hit, best, unseen[i^1]) {
					next, side, lowest = hit, i, hope
				}
			}
		}
		if next == nil {
			return
		}
		mate := &f.reads[side^1]
		if f.rescues >= maxRescues || f.rescues >= 2 && mate.credit <= 0 {
			f.cutShort = true
			return
		}
		f.rescues++
		next.Searched = true
		mate.credit -= workPerRescue
		if m.rescueBeside(next, side == 0, mate, best-int(next.Cost)) {
			best, _ = m.bestPair(f)
		}
	}
}

// rescueBeside looks for a read beside its mate's hit, if it could cost about limit or less
// there. It reports whether the read's hits changed.
func (m *Mapper) rescueBeside(hit *extend.Hit, hitIsFirst bool, r *read, limit int) (changed bool) {
	segment := m.text.Segment(hit.Start)
	m.windows = m.model.Windows(m.windows[:0], hit, hitIsFirst, r.Length)
	for _, w := range m.windows {
		bases := m.reads.Bases[r.Offset[w.Strand]:][:r.Length]
		found := m.scanner.Scan(bases, w.Strand, max(w.Start, segment.Start), min(w.End, segment.End))
		found = slices.DeleteFunc(found, r.hasHitOn)
		changed = m.align(r, found, noLimit, min(noLimit, limit+rivalMargin*m.mismatchCost/10), m.pairedMinScore(r)) || changed
	}
	return changed
}

// hasHitOn reports whether a hit that reaches both ends of the read starts or ends on a diagonal.
func (r *read) hasHitOn(c extend.Candidate) bool {
	for i := range r.hits {
		if hit := &r.hits[i]; hit.Strand == c.Strand && (hit.StartDiagonal() == c.Diagonal || hit.EndDiagonal() == c.Diagonal) &&
			int(hit.QueryEnd-hit.QueryStart) == r.Length {
			return true
		}
	}
	return false
}
