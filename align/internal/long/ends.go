package long

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// shortEnd is the most bases beyond the last anchor over which the corridor just keeps its diagonal.
	shortEnd = 128
	// minClipped is the fewest clipped bases that could pay for a gap that the corridor lacks.
	minClipped = 10
	// An end is extended extensionStep bases at a time, in a band of narrowBand diagonals to either
	// side. Where that stalls, wideBand is tried.
	extensionStep = 600
	narrowBand    = 63
	wideBand      = 255
)

// direction is a way along the strand.
type direction int

const (
	backward direction = -1
	forward  direction = 1
)

// room returns how many bases of the strand and of the text the frame has beyond a cell.
func (f *frame) room(at cell, d direction) (query, target int) {
	if d == backward {
		return max(0, at.query-f.QueryStart), max(0, at.target-f.TargetStart)
	}
	return max(0, f.QueryEnd-at.query), max(0, f.TargetEnd-at.target)
}

func (c cell) moved(d direction, query, target int) cell {
	return cell{c.query + int(d)*query, c.target + int(d)*target}
}

// step extends from a cell by up to extensionStep bases, and appends the operations to m.flank in
// the order met. It returns where they end, and whether another step could go on.
func (m *Mapper) step(at cell, d direction, band int, ending dp.Ending) (cell, bool) {
	room, textRoom := m.frame.room(at, d)
	step := min(extensionStep, dp.MaxScore/max(m.Scoring.Match, m.Scoring.Mismatch))
	queryLength := min(room, step)
	// A gap that the bases after it cannot pay for needs no room.
	band = min(band, max(dp.BandStep/2-1, queryLength*m.Scoring.Match))
	far := at.moved(d, queryLength, min(queryLength+band, textRoom))
	problem := dp.Problem{Backward: d == backward, Lowest: -min(band, queryLength), Highest: band}
	problem.Query, problem.Target = m.letters(dp.Box{
		QueryStart: min(at.query, far.query), QueryEnd: max(at.query, far.query),
		TargetStart: min(at.target, far.target), TargetEnd: max(at.target, far.target),
	})
	ending.Need = -dp.MaxScore
	found := m.aligner.Extend(problem, ending)
	m.cells += int64(m.aligner.Vectors() * dp.BandStep / 2)
	m.trace = m.aligner.Trace(m.trace[:0])
	slices.Reverse(m.trace)
	m.flank = path.Join(m.flank, 0, m.trace)
	return at.moved(d, found.Query, found.Target), queryLength < room && 4*found.Query >= step
}

// extend steps on from a cell for as long as the score keeps rising, so that the band follows the
// alignment. It appends to m.flank and returns the end.
func (m *Mapper) extend(at cell, d direction, drop int) cell {
	for more := true; more; {
		at, more = m.step(at, d, narrowBand, dp.Ending{Drop: drop})
	}
	return at
}

// appendWayOn appends, in the strand's order, the guides beyond a chain's end.
func (m *Mapper) appendWayOn(guides []cell, at cell, d direction, drop int) []cell {
	m.flank = m.flank[:0]
	if room, _ := m.frame.room(at, d); room > shortEnd {
		m.extend(at, d, drop)
	}
	return m.appendFlank(guides, at, d)
}

// appendFlank appends, in the strand's order, the guides that m.flank leads to from a cell, and one
// a short way straight on.
func (m *Mapper) appendFlank(guides []cell, at cell, d direction) []cell {
	first := len(guides)
	start := at
	for _, step := range path.Steps(m.flank, 0) {
		// A long match goes in pieces, as the corridor widens with the distance between guides.
		for done := 2 * guideSpacing; step.Kind == path.Block && done < step.Length; done += 2 * guideSpacing {
			guides = append(guides, start.moved(d, step.Query+done, step.Target+done))
		}
		at = start.moved(d, step.QueryEnd(), step.TargetEnd())
		guides = append(guides, at)
	}
	room, textRoom := m.frame.room(at, d)
	n := min(room, textRoom, shortEnd)
	guides = append(guides, at.moved(d, n, n))
	if d == backward {
		slices.Reverse(guides[first:])
	}
	return guides
}

// coverBeyond adds to the corridor any way on from an alignment's end, even over a long gap, and
// reports whether the corridor grew. A local alignment crosses nothing that costs more than its score.
func (m *Mapper) coverBeyond(end cell, d direction, score int) bool {
	if room, textRoom := m.frame.room(end, d); min(room, textRoom) < minClipped || m.spare() <= 0 {
		return false
	}
	m.flank = m.flank[:0]
	band, drop := min(wideBand, score), min(m.Drop, score)
	for at, more := end, true; more; {
		if at, more = m.step(at, d, band, dp.Ending{Drop: drop}); more {
			at, band, drop = m.extend(at, d, m.Drop), wideBand, m.Drop
		}
	}
	if len(m.flank) == 0 {
		return false
	}
	if d == backward {
		m.guides = append(m.appendFlank(m.guides[:0], end, d), end)
	} else {
		m.guides = m.appendFlank(append(m.guides[:0], end), end, d)
	}
	return m.cover(m.guides)
}

// end returns one of a hit's ends.
func (f *frame) end(hit *extend.Hit, d direction) cell {
	if d == backward {
		return f.cell(hit.QueryStart, hit.Start)
	}
	return f.cell(hit.QueryEnd, hit.End)
}

// reachReadEnds takes a hit on to the ends of the read where that loses less than clipping does.
// It leaves the score as it is.
func (m *Mapper) reachReadEnds(hit *extend.Hit) {
	for _, d := range [2]direction{backward, forward} {
		clipped, clip := int(hit.QueryStart), m.Clip[hit.Strand]
		if d == forward {
			clipped, clip = m.read.Length-int(hit.QueryEnd), m.Clip[hit.Strand^seq.Reverse]
		}
		at := m.frame.end(hit, d)
		if room, _ := m.frame.room(at, d); clipped > 0 && clipped == room && room <= shortEnd {
			m.flank = m.flank[:0]
			at, _ = m.step(at, d, dp.BandStep/2-1, dp.Ending{Clip: clip, Drop: m.Drop})
			m.attachFlank(hit, d, at)
		}
	}
}

// attachFlank joins m.flank, which leads to a cell, to one end of a hit.
func (m *Mapper) attachFlank(hit *extend.Hit, d direction, end cell) {
	if len(m.flank) == 0 {
		return
	}
	first, pos := len(m.cigars), m.frame.origin+index.TextPos(end.target)
	if d == backward {
		slices.Reverse(m.flank)
		m.cigars = path.Join(append(m.cigars, m.flank...), first, hit.Cigar)
		hit.QueryStart, hit.Start = int32(end.query), pos
	} else {
		m.cigars = path.Join(append(m.cigars, hit.Cigar...), first, m.flank)
		hit.QueryEnd, hit.End = int32(end.query), pos
	}
	hit.Cigar = slices.Clip(m.cigars[first:])
}
