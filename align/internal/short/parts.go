package short

import (
	"iter"

	"github.com/wavelign/wavelign/align/internal/seq"
)

const (
	// maxParts bounds the parts of a split read that are looked for on either side of the best.
	maxParts = 3
	// partOverlap is how many bases of a part's seed may lie in its neighbour.
	partOverlap = 6
)

// isRoom reports whether so many unexplained bases could be another part.
func (m *Mapper) isRoom(bases int) bool { return bases+partOverlap/2 >= m.Seed.SureLength() }

// leavesRoom reports whether a read's best hit leaves room for another part.
func (m *Mapper) leavesRoom(r *read) bool {
	best := &r.Hits[r.Best]
	return m.isRoom(max(int(best.QueryStart), r.Length-int(best.QueryEnd)))
}

// unexplained yields the stretches of a read, between its parts, that have room for another.
func (m *Mapper) unexplained(r *read) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for at := 0; at < r.Length; {
			next, resume := r.Length, r.Length
			for i := range r.Parts {
				hit := &r.Hits[r.Parts[i].Hit]
				start, end := hit.AsSequenced(r.Length)
				start, end = min(start, int(hit.Fit.Start)), max(end, int(hit.Fit.End))
				if end > at && start < next {
					next, resume = start, end
				}
			}
			if m.isRoom(next-at) && m.judge.CouldBePart(&r.Read, at, next) && !yield(at, next) {
				return
			}
			at = resume
		}
	}
}

// lacksParts reports whether some stretch of a read could be a part that was not found.
func (m *Mapper) lacksParts(r *read) bool {
	if len(r.Parts) > 0 && !m.leavesRoom(r) {
		return false
	}
	for range m.unexplained(r) {
		return true
	}
	return false
}

// barredNothing reports whether all of a read's hits score too little to have cut off any other.
func (m *Mapper) barredNothing(r *read) bool {
	return m.Extend.Match*r.Length-r.lowestCost < m.chanceScore(r)+m.mismatchCost
}

// alignParts aligns the candidates in the stretches that a read's best hit leaves clipped: as rivals
// of that hit, they were not worth it. It reports whether there were any new ones.
func (m *Mapper) alignParts(r *read) bool {
	if r.seenForParts == len(r.candidates) || r.aligned < len(r.candidates) ||
		m.barredNothing(r) {
		return false
	}
	r.candidates = m.extender.AppendResumed(r.candidates, r.bases(), &r.Hits[r.Best])
	r.aligned, r.seenForParts = len(r.candidates), len(r.candidates)
	// The candidates are about to change their order.
	r.loan.candidates = 0
	start, end := r.Hits[r.Best].AsSequenced(r.Length)
	m.alignPartsIn(r, 0, start, maxParts)
	m.alignPartsIn(r, end, r.Length, maxParts)
	return true
}

func (m *Mapper) alignPartsIn(r *read, start, end, parts int) {
	if parts == 0 || r.effort.left <= 0 || !m.isRoom(end-start) {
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
	b := newCutoff(noLimit, m.chanceScore(r))
	b.ofPart = true
	m.align(r, r.candidates[:within], &b)
	next := r.Likeliest(func(i int) bool {
		from, to := r.Hits[i].AsSequenced(r.Length)
		return seq.MostlyIn(from, to, start, end)
	})
	if next >= 0 {
		from, to := r.Hits[next].AsSequenced(r.Length)
		m.alignPartsIn(r, start, from, parts-1)
		m.alignPartsIn(r, to, end, parts-1)
	}
}
