package short

import "github.com/wavelign/wavelign/align/internal/extend"

// The search aligns a hit from its seed and by shortcuts. Where gaps are involved, two
// exact copies of a place can thus get different alignments, and one would seem far better.

// polishContest polishes a read's best hit and its closest rival, if they could be such copies. It reports whether it did.
func (m *Mapper) polishContest(r *read) bool {
	best := &r.Hits[r.Best]
	if len(r.Hits) == 1 || best.IsPlain(r.bases()) || r.effort.left <= 0 {
		return false
	}
	var rival *extend.Hit
	for i := range r.Hits {
		if hit := &r.Hits[i]; hit != best && (rival == nil || hit.Cost < rival.Cost) && hit.Competes(best, r.Length) {
			rival = hit
		}
	}
	if rival == nil || rival.Polished && best.Polished || !m.mayBeCopy(r, rival, best) || !m.judge.IsLikely(&r.Read, r.Best) {
		return false
	}
	before := m.extender.Work
	for _, hit := range [2]*extend.Hit{best, rival} {
		m.extender.Polish(r.bases(), hit)
		m.judge.Fit(&r.Read, hit)
	}
	r.effort.left -= m.extender.Work - before
	m.tidy(r)
	return true
}

// mayBeCopy reports whether a rival is aligned otherwise than a hit, and yet is about as cheap, or is
// much of it with no more differences.
func (m *Mapper) mayBeCopy(r *read, rival, hit *extend.Hit) bool {
	if rival.Cigar == nil && hit.Cigar == nil || r.Penalty(rival) == r.Penalty(hit) {
		return false
	}
	lost := func(h *extend.Hit) int { return m.Extend.Match*int(h.QueryEnd-h.QueryStart) - int(h.Score) }
	return int(rival.Cost-hit.Cost) <= 2*m.mismatchCost || 2*rival.Score >= hit.Score && lost(rival) <= lost(hit)
}
