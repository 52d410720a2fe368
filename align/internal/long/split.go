package long

import (
	"slices"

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
	// inversionReach is how many bases beyond a valley they are looked for, for each match of its depth.
	inversionReach = 12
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

// deepestValley returns the greatest fall in an alignment's score, whatever it regains on the way.
func (a *alignment) deepestValley() (deepest valley) {
	peak, depth := 0, int32(0)
	for i := range a.runs {
		if fall := a.runs[peak].after - a.runs[i].before; fall > depth && i > peak {
			deepest, depth = valley{peak, i}, fall
		}
		if a.runs[i].after > a.runs[peak].after {
			peak = i
		}
	}
	return deepest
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

// breach is where an alignment breaks: some bases of its strand, and their inversion if its score is not 0.
type breach struct {
	stretch
	inversion extend.Hit
}

// split adds an alignment to the parts, each of which is like whole. It breaks at a valley that
// hides an inversion, or is too deep to be one gap.
func (m *Mapper) split(a *alignment, whole part) {
	known := len(m.parts)
	add := func(hit extend.Hit) {
		p := whole
		p.hit, p.rivalScore = hit, int(int64(whole.rivalScore)*int64(min(hit.Score, a.Score))/int64(a.Score))
		m.parts = append(m.parts, p)
	}
	breaches := m.findBreaches(a)
	if len(breaches) == 0 {
		add(a.Hit)
		return
	}
	var before breach
	var best extend.Hit
	for i, after := range append(breaches, breach{stretch: stretch{m.read.Length, m.read.Length}}) {
		piece := m.cut(a, stretch{before.end, after.start})
		if piece.Score > best.Score {
			best = piece
		}
		// An island between deep valleys may be a repeat within something else, so it stays open.
		isIsland := i > 0 && i < len(breaches) && before.inversion.Score+after.inversion.Score == 0 &&
			after.start-before.end < before.length()+after.length()
		if int(piece.Score) >= m.minScore && !isIsland {
			add(piece)
		}
		before = after
		if after.inversion.Score > 0 {
			add(after.inversion)
		}
	}
	if len(m.parts) == known {
		add(best)
	}
}

// findBreaches returns those of an alignment, in order.
func (m *Mapper) findBreaches(a *alignment) (breaches []breach) {
	if m.Protocol.Whole {
		return nil
	}
	m.findValleys(a)
	// Aligning an inversion finds valleys of its own.
	valleys := m.valleys
	m.valleys = valleys[len(valleys):]
	for i := 0; i < len(valleys); i++ {
		bases, _, _ := a.extent(valleys[i])
		inversion := m.inversionIn(a, valleys[i])
		if inversion.Score == 0 {
			if m.unexplained(a, valleys[i]) > m.Drop {
				breaches = append(breaches, breach{stretch: bases})
			}
			continue
		}
		// Inverted repeats align on either strand, so one inversion can span several valleys.
		inverted := m.stretchOf(&inversion).on(a.Strand, &m.read)
		for j := i - 1; j >= 0; j-- {
			earlier, _, _ := a.extent(valleys[j])
			if earlier.end < inverted.start {
				break
			}
			bases.start = earlier.start
		}
		for ; i+1 < len(valleys); i++ {
			later, _, _ := a.extent(valleys[i+1])
			if later.start > inverted.end {
				break
			}
			bases.end = later.end
		}
		breaches = append(slices.DeleteFunc(breaches, func(b breach) bool { return b.end > bases.start }), breach{bases, inversion})
	}
	m.valleys = valleys
	return breaches
}

// inversionIn returns the alignment of a valley's bases, and any around them, to the same text on
// the other strand. The score is 0 if there is none.
func (m *Mapper) inversionIn(a *alignment, v valley) extend.Hit {
	bases, start, end := a.extent(v)
	if min(bases.length(), int(end-start)) < minInversion || 2*m.unexplained(a, v) < valleyMatches*m.Scoring.Match || m.spare() < -m.budget {
		return extend.Hit{}
	}
	other, flipped := a.Strand^seq.Reverse, bases.on(seq.Reverse, &m.read)
	if m.read.Strands.Bars(other) {
		return extend.Hit{}
	}
	probe := min(flipped.length(), maxInversionProbe)
	probeStart := flipped.start + (flipped.length()-probe)/2
	reach := index.TextPos(min(maxGap, inversionReach*m.unexplained(a, v)/m.Scoring.Match))
	found := m.scanner.Scan(m.reads.Bases[int(m.read.Offset[other])+probeStart:][:probe], other, max(a.Start, start-reach), min(a.End, end+reach))
	if len(found) == 0 {
		return extend.Hit{}
	}
	anchor := chain.Anchor{Query: int32(probeStart) + int32(found[0].Anchor), Pos: found[0].Diagonal + index.TextPos(found[0].Anchor), Strand: other}
	around := stretch{(int(a.QueryStart) + bases.start) / 2, (bases.end + int(a.QueryEnd)) / 2}
	least := max(minInversion*m.Scoring.Match, m.MinScore)
	inversion := m.align(chain.Anchors{anchor}, around.on(a.Strand, &m.read), 2*least).Hit
	inverted := m.stretchOf(&inversion).on(a.Strand, &m.read)
	start, end = a.posAt(inverted.start), a.posAt(inverted.end)
	// It must beat what the same bases earn as they lie, as they may in a palindrome.
	if int(inversion.Score)-max(0, a.scoreWithin(inverted)) < least ||
		2*inverted.shared(bases) < bases.length() ||
		2*(min(end, inversion.End)-max(start, inversion.Start)) < inversion.End-inversion.Start {
		return extend.Hit{}
	}
	return inversion
}
