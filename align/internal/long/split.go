package long

import (
	"math/bits"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// valleyMatches is the depth, in matches, from which a fall in the score is looked into.
	valleyMatches = 12
	// recoveryMatches is how many matches' worth of gain end a valley that is deeper than that.
	recoveryMatches = 30
	// minInversion is the fewest bases of a valley that are tried on the other strand.
	minInversion = 24
	// inversionMargin is how far, in bases, an inversion may reach beyond its valley.
	inversionMargin = 40
	// maxInversionProbe bounds the bases of a valley that are looked for on the other strand.
	maxInversionProbe = 400
)

// mark is a place on the path and the score up to it.
type mark struct {
	point
	// op is the operation that it lies in, and within how much of that precedes it.
	op, within int
	score      int
}

// piece is a part of the path.
type piece struct{ start, end mark }

// valleyFinder follows the score along a path and notes each fall from a peak to a trough.
type valleyFinder struct {
	peak, trough    mark
	depth, recovery int
	valleys         []piece
}

func (v *valleyFinder) visit(at *mark) {
	switch {
	case at.score <= v.trough.score:
		v.trough = *at
	case at.score > v.peak.score || at.score >= v.trough.score+v.recovery:
		v.close()
		v.peak, v.trough = *at, *at
	}
}

func (v *valleyFinder) close() {
	if v.peak.score-v.trough.score >= v.depth {
		v.valleys = append(v.valleys, piece{v.peak, v.trough})
	}
}

// survey scores the path from start and returns its end, leaving its valleys in m.finder.
func (m *Mapper) survey(strand seq.Strand, start point) mark {
	at := mark{point: start}
	v, s := &m.finder, &m.Scoring
	*v = valleyFinder{peak: at, trough: at, depth: valleyMatches * s.Match, recovery: recoveryMatches * s.Match, valleys: v.valleys[:0]}
	length, _ := m.path.Lengths()
	m.window = m.text.Load(m.window, start.pos, length)
	advance := func(n, score int) {
		at.query, at.pos, at.within, at.score = at.query+int32(n), at.pos+index.TextPos(n), at.within+n, at.score+score
		v.visit(&at)
	}
	for i, op := range m.path {
		n := op.Len()
		at.op, at.within = i, 0
		switch op.Type() {
		case sam.CigarInsertion:
			at.query, at.within = at.query+int32(n), n
			advance(0, -s.Insertion.Cost(n))
		case sam.CigarDeletion:
			at.pos, at.within = at.pos+index.TextPos(n), n
			advance(0, -s.Deletion.Cost(n))
		default:
			query, target := int(at.query), int(at.pos-start.pos)
			for done := 0; done < n; done += 64 {
				a, b := seq.At(m.read.Planes[strand], query+done), seq.At(m.window, target+done)
				known := seq.Known(&a) & seq.Known(&b)
				for bad := ^seq.Compatible(&a, &b) & seq.LowBits(n-done); bad != 0; bad &= bad - 1 {
					bit := bits.TrailingZeros64(bad)
					run := done + bit - at.within
					advance(run, run*s.Match)
					if known>>bit&1 != 0 {
						advance(1, -s.Mismatch)
					} else {
						advance(1, -s.Unknown)
					}
				}
			}
			advance(n-at.within, (n-at.within)*s.Match)
		}
	}
	v.close()
	return at
}

// cut turns the path from start into hits. It splits at a valley that hides an inversion, that is
// too deep to be one gap, or that one of its sides does not earn enough to cross.
func (m *Mapper) cut(strand seq.Strand, start point) {
	end := m.survey(strand, start)
	m.pieces = m.pieces[:0]
	from := mark{point: start}
	for i := range m.finder.valleys {
		valley := &m.finder.valleys[i]
		depth := valley.start.score - valley.end.score
		queryLength, targetLength := int(valley.end.query-valley.start.query), int(valley.end.pos-valley.start.pos)
		unexplained := depth
		if gap := targetLength - queryLength; gap > 0 {
			unexplained -= m.Scoring.Deletion.Cost(gap)
		} else if gap < 0 {
			unexplained -= m.Scoring.Insertion.Cost(-gap)
		}
		split := unexplained > dropMatches*m.Scoring.Match ||
			depth > valley.start.score-from.score || depth > m.highestAfter(i, end.score)-valley.end.score
		if min(queryLength, targetLength) >= minInversion && 2*unexplained >= m.finder.depth && m.addInversion(strand, valley) {
			split = true
		}
		if split {
			m.pieces, from = append(m.pieces, piece{from, valley.start}), valley.end
		}
	}
	m.pieces = append(m.pieces, piece{from, end})
	m.addPieces(strand)
}

// highestAfter returns the path's best score among the next peaks after a valley and its end.
func (m *Mapper) highestAfter(valley, endScore int) int {
	const horizon = 64 // valleys
	highest := endScore
	later := m.finder.valleys[valley+1:]
	for i := range later[:min(len(later), horizon)] {
		highest = max(highest, later[i].start.score)
	}
	return highest
}

// addPieces drops the pieces too weak to report, unless all are, and extends the outer ends of the rest.
func (m *Mapper) addPieces(strand seq.Strand) {
	strong, best := m.pieces[:0], m.pieces[0]
	for _, p := range m.pieces {
		score := p.end.score - p.start.score
		if score > best.end.score-best.start.score {
			best = p
		}
		if score >= m.minScore {
			strong = append(strong, p)
		}
	}
	if len(strong) == 0 {
		strong = append(strong, best)
	}
	for i := range strong {
		limits := [2]int32{0, int32(m.read.Length)}
		if i > 0 {
			limits[0] = strong[i].start.query
		}
		if i < len(strong)-1 {
			limits[1] = strong[i].end.query
		}
		m.addHit(strand, &strong[i], m.path, limits)
	}
}

// addInversion adds a hit if the bases of a valley match its text on the other strand.
func (m *Mapper) addInversion(strand seq.Strand, valley *piece) bool {
	start, end := m.read.Flip(int(valley.start.query), int(valley.end.query))
	other := strand ^ 1
	probe := min(end-start, maxInversionProbe)
	probeStart := start + (end-start-probe)/2
	segment := m.text.Segment(valley.start.pos)
	found := m.scanner.Scan(m.reads.Bases[int(m.read.Offset[other])+probeStart:][:probe], other,
		max(segment.Start, valley.start.pos-inversionMargin), min(segment.End, valley.end.pos+inversionMargin))
	if len(found) == 0 {
		return false
	}
	at := mark{point: point{int32(probeStart) + found[0].Anchor, found[0].Diagonal + index.TextPos(found[0].Anchor)}}
	limits := [2]int32{int32(max(0, start-inversionMargin)), int32(min(m.read.Length, end+inversionMargin))}
	hit := m.extended(other, &piece{at, at}, nil, limits)
	if int(hit.Score) < minInversion*m.Scoring.Match || 2*int(hit.QueryEnd-hit.QueryStart) < end-start {
		return false
	}
	m.hits = append(m.hits, hit)
	return true
}

// sameLocus reports whether two hits run together for a part of their way.
func sameLocus(a, b *extend.Hit) bool {
	overlap := min(a.End, b.End) - max(a.Start, b.Start)
	near := func(x, y index.TextPos) bool { return max(x-y, y-x) <= steadyGap+overlap/basesPerSlack }
	return a.Strand == b.Strand && overlap > 0 &&
		(near(a.StartDiagonal(), b.StartDiagonal()) || near(a.EndDiagonal(), b.EndDiagonal()))
}
