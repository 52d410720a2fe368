package long

import (
	"math/bits"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// waypointSpacing is the least distance, in bases, between the anchors that an alignment is
	// held to: further apart leaves more to dynamic programming, and fewer to a wrong anchor.
	waypointSpacing = 80
	// An anchor is no waypoint if within steadyReach bases the chain jumps by over steadyGap,
	// as the exact place of a long gap is for dynamic programming to find.
	steadyReach = 48
	steadyGap   = 20
	// The band reaches bandSlack diagonals beyond the anchors', and one more for every
	// basesPerSlack bases between two waypoints.
	bandSlack     = 6
	basesPerSlack = 20
	// maxCells bounds the matrix of one stretch, at two bytes a cell; a larger one splits the read.
	maxCells = 24 << 20
	// An end is extended extensionStep bases at a time, in a band of extensionBand to either side.
	extensionStep = 600
	extensionBand = 63
	// dropMatches is how many matches' worth an alignment may fall before it ends.
	dropMatches = 200
)

// point is a cell of the alignment of a strand to the text.
type point struct {
	query int32
	pos   index.TextPos
}

func (p point) diagonal() index.TextPos { return p.pos - index.TextPos(p.query) }

// alignChain adds the hits that a chain gives.
func (m *Mapper) alignChain(c *chain.Chain) {
	// Sampled anchors fall on arbitrary copies of a tandem repeat, so one may start an alignment
	// but none may steer it.
	anchors := slices.DeleteFunc(append(m.guides[:0], c.Anchors...), func(a chain.Anchor) bool { return a.Sampled })
	if m.guides = anchors; len(anchors) == 0 {
		anchors = c.Anchors[:1]
	}
	strand := anchors[0].Strand
	start := point{anchors[0].Query, anchors[0].Pos}
	from, previous := start, 0
	m.path = m.path[:0]
	for i := 1; i < len(anchors); i++ {
		if i < len(anchors)-1 && (anchors[i].Query-from.query < waypointSpacing || !steady(anchors, i)) {
			continue
		}
		to := point{anchors[i].Query, anchors[i].Pos}
		if !m.fill(strand, from, to, anchors[previous:i]) {
			// Too much lies between the waypoints: go from anchor to anchor, splitting where even that fails.
			for j := previous; j < i; j++ {
				next := point{anchors[j+1].Query, anchors[j+1].Pos}
				if !m.fill(strand, from, next, nil) {
					m.cut(strand, start)
					start, m.path = next, m.path[:0]
				}
				from = next
			}
		}
		from, previous = to, i
	}
	m.cut(strand, start)
}

// steady reports whether an inner anchor's neighbours lie near its diagonal.
func steady(anchors []chain.Anchor, i int) bool {
	for _, step := range [2]int{-1, 1} {
		for j := i + step; j >= 0 && j < len(anchors); j += step {
			distance := int(anchors[j].Query-anchors[i].Query) * step
			if gap := int(anchors[j].Diagonal() - anchors[i].Diagonal()); max(gap, -gap) > steadyGap+distance/basesPerSlack {
				return false
			}
			if distance > steadyReach {
				break
			}
		}
	}
	return true
}

// fill adds the alignment between two points to the path, in a band that holds the anchors
// between them. It reports false if that is beyond the bounds on memory or scores.
func (m *Mapper) fill(strand seq.Strand, from, to point, between []chain.Anchor) bool {
	queryLength, targetLength := int(to.query-from.query), int(to.pos-from.pos)
	lowest, highest := min(0, targetLength-queryLength), max(0, targetLength-queryLength)
	for i := range between {
		diagonal := int(between[i].Diagonal() - from.diagonal())
		lowest, highest = min(lowest, diagonal), max(highest, diagonal)
	}
	shorter := min(queryLength, targetLength)
	slack := bandSlack + shorter/basesPerSlack
	width := highest - lowest + 2*slack
	worst := shorter*max(m.Scoring.Match, m.Scoring.Mismatch) + max(m.Scoring.Deletion.Cost(width), m.Scoring.Insertion.Cost(width))
	if dp.Cells(queryLength, targetLength, width) > maxCells || worst > dp.MaxScore {
		return false
	}
	m.window = m.text.Load(m.window, from.pos, targetLength)
	if queryLength == targetLength && m.mismatches(strand, from.query, queryLength)*(m.Scoring.Match+m.Scoring.Mismatch) <=
		m.Scoring.Deletion.Cost(1)+m.Scoring.Insertion.Cost(1)+m.Scoring.Match {
		m.path = dp.AppendOp(m.path, 0, sam.CigarMatch, queryLength)
		return true
	}
	// Lanes that rounding up would waste widen the band evenly.
	slack += (dp.BandStep - 2 - width%dp.BandStep) / 2
	m.aligner.Global(m.problem(strand, from.query, queryLength, targetLength, lowest-slack, highest+slack))
	m.trace = m.aligner.Trace(m.trace[:0])
	slices.Reverse(m.trace)
	m.path = appendOps(m.path, 0, m.trace)
	return true
}

