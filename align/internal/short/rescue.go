package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seed"
)

const (
	// sureRescues scans of a pair do not depend on the effort left to the mate.
	sureRescues = 2
	// earlyRescueHits is the most hits of a pair that are rescued before all tiles are laid.
	earlyRescueHits = 3
	// workPerRescue is the effort that a scan takes.
	workPerRescue = 15
	// anchoredEffort is the least effort left to a read whose mate is well placed.
	anchoredEffort = 150
	// rescueScore, in matches, is about what chance gives in a window.
	rescueScore = 12
)

// maxRescues bounds the scans of one pair up to each pass. Some are left for the hits that come late.
var maxRescues = [seed.Passes]int{2, 4, 8, 32, 48, 64}

// anchor is a hit of one of a pair's reads, beside which the other may be looked for.
type anchor struct{ read, hit int }

// nextRescue returns the hit beside which an unseen mate would weigh the most. The hit is -1 if no
// such mate could matter.
func (m *Mapper) nextRescue(f *fragment, p *pairing) anchor {
	next := anchor{hit: -1}
	if m.SkipRescue {
		return next
	}
	most := tolerance[seed.FirstTiles] * max(p.best, m.apart)
	for i := range 2 {
		r, mate := &f.reads[i], &f.reads[i^1]
		// No relative of the mate's best hit stands for the bases that it leaves unexplained.
		unknown := !mate.hasLikelyHit() || m.leavesRoom(mate)
		for j := range r.hits {
			mass := r.masses[j] * p.hiddenBeside(r, i, j)
			if unknown && !r.hits[j].Scanned && (r.paired[j] == 0 || j == int(p.chosen[i])) {
				mass = r.masses[j]
			}
			if mass > most && r.masses[j] >= m.apart && m.evidence(r, j)+m.nowhere >= 0 {
				next, most = anchor{i, j}, mass
			}
		}
	}
	return next
}

// rescue scans beside hits for their mates, the most promising first, and keeps the pairing up to date.
func (m *Mapper) rescue(f *fragment, p *pairing, pass seed.Pass) {
	for f.rescues < maxRescues[pass] {
		next := m.nextRescue(f, p)
		r, mate := &f.reads[next.read], &f.reads[next.read^1]
		if next.hit < 0 || f.rescues >= sureRescues && mate.effort.left <= 0 {
			break
		}
		hit := &r.hits[next.hit]
		f.rescues++
		hit.Scanned = true
		mate.effort.left -= workPerRescue
		if f.rescues == 1 && len(r.hits) <= earlyRescueHits && !m.poor(r, int(hit.Cost)) {
			// A well placed read leaves its mate one window, however simple the mate is.
			mate.effort.left, mate.effort.judged, mate.effort.simple = max(mate.effort.left, anchoredEffort), true, false
		}
		thorough := !mate.hasLikelyHit() || m.poor(mate, mate.bestCost()) || p.best < m.apart && f.rescues <= sureRescues
		if m.rescueBeside(hit, next.read == 0, mate, m.cheapestPair(f)-int(hit.Cost), thorough) {
			m.update(mate)
			m.pairUp(f, p)
		} else {
			p.weighHidden(f)
		}
	}
}

// cheapestPair returns the cost of the cheapest way to place both reads.
func (m *Mapper) cheapestPair(f *fragment) int {
	a, b := &f.reads[0], &f.reads[1]
	cost := a.bestCost() + b.bestCost() + m.Unpaired
	for _, p := range f.pairs {
		cost = min(cost, int(a.hits[p.Hits[0]].Cost+b.hits[p.Hits[1]].Cost))
	}
	return cost
}

// rescueBeside looks for a read beside its mate's hit, if it could cost about limit or less
// there. If thorough, it looks closely where a quick scan finds nothing good. It reports whether the read's hits changed.
func (m *Mapper) rescueBeside(hit *extend.Hit, hitIsFirst bool, r *read, limit int, thorough bool) (changed bool) {
	segment := m.text.Segment(hit.Start)
	m.windows = m.library.Pairs.Windows(m.windows[:0], hit, hitIsFirst, r.Length)
	align := func(found []extend.Candidate) {
		found = slices.DeleteFunc(found, r.hasHitOn)
		m.extender.Reanchor(&r.Read, found)
		b := newCutoff(min(noLimit, limit+rivalMargin*m.mismatchCost/10), m.Chemistry.Worth(rescueScore)*m.Extend.Match)
		changed = m.align(r, found, &b) || changed
	}
	for _, w := range m.windows {
		bases := m.reads.Bases[r.Offset[w.Strand]:][:r.Length]
		m.scanner.Conversion = r.ConversionOf(w.Strand)
		start, end, before := max(w.Start, segment.Start), min(w.End, segment.End), r.bestCost()
		align(m.scanner.Scan(bases, w.Strand, start, end))
		if m.scanner.Crowded {
			align(m.scanner.ScanRepeat(&r.Read, w.Strand, 1+2*r.Length/sameLocusShare))
		} else if thorough && (r.bestCost() == before || m.poor(r, r.bestCost())) {
			align(m.scanner.ScanClosely(bases, w.Strand, start, end))
		}
	}
	return changed
}
