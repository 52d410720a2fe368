package long

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/path"
)

// differences counts those within a stretch of the strand.
func (a *alignment) differences(s stretch) (d model.Counts) {
	first := &a.runs[a.runAt(s.start)]
	for _, r := range a.runs[a.runAt(s.start):] {
		if int(r.query) >= s.end {
			break
		}
		d.Mismatches -= r.bases().shared(s)
	}
	for _, step := range path.Steps(a.Cigar[first.op:], int(first.query-first.within)) {
		if step.Query >= s.end {
			break
		}
		switch inside := (stretch{step.Query, step.QueryEnd()}).shared(s); {
		case step.Kind == path.Block:
			d.Bases, d.Paired = d.Bases+inside, d.Paired+inside
		case step.Kind == path.Insertion && inside > 0:
			d.AddGap(inside, true)
		case step.Kind == path.Deletion && step.Query >= s.start:
			d.AddGap(step.Length, false)
		}
	}
	d.Mismatches += d.Paired
	return d
}

const (
	// evidenceWindow is how many bases are weighed at a time.
	evidenceWindow = 128
	// beyondDoubt is the margin over being foreign from which more evidence changes nothing.
	beyondDoubt = (judge.MaxMapQ + 20) * model.Phred
)

// significance is by how much an alignment's best stretch beats coming from nowhere.
type significance struct {
	// overRandom takes nowhere for random sequence. overBackground allows it to be a tandem repeat.
	overRandom, overBackground model.Penalty
}

// significance weighs an alignment for only as long as there is doubt.
func (m *Mapper) significance(a *alignment, rates *model.Rates) significance {
	whole, base := a.bases(), m.Chance.Nowhere
	if whole.start > 0 {
		base -= model.ClipOpen
	}
	if whole.end < m.read.Length {
		base -= model.ClipOpen
	}
	best := significance{base, base}
	sum := best
	for start, left := whole.start, (whole.length()+evidenceWindow-1)/evidenceWindow; left > 0 && best.overBackground < beyondDoubt; left-- {
		// A short last window could not show that it is a repeat.
		window := stretch{start, start + (whole.end-start)/left}
		start = window.end
		gain := model.Bounded(rates.OverRandom(a.differences(window)))
		sum.overRandom = min(beyondDoubt, max(base, sum.overRandom+gain))
		if surplus, isTandem := m.overConsensus(a, window); isTandem {
			// The consensus is itself estimated, so only half of the surplus counts.
			gain = min(gain, model.Penalty(surplus)*model.RandomBase/model.Penalty(2*m.Scoring.Match))
		} else {
			bases := m.reads.Bases[int(m.read.Offset[a.Strand])+window.start:][:window.length()]
			m.background = m.background.Of(bases, noQualities, &rates.Evidence)
			gain -= model.Penalty(len(bases))*rates.Random[model.NoQuality] - m.background.Stretch(0, len(bases))
		}
		sum.overBackground = max(base, sum.overBackground+gain)
		best = significance{max(best.overRandom, sum.overRandom), max(best.overBackground, sum.overBackground)}
	}
	return best
}

var noQualities = slices.Repeat([]byte{model.NoQuality}, evidenceWindow)

// weigh has the judge weigh a contest's winner, which whole describes so far.
func (m *Mapper) weigh(whole *part, c *contest, rates *model.Rates, s significance) {
	w := &m.weighed
	*w = judge.Contest{
		Own: whole.differences, Rates: rates, Significance: s.overBackground, Rivals: w.Rivals[:0], Unaligned: w.Unaligned[:0],
		Support: min(c.winner.support[0], c.winner.support[1]), Copies: c.copies,
	}
	for _, chain := range c.unaligned {
		w.Unaligned = append(w.Unaligned, chain.lead)
	}
	rivals := append(slices.Clip(c.rivals), m.assemblyRivals(c.winner)...)
	if len(rivals) > 0 {
		m.findSolid(c.winner)
		w.Evidence = m.solidEvidence(c.winner, rates) + c.winner.copied
	}
	for i := range rivals {
		behind := float64(c.winner.merit()-rivals[i].merit()) / float64(m.Scoring.Match)
		w.Rivals = append(w.Rivals, judge.Rival{Evidence: m.solidEvidence(&rivals[i], rates), Behind: behind})
		whole.rivalScore = max(whole.rivalScore, int(rivals[i].Score))
	}
	whole.odds, whole.inFamily = w.Weigh()
}

// assemblyRivals returns the parts on the primary assembly that an alignment on an ALT contig competes with.
func (m *Mapper) assemblyRivals(a *alignment) (rivals []alignment) {
	for i := range m.assembly {
		if hit := &m.assembly[i].hit; hit.Competes(&a.Hit, m.read.Length) {
			rivals = append(rivals, m.survey(*hit))
		}
	}
	return rivals
}

// findSolid leaves in m.solid an alignment's bases, as sequenced, but for its deep valleys.
func (m *Mapper) findSolid(a *alignment) {
	m.findValleys(a)
	m.solid = m.solid[:0]
	rest := a.bases()
	for _, v := range m.valleys {
		if bases, _, _ := a.extent(v); m.unexplained(a, v) > m.Drop {
			m.solid, rest.start = append(m.solid, stretch{rest.start, bases.start}.on(a.Strand, &m.read)), bases.end
		}
	}
	m.solid = append(m.solid, rest.on(a.Strand, &m.read))
}

// solidEvidence returns by how much an alignment beats random sequence within m.solid.
func (m *Mapper) solidEvidence(a *alignment, rates *model.Rates) (evidence int64) {
	for _, s := range m.solid {
		evidence += rates.OverRandom(a.differences(s.on(a.Strand, &m.read)))
	}
	return evidence
}
