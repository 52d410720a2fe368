package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
)

const (
	// maxRescues bounds the hits beside which one pair's mates are looked for.
	maxRescues = 16
	// sureRescues of them do not depend on the mate's credit.
	sureRescues = 2
	// workPerRescue is what a scan costs that credit.
	workPerRescue = 15
	// anchoredCredit is the least credit of a read whose mate is well placed.
	anchoredCredit = 150
)

// nextRescue returns the hit beside which an unseen mate could make the cheapest pair, and whose
// read it is. It returns nil if no such pair would come close to the best. unseen holds each
// read's unseenCost.
func (m *Mapper) nextRescue(f *fragment, best int, unseen [2]int) (next *extend.Hit, side int) {
	lowest := 0
	for i := range 2 {
		r := &f.reads[i]
		for j := range r.hits {
			hit, slack := &r.hits[j], ampleSupport*m.mismatchCost
			if len(m.pairs) == 1 && int(m.pairs[0].Hits[i]) == j {
				// This hit has its partner, and a second copy within one window is rare.
				slack = m.mismatchCost
			}
			hope := int(hit.Cost) + unseen[i^1]
			if hope < best+slack && (next == nil || hope < lowest) && !hit.Searched &&
				int(hit.Cost) <= r.bestCost()+m.Unpaired && int(hit.Score) >= r.minScore && r.evidence(hit) >= r.minScore {
				next, side, lowest = hit, i, hope
			}
		}
	}
	return next, side
}

// rescue scans beside hits for their mates, the most promising first.
func (m *Mapper) rescue(f *fragment, best int, unseen [2]int) {
	for {
		next, side := m.nextRescue(f, best, unseen)
		mate := &f.reads[side^1]
		f.cutShort = next != nil
		if next == nil || f.rescues >= maxRescues || f.rescues >= sureRescues && mate.credit <= 0 {
			return
		}
		f.rescues++
		next.Searched = true
		mate.credit -= workPerRescue
		if anchor := &f.reads[side]; f.rescues == 1 && len(anchor.hits) <= earlyRescueHits && !m.poor(anchor, int(next.Cost)) {
			// A well placed read leaves its mate one window, however simple the mate is.
			mate.credit, mate.judged, mate.simple = max(mate.credit, anchoredCredit), true, false
		}
		if m.rescueBeside(next, side == 0, mate, best-int(next.Cost)) {
			best, _ = m.bestPair(f)
		}
	}
}

// rescueBeside looks for a read beside its mate's hit, if it could cost about limit or less
// there. It reports whether the read's hits changed.
func (m *Mapper) rescueBeside(hit *extend.Hit, hitIsFirst bool, r *read, limit int) (changed bool) {
	segment := m.text.Segment(hit.Start)
	b := bar{best: noLimit, limit: min(noLimit, limit+rivalMargin*m.mismatchCost/10), minScore: m.pairedMinScore(r)}
	m.windows = m.model.Windows(m.windows[:0], hit, hitIsFirst, r.Length)
	for _, w := range m.windows {
		bases := m.reads.Bases[r.Offset[w.Strand]:][:r.Length]
		found := m.scanner.Scan(bases, w.Strand, max(w.Start, segment.Start), min(w.End, segment.End))
		changed = m.align(r, slices.DeleteFunc(found, r.hasHitOn), b) || changed
	}
	return changed
}
