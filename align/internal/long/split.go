package long

import (
	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// valleyMatches is the depth, in matches, from which a fall in the score is looked into, and
	// deepValleyMatches that from which the corridor widens around it even outside a repeat.
	valleyMatches     = 12
	deepValleyMatches = 24
	// recoveryMatches is how many matches' worth of gain end a valley that is deeper than that.
	recoveryMatches = 30
	// minInversion is the fewest bases of a valley that are tried on the other strand.
	minInversion = 24
	// inversionMargin is how far, in bases, an inversion may reach beyond its valley.
	inversionMargin = 40
	// maxInversionProbe bounds the bases of a valley that are looked for on the other strand.
	maxInversionProbe = 400
)

// valley is a fall in an alignment's score, from the end of one run to the start of another.
type valley struct{ peak, trough int }

// findValleys leaves an alignment's valleys in m.valleys.
func (m *Mapper) findValleys(a *alignment) {
	depth, recovery := int32(valleyMatches*m.Scoring.Match), int32(recoveryMatches*m.Scoring.Match)
	m.valleys = m.valleys[:0]
	var v valley
	var high, low int32
	for i := 1; i < len(a.runs)-1; i++ {
		r := &a.runs[i]
		if r.before <= low {
			v.trough, low = i, r.before
		}
		if r.after > high || r.after >= low+recovery {
			if high-low >= depth {
				m.valleys = append(m.valleys, v)
			}
			v, high, low = valley{i, i}, r.after, r.after
		}
	}
}

// extent returns a valley's bases of the strand and of the text.
func (a *alignment) extent(v valley) (bases stretch, start, end index.TextPos) {
	peak, trough := &a.runs[v.peak], &a.runs[v.trough]
	return stretch{int(peak.query + peak.length), int(trough.query)}, peak.pos + index.TextPos(peak.length), trough.pos
}

// unexplained returns how much deeper a valley is than the one gap that would span it.
func (m *Mapper) unexplained(a *alignment, v valley) int {
	peak, trough := &a.runs[v.peak], &a.runs[v.trough]
	depth := int(peak.after - trough.before)
	switch gap := int(trough.diagonal() - peak.diagonal()); {
	case gap > 0:
		return depth - m.Scoring.Deletion.Cost(gap)
	case gap < 0:
		return depth - m.Scoring.Insertion.Cost(-gap)
	}
	return depth
}

// split adds an alignment to the parts, each of which is like whole. It breaks at a valley that
// hides an inversion, or is too deep to be one gap.
func (m *Mapper) split(a *alignment, whole part) {
	m.findValleys(a)
	known, from := len(m.parts), 0
	add := func(hit extend.Hit, least int) {
		if int(hit.Score) >= least {
			p := whole
			p.hit, p.rivalScore = hit, min(whole.rivalScore, int(int64(whole.rivalScore)*int64(hit.Score)/int64(a.Score)))
			m.parts = append(m.parts, p)
		}
	}
	// Aligning an inversion finds valleys of its own.
	valleys := m.valleys
	m.valleys = valleys[len(valleys):]
	for _, v := range valleys {
		inversion := m.inversionIn(a, v)
		if inversion.Score > 0 || m.unexplained(a, v) > m.drop() {
			bases, _, _ := a.extent(v)
			add(m.cut(a, stretch{from, bases.start}), m.minScore)
			add(inversion, max(1, m.MinScore))
			from = bases.end
		}
	}
	m.valleys = valleys
	if from > 0 {
		add(m.cut(a, stretch{from, m.read.Length}), m.minScore)
	}
	if len(m.parts) == known {
		add(a.Hit, 0)
	}
}

// inversionIn returns the alignment of a valley's bases to its text on the other strand. The score
// is 0 if there is none.
func (m *Mapper) inversionIn(a *alignment, v valley) extend.Hit {
	bases, start, end := a.extent(v)
	if min(bases.length(), int(end-start)) < minInversion || 2*m.unexplained(a, v) < valleyMatches*m.Scoring.Match {
		return extend.Hit{}
	}
	other, flipped := a.Strand^seq.Reverse, bases.on(seq.Reverse, &m.read)
	probe := min(flipped.length(), maxInversionProbe)
	probeStart := flipped.start + (flipped.length()-probe)/2
	found := m.scanner.Scan(m.reads.Bases[int(m.read.Offset[other])+probeStart:][:probe], other,
		max(a.Start, start-inversionMargin), min(a.End, end+inversionMargin))
	if len(found) == 0 || m.spare() < -m.budget {
		return extend.Hit{}
	}
	anchor := chain.Anchor{Query: int32(probeStart) + found[0].Anchor, Pos: found[0].Diagonal + index.TextPos(found[0].Anchor), Strand: other}
	around := stretch{max(int(a.QueryStart), bases.start-inversionMargin), min(int(a.QueryEnd), bases.end+inversionMargin)}
	least := minInversion * m.Scoring.Match
	inversion := m.align(chain.Anchors{anchor}, around.on(a.Strand, &m.read), 2*least)
	// It must also beat what the same bases earn as they lie, as they may in a palindrome.
	gain := int(inversion.Score) - max(0, a.scoreWithin(m.stretchOf(&inversion.Hit).on(a.Strand, &m.read)))
	if gain < least || 2*int(inversion.QueryEnd-inversion.QueryStart) < bases.length() {
		return extend.Hit{}
	}
	return inversion.Hit
}
