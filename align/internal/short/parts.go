package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// maxParts bounds the parts of a split read that are looked for on either side of the best.
const maxParts = 3

// roomForPart reports whether so many clipped bases could belong to another part, which may
// overlap this one a little.
func (m *Mapper) roomForPart(r *read, clipped int) bool {
	return 3*m.Extend.Match*clipped >= 2*r.minScore
}

// isClipped reports whether a read's best hit leaves room for another part.
func (m *Mapper) isClipped(r *read) bool {
	best := &r.hits[r.best]
	return m.roomForPart(r, max(int(best.QueryStart), r.Length-int(best.QueryEnd)))
}

// hidesPart reports whether a read's clipped end could map elsewhere and wants more seeds.
func (m *Mapper) hidesPart(r *read, pass seed.Pass) bool {
	if !m.isClipped(r) {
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

// findParts aligns the candidates in the stretches of a read that its best hit leaves clipped.
// As rivals of that hit, they were not worth it.
func (m *Mapper) findParts(r *read) {
	m.alignNext(r, len(r.candidates))
	if r.parted == len(r.candidates) || int(r.hits[r.best].Score) < r.minScore {
		return
	}
	r.parted = len(r.candidates)
	start, end := r.hits[r.best].AsSequenced(r.Length)
	m.findPartsIn(r, 0, start, maxParts)
	m.findPartsIn(r, end, r.Length, maxParts)
}

func (m *Mapper) findPartsIn(r *read, start, end, parts int) {
	if parts == 0 || r.credit <= 0 || !m.roomForPart(r, end-start) {
		return
	}
	within := 0
	for i, c := range r.candidates {
		// An anchor is a seed's last base, which may run a few bases into the next part.
		at := int(c.Anchor) - m.Seed.RareLength/2
		if c.Strand == seq.Reverse {
			at = r.Length - 1 - at
		}
		if start <= at && at < end {
			r.candidates[within], r.candidates[i] = c, r.candidates[within]
			within++
		}
	}
	m.align(r, r.candidates[:within], bar{best: noLimit, limit: noLimit, minScore: r.minScore})
	next := m.cheapest(r, func(hit *extend.Hit) bool {
		from, to := hit.AsSequenced(r.Length)
		return 2*(min(to, end)-max(from, start)) > to-from
	})
	if next >= 0 {
		from, to := r.hits[next].AsSequenced(r.Length)
		m.findPartsIn(r, start, from, parts-1)
		m.findPartsIn(r, to, end, parts-1)
	}
}
