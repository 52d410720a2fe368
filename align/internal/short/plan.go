package short

import "github.com/wavelign/wavelign/align/internal/seed"

// plan chooses a read's seeds. The last two passes go only where they can change the outcome.
func (m *Mapper) plan(r *read, pass seed.Pass) {
	if r.sweeps.next.Pieces > 0 {
		m.seeds.PlanSweep(&m.reads, r.bases(), &r.Ledger, r.sweeps.next)
		return
	}
	if m.Judge.Protocol.Respelt && m.planSpellings(r, pass) {
		return
	}
	switch pass {
	case seed.Frequent:
		if r.mateSettles {
			r.Ledger.DropPending(r.bases(), int(r.Hits[r.Best].Fit.Start), int(r.Hits[r.Best].Fit.End))
		}
	case seed.Reseed:
		r.Reseeded = true
		if !r.HasLikelyHit() {
			m.seeds.PlanBroken(r.bases(), &r.Ledger)
		}
		for i := range r.Parts {
			if p := &r.Parts[i]; i == 0 && !r.mateSettles || i > 0 && !isSettled(p, pass-1) {
				flaws, _ := m.judge.Flaws(&r.Read, &r.Hits[p.Hit])
				m.seeds.PlanReseed(r.bases(), flaws)
			}
		}
	case seed.Dense:
		m.planDense(r)
	default:
		m.seeds.PlanTiles(pass, r.bases(), &r.Ledger)
	}
}

func (m *Mapper) planDense(r *read) {
	switch {
	case m.onlyLacksParts(r):
		for start, end := range m.unexplained(r) {
			m.seeds.PlanDense(r.bases(), &r.Ledger, max(0, start-partOverlap), min(r.Length, end+partOverlap), false)
		}
	case r.effort.foreign && r.Plain && m.isMostlyForeign() && m.Seed.MinLength == 0 && m.Judge.MinScore == 0:
		m.seeds.PlanSparse(r.bases(), &r.Ledger, m.significantLength(r, 1), m.significantLength(r, 2))
	default:
		m.seeds.PlanDense(r.bases(), &r.Ledger, 0, r.Length, r.effort.foreign)
		if r.effort.noisy {
			m.seeds.PlanClean(r.bases(), &r.Ledger)
		}
	}
}
