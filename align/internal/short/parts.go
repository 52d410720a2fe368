package short

import (
	"iter"
	"slices"

	"github.com/wavelign/wavelign/align/internal/model"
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
	best := &r.hits[r.best]
	return m.isRoom(max(int(best.QueryStart), r.Length-int(best.QueryEnd)))
}

// unexplained yields the stretches of a read, between its parts, that have room for another.
func (m *Mapper) unexplained(r *read) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for at := 0; at < r.Length; {
			next, resume := r.Length, r.Length
			for i := range r.parts {
				hit := &r.hits[r.parts[i].hit]
				start, end := hit.AsSequenced(r.Length)
				if start, end = min(start, int(hit.Fit.Start)), max(end, int(hit.Fit.End)); end > at && start < next {
					next, resume = start, end
				}
			}
			if m.isRoom(next-at) && m.couldBeSignificant(r, at, next) && !yield(at, next) {
				return
			}
			at = resume
		}
	}
}

// couldBeSignificant reports whether a stretch would be reported if it had a place, and as many errors
// as its qualities promise. One of poly-G, or of bases that are mere guesses, would not.
func (m *Mapper) couldBeSignificant(r *read, start, end int) bool {
	if m.MinScore > 0 || len(r.parts) == 0 {
		return true
	}
	evidence := m.backgroundOf(r).Stretch(start, end) - m.library.Evidence.Expected(r.qualities[start:end])
	return evidence-model.ClipOpen+m.nowhere >= model.SignificantPart
}

// lacksParts reports whether some stretch of a read could be a part that was not found.
func (m *Mapper) lacksParts(r *read) bool {
	if len(r.parts) > 0 && !m.leavesRoom(r) {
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
	if r.parted == len(r.candidates) || r.aligned < len(r.candidates) ||
		m.barredNothing(r) {
		return false
	}
	r.parted = len(r.candidates)
	start, end := r.hits[r.best].AsSequenced(r.Length)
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
	m.align(r, r.candidates[:within], &b)
	next := r.likeliest(func(i int) bool {
		from, to := r.hits[i].AsSequenced(r.Length)
		return seq.MostlyIn(from, to, start, end)
	})
	if next >= 0 {
		from, to := r.hits[next].AsSequenced(r.Length)
		m.alignPartsIn(r, start, from, parts-1)
		m.alignPartsIn(r, to, end, parts-1)
	}
}

// addParts adds to a read's parts the hits that explain other bases, the likeliest first.
func (m *Mapper) addParts(r *read) {
	if len(r.hits) == 1 {
		return
	}
	isNew := func(i int) bool {
		competes := func(p part) bool { return r.hits[p.hit].Competes(&r.hits[i], r.Length) }
		return !slices.ContainsFunc(r.parts, competes) && m.reports(r, i, m.newEvidence(r, i)-model.SignificantPart)
	}
	for next := r.likeliest(isNew); next >= 0; next = r.likeliest(isNew) {
		foreign := (m.newEvidence(r, next) + m.nowhere).Likelihood()
		p := seq.Grow(&r.parts)
		m.setPart(p, r, next)
		p.foreign = foreign
	}
}

// newEvidence returns the evidence of a hit, less that of the bases that the parts so far explain.
func (m *Mapper) newEvidence(r *read, i int) model.Penalty {
	background, fit := m.backgroundOf(r), &r.hits[i].Fit
	evidence := m.evidence(r, i)
	for _, p := range r.parts {
		other := &r.hits[p.hit].Fit
		if start, end := max(fit.Start, other.Start), min(fit.End, other.End); start < end {
			evidence -= background.Stretch(int(start), int(end))
		}
	}
	return evidence
}

// reports says whether a hit is reported on its own merits, given its evidence beyond the margin that it needs.
func (m *Mapper) reports(r *read, i int, evidence model.Penalty) bool {
	significant := evidence+m.nowhere >= 0
	if m.MinScore == 0 {
		return significant
	}
	score := int(r.hits[i].LocalScore)
	return score >= m.MinScore && (significant || score >= m.Extend.Match*m.Seed.SureLength())
}

// standsAlone reports whether a hit may be a read's primary one without a mate. It need only beat
// random sequence: a tandem repeat is reported where it fits, with the low quality that it earns.
func (m *Mapper) standsAlone(r *read, i int) bool {
	if m.reports(r, i, m.evidence(r, i)-model.Significant) {
		return true
	}
	random := m.library.Evidence.RandomBase
	evidence := model.Penalty(int(r.hits[i].LocalScore)/m.Extend.Match)*random - 2*model.ClipOpen
	if m.isAncient() {
		evidence = model.Penalty(r.Length)*random - r.penalty(i)
	}
	return m.reports(r, i, evidence-model.SignificantPart)
}
