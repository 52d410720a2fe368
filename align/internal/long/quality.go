package long

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/model"
)

// clustered halves what differences tell between two places: a long read's errors come in clusters,
// and at the same homopolymers in every read.
const clustered = model.Quiet / 2

// significantPart is the margin that a further part needs. A long read has a hundred times as many
// bases as a short one at which to enter and to leave a part, and no more junctions.
const significantPart = model.SignificantPart + 2*20*model.Phred

// weigh returns the odds that a contest's winner is not the place of its bases, going by the other
// places in the reference. It also reports whether the winner is one of a family: whether it has a
// rival that is at most twice as far from the read, and nearer to it than to random sequence.
func (m *Mapper) weigh(c *contest, own differences, rates *errorRates) (odds float64, inFamily bool) {
	if inFamily = c.copies > 1; len(c.rivals) > 0 {
		m.findSolid(c.winner)
		evidence := m.solidEvidence(c.winner, rates) + c.winner.copied
		shortfall := int64(own.bases)*int64(model.RandomBase) - rates.overRandom(own)
		for i := range c.rivals {
			behind := evidence - m.solidEvidence(&c.rivals[i], rates)
			// Alignments of one score may spell the same errors differently, so the lead in score bounds the evidence.
			lead := int64(c.winner.merit()-c.rivals[i].merit()) * int64(rates.Mismatch[model.NoQuality]) / int64(m.Scoring.Match)
			odds += clustered.Scale(bounded(min(behind, lead))).Likelihood()
			inFamily = inFamily || behind <= min(shortfall, evidence/2)
		}
	}
	// A place differs from the read at least once more in each seed that it lacks.
	lacking := func(seeds int) float64 {
		return clustered.Scale(model.Penalty(min(seeds, model.MaxQuality)) * rates.Mismatch[model.NoQuality]).Likelihood()
	}
	for _, chain := range c.unaligned {
		odds += lacking(max(0, chain.lead))
	}
	unseen := model.Relatives
	if inFamily {
		unseen = float64(c.copies)
	}
	return odds + float64(unseen*lacking(min(c.winner.support[0], c.winner.support[1]))), inFamily
}

// findSolid leaves in m.solid an alignment's bases, as sequenced, but for its deep valleys.
func (m *Mapper) findSolid(a *alignment) {
	m.findValleys(a)
	m.solid = m.solid[:0]
	rest := a.bases()
	for _, v := range m.valleys {
		if bases, _, _ := a.extent(v); m.unexplained(a, v) > m.drop() {
			m.solid, rest.start = append(m.solid, stretch{rest.start, bases.start}.on(a.Strand, &m.read)), bases.end
		}
	}
	m.solid = append(m.solid, rest.on(a.Strand, &m.read))
}

// solidEvidence returns by how much an alignment beats random sequence within m.solid.
func (m *Mapper) solidEvidence(a *alignment, rates *errorRates) (evidence int64) {
	for _, s := range m.solid {
		evidence += rates.overRandom(a.differences(s.on(a.Strand, &m.read)))
	}
	return evidence
}

const (
	// absentDivergence is the least share of its bases in which a copy that the reference lacks is
	// taken to differ from the one that it has, if that shows no sign of being a repeat.
	absentDivergence = 0.08
	// maxUnexplained is the multiple of a part's length from which more unexplained bases tell no more.
	maxUnexplained = 3
)

// absentOdds returns the odds that a part is of a copy that the reference lacks. Such a copy
// aligns only as far as the repeat reaches, so they grow with the bases beside the part that nothing
// explains. Only an alignment as clean as the read's best one speaks against it.
func absentOdds(p *part, unexplained int, readRate float64) float64 {
	share := min(maxUnexplained, float64(unexplained)/float64(p.hit.QueryEnd-p.hit.QueryStart))
	odds := float64(share * share)
	if !p.inFamily {
		rate, d := max(p.differences.rate(), readRate+absentDivergence), &p.differences
		against := penaltyOfMany(rate/readRate, d.count()) + penaltyOfMany((1-rate)/(1-readRate), d.paired-d.count())
		odds *= min(1, model.Relatives*bounded(against).Likelihood())
	}
	return odds
}

// penaltyOfMany returns that of n events of one likelihood, which may be too near 1 for a Penalty to tell.
func penaltyOfMany(likelihood float64, n int) int64 {
	const squarings = 5
	for range squarings {
		likelihood *= likelihood
	}
	return int64(n) * int64(model.PenaltyOf(likelihood)) >> squarings
}

// dropForeign takes away the further parts that are more likely of absent copies than not, such as
// the scattered repeats in a stretch that the reference lacks. The parts are in the read's order.
func (m *Mapper) dropForeign() {
	for known := 0; known != len(m.parts); {
		known = len(m.parts)
		best := m.bestPart()
		for i := range m.parts {
			p := &m.parts[i]
			own, around := m.stretchOf(&p.hit), stretch{0, m.read.Length}
			if i > 0 {
				around.start = min(own.start, m.stretchOf(&m.parts[i-1].hit).end)
			}
			if i+1 < len(m.parts) {
				around.end = max(own.end, m.stretchOf(&m.parts[i+1].hit).start)
			}
			p.absent = absentOdds(p, around.length()-own.length(), best.differences.rate())
		}
		for i := range m.parts {
			// What lies beside a stronger part in the reference too is no accident.
			if p := &m.parts[i]; p.absent > 0 && m.isNearPart(&p.hit, p.hit.Score+1) {
				p.absent = 0
			}
		}
		m.parts = slices.DeleteFunc(m.parts, func(p part) bool { return p.absent >= 1 && p.hit.Score < best.hit.Score })
	}
}
