package short

import "github.com/wavelign/wavelign/align/internal/seed"

// plan chooses a read's seeds. The last two passes go only where they can change the outcome.
func (m *Mapper) plan(r *read, pass seed.Pass) {
	if m.isAncient() && m.planVariants(r, pass) {
		return
	}
	switch pass {
	case seed.Frequent:
		if r.mateSettles {
			r.ledger.DropPending(&r.Read, int(r.hits[r.best].Fit.Start), int(r.hits[r.best].Fit.End))
		}
	case seed.Reseed:
		if r.reseeded = true; !r.hasLikelyHit() {
			m.seeds.PlanBroken(&r.Read, &r.ledger)
		}
		for i := range r.parts {
			if p := &r.parts[i]; i == 0 && !r.mateSettles || i > 0 && !p.settled(pass-1) {
				m.compare(r, &r.hits[p.hit])
				m.seeds.PlanReseed(&r.Read, r.flaws)
			}
		}
	case seed.Dense:
		m.planDense(r)
	default:
		m.seeds.PlanTiles(pass, &r.Read, &r.ledger)
	}
}

func (m *Mapper) planDense(r *read) {
	switch {
	case m.onlyLacksParts(r):
		for start, end := range m.unexplained(r) {
			m.seeds.PlanDense(&r.Read, &r.ledger, max(0, start-partOverlap), min(r.Length, end+partOverlap), false)
		}
	case r.effort.foreign && r.Plain && m.isMostlyForeign() && m.Seed.MinLength == 0 && m.MinScore == 0:
		m.seeds.PlanSparse(&r.Read, &r.ledger, m.significantLength(1), m.significantLength(2))
	default:
		m.seeds.PlanDense(&r.Read, &r.ledger, 0, r.Length, r.effort.foreign)
		if r.effort.noisy {
			m.seeds.PlanClean(&r.Read, &r.ledger)
		}
	}
}
