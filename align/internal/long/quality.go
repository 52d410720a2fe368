package long

import (
	"cmp"

	"github.com/wavelign/wavelign/align/internal/mapq"
)

const (
	// usualMinScore is the lowest score reported, in matches.
	usualMinScore = 40
	// seedPhred is how much less likely each seed that a place lacks makes it.
	seedPhred = 12
	// scoreTrust discounts score differences, in percent: long reads' errors come in clusters.
	scoreTrust = 50
)

// lowestScore returns the least that a part of the read must score.
func (m *Mapper) lowestScore() int { return cmp.Or(m.MinScore, usualMinScore*m.Scoring.Match) }

// quality returns the MAPQ of a contest's winner.
func (m *Mapper) quality(c *contest) int {
	bases := m.stretchOf(&c.winner.Hit)
	mismatchCost := float64(m.Scoring.Match + m.Scoring.Mismatch)
	scale := mapq.MismatchPhred(float64(len(c.winner.runs)-3), bases.length()) / mismatchCost * scoreTrust / 100
	odds := float64(c.copies) * mapq.Weight(float64(seedPhred*min(c.winner.support[0], c.winner.support[1])))
	for i := range c.rivals {
		rival := &c.rivals[i]
		odds += mapq.Weight(scale * float64(c.winner.merit()-rival.waived-rival.scoreWithin(bases.on(rival.Strand, &m.read))))
	}
	for _, chain := range c.unaligned {
		odds += mapq.Weight(float64(seedPhred * chain.lead))
	}
	return mapq.Quality(odds)
}
