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
	// contestedShare of a pair's rivals is an unseen mate that would hardly change its mapping quality.
	contestedShare = 0.03
	// A round of scans takes one more for every roundGrowth that the pair has had.
	roundGrowth = 4
	// rescueScore, in matches, is about what chance gives in a window.
	rescueScore = 12
)

// maxRescues bounds the scans of one pair up to each pass. Some are left for the hits that come late.
var maxRescues = [seed.Passes]int{2, 4, 8, 32, 48, 64}

// anchor is a hit of one of a pair's reads, beside which the other may be looked for.
type anchor struct{ read, hit int }

// nextRescue returns the hit beside which an unseen mate would weigh the most. The hit is -1 if no
// such mate could matter.
func (m *Mapper) nextRescue(f *fragment) anchor {
	next := anchor{hit: -1}
	if m.SkipRescue {
		return next
	}
	most := m.worthRescue()
	for i := range 2 {
		if hit, mass := m.bestAnchor(&f.reads[i], i, m.isUnknown(&f.reads[i^1]), most); hit >= 0 {
			next, most = anchor{i, hit}, mass
		}
	}
	return next
}

// worthRescue returns the mass of an unseen mate up to which it is not looked for, and only counts against the pair.
func (m *Mapper) worthRescue() float64 {
	return max(tolerance[seed.FirstTiles]*max(m.pair.Best, m.judge.Apart), contestedShare*min(m.pair.Contested, m.pair.Best))
}

// isUnknown reports whether a read has bases that no relative of its best hit stands for.
func (m *Mapper) isUnknown(r *read) bool { return !r.HasLikelyHit() || m.leavesRoom(r) }

// bestAnchor is nextRescue among the hits of one read, for a mass above most.
func (m *Mapper) bestAnchor(r *read, which int, mateUnknown bool, most float64) (int, float64) {
	hit := -1
	for j := range r.Hits {
		mass := r.Masses[j] * m.pair.HiddenBeside(which, j)
		if mateUnknown && !r.Hits[j].Scanned && (!m.pair.HasPartner(which, j) || j == int(m.pair.Chosen[which])) {
			mass = r.Masses[j]
		}
		if mass > most && r.Masses[j] >= m.judge.Apart && m.judge.IsLikely(&r.Read, j) {
			hit, most = j, mass
		}
	}
	return hit, most
}

// rescue scans beside hits for their mates, the most promising first, and keeps m.pair up to date.
func (m *Mapper) rescue(f *fragment, pass seed.Pass) {
	for {
		next := m.nextRescue(f)
		if next.hit < 0 || !f.mayRescue(next.read^1, pass) {
			return
		}
		if m.rescueRound(f, next, pass) {
			m.update(&f.reads[next.read^1])
			m.weighPair(f)
		} else {
			m.pair.WeighHidden()
		}
	}
}

// mayRescue reports whether one of a pair's reads may be scanned for once more.
func (f *fragment) mayRescue(which int, pass seed.Pass) bool {
	return f.rescues < maxRescues[pass] && (f.rescues < sureRescues || f.reads[which].effort.left > 0)
}

// rescueRound scans beside a hit, and reports whether the mate's hits changed. Weighing a pair in a large
// family costs more than a scan, so the more scans it has had, the more of that read's hits a round takes.
func (m *Mapper) rescueRound(f *fragment, next anchor, pass seed.Pass) (changed bool) {
	r, mate := &f.reads[next.read], &f.reads[next.read^1]
	cheapest, unknown, unplaced := m.cheapestPair(f), m.isUnknown(mate), !mate.HasLikelyHit() || m.poor(mate, mate.bestCost())
	for left := f.rescues / roundGrowth; ; left-- {
		hit := &r.Hits[next.hit]
		f.rescues++
		hit.Scanned = true
		mate.effort.left -= workPerRescue
		if f.rescues == 1 && len(r.Hits) <= earlyRescueHits && !m.poor(r, int(hit.Cost)) {
			// A well placed read leaves its mate one window, however simple the mate is.
			mate.effort.left, mate.effort.judged, mate.effort.simple = max(mate.effort.left, anchoredEffort), true, false
		}
		thorough := unplaced || m.pair.Best < m.judge.Apart && f.rescues <= sureRescues
		changed = m.rescueBeside(hit, next.read == 0, mate, cheapest-int(hit.Cost), thorough) || changed
		if left == 0 || changed && unplaced || !f.mayRescue(next.read^1, pass) {
			return changed
		}
		next.hit, _ = m.bestAnchor(r, next.read, unknown, m.worthRescue())
		if next.hit < 0 {
			return changed
		}
	}
}

// cheapestPair returns the cost of the cheapest way to place both reads.
func (m *Mapper) cheapestPair(f *fragment) int {
	a, b := &f.reads[0], &f.reads[1]
	cost := a.bestCost() + b.bestCost() + m.Judge.Unpaired
	for _, p := range m.pair.Ways {
		cost = min(cost, int(a.Hits[p.Hits[0]].Cost+b.Hits[p.Hits[1]].Cost))
	}
	return cost
}

// rescueBeside looks for a read beside its mate's hit, if it could cost about limit or less
// there. If thorough, it looks closely where a quick scan finds nothing good. It reports whether the read's hits changed.
func (m *Mapper) rescueBeside(hit *extend.Hit, hitIsFirst bool, r *read, limit int, thorough bool) (changed bool) {
	segment := m.text.Segment(hit.Start)
	m.windows = m.judge.Library.Pairs.Windows(m.windows[:0], hit, hitIsFirst, r.Length)
	r.viewBeside(hit.Conversion)
	m.scanner.Conversion = r.Conversion
	align := func(found []extend.Candidate) {
		found = slices.DeleteFunc(found, r.hasHitOn)
		m.extender.Reanchor(r.bases(), found)
		b := newCutoff(min(noLimit, limit+rivalMargin*m.mismatchCost/10), m.Judge.Protocol.Worth(rescueScore)*m.Extend.Match)
		changed = m.align(r, found, &b) || changed
	}
	for _, w := range m.windows {
		bases := m.reads.Bases[r.Offset[w.Strand]:][:r.Length]
		start, end, before := max(w.Start, segment.Start), min(w.End, segment.End), r.bestCost()
		align(m.scanner.Scan(bases, w.Strand, start, end))
		if m.scanner.MetRepeat {
			align(m.scanner.ScanRepeat(r.bases(), w.Strand, 1+2*r.Length/sameLocusShare))
		} else if thorough && (r.bestCost() == before || m.poor(r, r.bestCost())) {
			align(m.scanner.ScanClosely(bases, w.Strand, start, end))
		}
	}
	return changed
}