func appendOps(cigar sam.Cigar, first int, ops sam.Cigar) sam.Cigar {
	if len(ops) == 0 {
		return cigar
	}
	return append(dp.AppendOp(cigar, first, ops[0].Type(), ops[0].Len()), ops[1:]...)
}

// mismatches counts where n bases of a strand differ from the window.
func (m *Mapper) mismatches(strand seq.Strand, query int32, n int) (count int) {
	for done := 0; done < n; done += 64 {
		planes := seq.At(m.read.Planes[strand], int(query)+done)
		count += bits.OnesCount64(^seq.Compatible(&planes, &m.window[done>>6]) & seq.LowBits(n-done))
	}
	return count
}

// problem sets bases of a strand against the window.
func (m *Mapper) problem(strand seq.Strand, query int32, queryLength, targetLength, lowest, highest int) dp.Problem {
	m.query = seq.Unpack(m.query, m.read.Planes[strand], int(query), queryLength)
	m.target = seq.Unpack(m.target, m.window, 0, targetLength)
	return dp.Problem{Query: m.query, Target: m.target, Lowest: lowest, Highest: highest}
}

// extendEnd extends from a point towards a limit on the strand, step by step so that the band
// follows the alignment. It appends the operations in the order met, and returns the end and score.
func (m *Mapper) extendEnd(ops sam.Cigar, strand seq.Strand, at point, limit int32, segment *index.Segment) (sam.Cigar, point, int) {
	backward, total := limit < at.query, 0
	step := min(extensionStep, dp.MaxScore/max(m.Scoring.Match, m.Scoring.Mismatch))
	for {
		room, textRoom := int(limit-at.query), segment.End-at.pos
		if backward {
			room, textRoom = -room, at.pos-segment.Start
		}
		queryLength := min(room, step)
		targetLength := int(min(index.TextPos(queryLength+extensionBand), textRoom))
		start := at
		if backward {
			start = point{at.query - int32(queryLength), at.pos - index.TextPos(targetLength)}
		}
		m.window = m.text.Load(m.window, start.pos, targetLength)
		band := min(extensionBand, max(dp.BandStep/2-1, queryLength/2))
		problem := m.problem(strand, start.query, queryLength, targetLength, -band, band)
		problem.Backward = backward
		ending := dp.Ending{Drop: dropMatches * m.Scoring.Match, Need: -dp.MaxScore}
		if queryLength == room && (limit == 0 || int(limit) == m.read.Length) {
			ending.Clip = m.Clip[1]
			if backward == (strand == seq.Forward) {
				ending.Clip = m.Clip[0]
			}
		}
		found := m.aligner.Extend(problem, ending)
		m.trace = m.aligner.Trace(m.trace[:0])
		slices.Reverse(m.trace)
		ops, total = appendOps(ops, 0, m.trace), total+found.Score
		if backward {
			found.Query, found.Target = -found.Query, -found.Target
		}
		at = point{at.query + int32(found.Query), at.pos + index.TextPos(found.Target)}
		if queryLength == room || 4*max(found.Query, -found.Query) < step {
			return ops, at, total
		}
	}
}

// addHit extends a piece as far as the limits on its strand and keeps it as a hit.
func (m *Mapper) addHit(strand seq.Strand, p *piece, path sam.Cigar, limits [2]int32) {
	if hit := m.extended(strand, p, path, limits); int(hit.Score) >= m.minScore {
		m.hits = append(m.hits, hit)
	}
}

func (m *Mapper) extended(strand seq.Strand, p *piece, path sam.Cigar, limits [2]int32) extend.Hit {
	segment := m.text.Segment(p.start.pos)
	first, start, end, score := len(m.cigars), p.start.point, p.end.point, p.end.score-p.start.score
	var gained int
	if limits[0] < start.query {
		m.flank, start, gained = m.extendEnd(m.flank[:0], strand, start, limits[0], &segment)
		slices.Reverse(m.flank)
		m.cigars, score = appendOps(m.cigars, first, m.flank), score+gained
	}
	for i := p.start.op; i <= p.end.op && i < len(path); i++ {
		n := path[i].Len()
		if i == p.end.op {
			n = p.end.within
		}
		if i == p.start.op {
			n -= p.start.within
		}
		m.cigars = dp.AppendOp(m.cigars, first, path[i].Type(), n)
	}
	if limits[1] > end.query {
		m.flank, end, gained = m.extendEnd(m.flank[:0], strand, end, limits[1], &segment)
		m.cigars, score = appendOps(m.cigars, first, m.flank), score+gained
	}
	hit := extend.Hit{
		Start: start.pos, End: end.pos, QueryStart: start.query, QueryEnd: end.query,
		Score: int32(score), Strand: strand, Cigar: slices.Clip(m.cigars[first:]),
	}
	hit.Place(&segment)
	return hit
}
