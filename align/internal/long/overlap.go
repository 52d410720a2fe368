package long

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
)

const (
	// overrunMatches is how much worse, in matches, one part must align the bases that it shares with
	// another before it gives them up. Parts that share bases equally well, as at a microhomology,
	// both keep them.
	overrunMatches = 15
	// borderSlack is how many bases short of its open stretch's edge a part may end and still have
	// been stopped by it.
	borderSlack = 16
)

// settleBorders lets each part run on into a neighbour that was placed before it, and then takes
// from either an end that the other aligns better. That finds the breakpoint between two copies of
// a repeat. It leaves open the bases that this frees, such as an insertion just before the end that a part gave up.
func (m *Mapper) settleBorders() {
	m.open = m.open[:0]
	if len(m.parts) == 1 && m.parts[0].open.length() == m.read.Length {
		return
	}
	slices.SortStableFunc(m.parts, func(a, b part) int { return cmp.Compare(m.stretchOf(&a.hit).start, m.stretchOf(&b.hit).start) })
	for i := range m.parts {
		p := &m.parts[i]
		own, reach := m.stretchOf(&p.hit), stretch{0, m.read.Length}
		// Neighbours that are in line will be joined.
		isInLine := func(j int) bool { return j >= 0 && j < len(m.parts) && inLine(&p.hit, &m.parts[j].hit) }
		if i > 0 {
			before := m.stretchOf(&m.parts[i-1].hit)
			reach.start = min(own.start, before.start+before.length()/2)
		}
		if i+1 < len(m.parts) {
			after := m.stretchOf(&m.parts[i+1].hit)
			reach.end = max(own.end, after.end-after.length()/2)
		}
		if p.open.start > 0 && own.start-p.open.start <= borderSlack && !isInLine(i-1) {
			m.runOn(p, backward, reach)
		}
		if p.open.end < m.read.Length && p.open.end-own.end <= borderSlack && !isInLine(i+1) {
			m.runOn(p, forward, reach)
		}
	}
	searched := m.unaligned(nil)
	for i := 1; i < len(m.parts); i++ {
		m.divide(&m.parts[i-1], &m.parts[i])
	}
	m.open = m.unaligned(m.open)
	for _, s := range searched {
		m.open.take(s)
	}
}

// unaligned returns the stretches of the read that no part has, in the space of dst.
func (m *Mapper) unaligned(dst stretches) stretches {
	dst = append(dst[:0], stretch{0, m.read.Length})
	for i := range m.parts {
		dst.take(m.stretchOf(&m.parts[i].hit))
	}
	return dst
}

// runOn extends a part in a direction of the read as sequenced, for as long as it aligns well.
func (m *Mapper) runOn(p *part, d direction, within stretch) {
	if p.hit.Strand == seq.Reverse {
		d = -d
	}
	m.setFrame(p.hit.Strand, p.hit.Start, within)
	m.flank, m.runs = m.flank[:0], m.runs[:0]
	if end := m.extend(m.frame.end(&p.hit, d), d, overrunMatches*m.Scoring.Match); len(m.flank) > 0 {
		m.attachFlank(&p.hit, d, end)
		p.hit = m.survey(p.hit).Hit
	}
}

// divide shares out any bases that end one part and start the next.
func (m *Mapper) divide(first, second *part) {
	x, y := m.stretchOf(&first.hit), m.stretchOf(&second.hit)
	margin := overrunMatches * m.Scoring.Match
	if y.start <= x.start || y.end <= x.end || (x.end-y.start)*(m.Scoring.Match+m.Scoring.Mismatch) <= margin {
		return
	}
	m.runs = m.runs[:0]
	a, b := m.survey(first.hit), m.survey(second.hit)
	// The best border is where a's lead over b, summed from the start, peaks.
	lead, peak, earliest, latest := 0, 0, y.start, y.start
	for border := y.start + 1; border <= x.end; border++ {
		shared := stretch{y.start, border}
		lead = a.scoreWithin(shared.on(a.Strand, &m.read)) - b.scoreWithin(shared.on(b.Strand, &m.read))
		if lead > peak {
			peak, earliest = lead, border
		}
		if lead == peak {
			latest = border
		}
	}
	keep := func(p *part, whole *alignment, kept stretch) {
		if hit := m.cut(whole, kept.on(whole.Strand, &m.read)); hit.Score > 0 {
			p.hit = hit
		}
	}
	if peak-lead > margin {
		keep(first, &a, stretch{0, latest})
	}
	if peak > margin {
		keep(second, &b, stretch{earliest, m.read.Length})
	}
}
