package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seed"
)

const (
	// rivalMargin is how many tenths of a mismatch dearer than the best a hit can be and still
	// bear on the mapping quality.
	rivalMargin = 26
	// keepMargin is the same for hits that are kept, for pairing and XS, if they come for free.
	keepMargin = 36
	// keepBeyondRival and gapsBeyondRival are such margins from the second best hit, beside which
	// one that is much dearer counts for nothing. Rivals with gaps are few.
	keepBeyondRival, gapsBeyondRival = 16, 4
)

// chanceScore returns the score under which a seed's hit is not worth weighing.
func (m *Mapper) chanceScore(r *read) int {
	if m.Judge.Protocol.Tiny {
		return min(m.Extend.Match*min(m.Seed.SureLength(), r.Length/2), m.Extend.Match*r.Length-m.mismatchCost)
	}
	if r.effort.foreign && m.Judge.MinScore == 0 && m.Seed.MinLength == 0 {
		return m.Extend.Match * m.significantLength(r, 1)
	}
	return m.Extend.Match * min(m.Seed.SureLength(), max(r.Length/2, m.text.MinSeedLength()))
}

// significantLength returns the shortest match that is reported, with good qualities and so many clipped ends.
func (m *Mapper) significantLength(r *read, clips model.Penalty) int {
	return m.Judge.Chance.Length(judge.Significant+clips*model.ClipOpenIn(r.Length)) + 1
}

// cutoff says which hits are worth having.
type cutoff struct {
	// best is the lowest cost seen, which hits must come close to, and limit the highest allowed.
	best, limit int
	minScore    int
	// plainCosts holds the two lowest costs of hits that have neither gaps nor clipped ends.
	plainCosts [2]int
	// ofPart says that the hits are to explain other bases than the best one does.
	ofPart bool
	// gapped says that the best hit has a gap.
	gapped bool
	// A hit is worth gaps up to a cost of gaps, and is kept up to one of keep.
	gaps, keep int
}

func newCutoff(limit, minScore int) cutoff {
	return cutoff{best: noLimit, limit: limit, minScore: minScore, plainCosts: [2]int{noLimit, noLimit}}
}

// tighten takes the cost of an extension into account.
func (m *Mapper) tighten(b *cutoff, s *extend.Extension, r *read) {
	cost := s.Cost()
	if cost < b.plainCosts[1] && s.Aligned() == r.Length && !m.AllRivals {
		b.plainCosts[0], b.plainCosts[1] = min(b.plainCosts[0], cost), max(b.plainCosts[0], cost)
	} else if cost >= b.best {
		return
	}
	b.best = min(b.best, cost)
	m.setLimits(b)
}

func (m *Mapper) setLimits(b *cutoff) {
	beyond := func(cost, margin int) int { return cost + margin*m.mismatchCost/10 }
	if m.Listing.RunnersUp {
		widest := min(b.limit, beyond(b.best, runnersUpMargin))
		b.gaps, b.keep = widest, widest
		return
	}
	b.gaps = min(b.limit, beyond(b.best, rivalMargin), beyond(b.plainCosts[1], gapsBeyondRival))
	if b.best == 0 && m.pass >= seed.Frequent && !m.Listing.Written {
		// Beside an exact hit, one with a gap has about the odds that these passes leave unseen anyway.
		b.gaps = 0
	}
	b.keep = min(b.limit, beyond(b.best, keepMargin), beyond(b.plainCosts[1], keepBeyondRival))
}
