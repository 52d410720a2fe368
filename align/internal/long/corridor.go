package long

import (
	"math"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// Between two guides the corridor reaches baseSlack diagonals beyond theirs. Short gaps add up
	// like a random walk, so it also takes in walkDeviations standard deviations of that.
	baseSlack      = 7
	walkDeviations = 4
	// The walk's variance is estimated as if the chain had priorBases more bases, with a variance
	// of priorVariance in all.
	priorBases, priorVariance = 200, 40
	// overhang is how many bases it runs on beyond each, so that none is a point that the
	// alignment must pass.
	overhang = 24
	// guideSpacing is the distance, in bases, within which a second anchor on a diagonal adds nothing.
	guideSpacing = 24
	// longJump is the gap, in bases, between two guides from which the corridor widens at once, and
	// longGap that in an alignment from which it widens for another search.
	longJump = 24
	longGap  = 8
	// minUnanchored is how many bases without an anchor are looked into for a tandem repeat, if they
	// have minDifferences.
	minUnanchored, minDifferences = 500, 8
	// maxSearches bounds the searches of one chain's corridor.
	maxSearches = 4
	// cellsPerStep is what a base's traceback and survey cost, in cells.
	cellsPerStep = 64
)

// cell is a point of the alignment of a strand to the text. Its target counts from the frame's origin.
type cell struct{ query, target int }

func (c cell) diagonal() int { return c.target - c.query }

// frame is where a chain is aligned.
type frame struct {
	strand  seq.Strand
	origin  index.TextPos
	segment index.Segment
	// Box holds the bases of the strand and the text that may be used.
	dp.Box
	// wide is the part of that in which the corridor may widen.
	wide  dp.Box
	drift float64
}

func (m *Mapper) setFrame(strand seq.Strand, origin index.TextPos, open stretch) {
	const far = math.MaxInt32 / 4 // keeps the sums of offsets within 32 bits
	segment, on := m.text.Segment(origin), open.on(strand, &m.read)
	m.frame = frame{strand: strand, origin: origin, segment: segment, Box: dp.Box{
		QueryStart: on.start, QueryEnd: on.end,
		TargetStart: int(max(segment.Start-origin, -far)), TargetEnd: int(min(segment.End-origin, far)),
	}}
}

func (f *frame) cell(query int32, pos index.TextPos) cell {
	return cell{int(query), int(pos - f.origin)}
}

// letters returns those of a box, for package dp.
func (m *Mapper) letters(b dp.Box) (query, target []byte) {
	m.query = seq.Unpack(m.query, m.read.Planes[m.frame.strand], b.QueryStart, b.QueryEnd-b.QueryStart)
	return m.query, m.targetLetters(b.TargetStart, b.TargetEnd)
}

func (m *Mapper) targetLetters(start, end int) []byte {
	m.window = m.text.Load(m.window, m.frame.origin+index.TextPos(start), end-start)
	m.target = seq.Unpack(m.target, m.window, 0, end-start)
	return m.target
}

// align returns the best local alignment near a chain, within an open stretch of the read. It takes
// less trouble over one that scores under half of what is needed. The score is 0 if there is none.
func (m *Mapper) align(anchors chain.Anchors, open stretch, needed int) alignment {
	return m.alignPinned(anchors, open, pins{}, needed)
}

func (m *Mapper) alignPinned(anchors chain.Anchors, open stretch, pinned pins, needed int) alignment {
	m.setFrame(anchors[0].Strand, anchors[0].Pos, open)
	m.frame.drift = drift(anchors)
	m.corridor.Reset()
	// The rest of the read keeps its share of the budget.
	m.promised = max(0, m.spare()-budgetFor(open.length()))
	m.pin(anchors, pinned)
	m.guideAlong(anchors)
	m.cover(m.guides)
	var found alignment
	cigars, runs := len(m.cigars), len(m.runs)
	for search := 1; !m.corridor.IsEmpty(); search++ {
		m.cigars, m.runs = m.cigars[:cigars], m.runs[:runs]
		found = m.search()
		found.anchors = anchors
		if search == maxSearches || 2*int(found.Score) < max(1, needed) || !m.widenAround(&found) {
			break
		}
	}
	if m.Protocol.Whole && found.Score > 0 {
		return m.carryToEnds(&found)
	}
	return found
}

// guideAlong sets the guides to a chain's anchors and the way on from both its ends.
func (m *Mapper) guideAlong(anchors chain.Anchors) {
	// A short chain is most often chance, and not worth following through a deep valley.
	start, end := anchors.AsSequenced(m.read.Length)
	drop := min(m.Drop, (end-start+recoveryMatches)*m.Scoring.Match)
	// Sampled anchors fall on arbitrary copies of a tandem repeat, so one may start an alignment
	// but none may steer it.
	anchors = anchors[max(0, slices.IndexFunc(anchors, func(a chain.Anchor) bool { return !a.IsSampled() })):]
	last := m.frame.cell(anchors[0].Query, anchors[0].Pos)
	m.guides = append(m.appendWayOn(m.guides[:0], last, backward, drop), last)
	for i := range anchors[1:] {
		a := &anchors[i+1]
		if at := m.frame.cell(a.Query, a.Pos); !a.IsSampled() && (at.query-last.query >= guideSpacing || at.diagonal() != last.diagonal()) {
			m.guides, last = append(m.guides, at), at
		}
	}
	m.guides = m.appendWayOn(m.guides, last, forward, drop)
}

// drift returns the variance that each base adds to a chain's diagonal.
func drift(anchors chain.Anchors) float64 {
	bases, variance := priorBases, priorVariance
	for i := 1; i < len(anchors); i++ {
		distance, gap := int(anchors[i].Query-anchors[i-1].Query), int(anchors[i].Diagonal()-anchors[i-1].Diagonal())
		// Any more is a variant, not an error.
		if gap*gap <= longGap*longGap+distance {
			bases, variance = bases+distance, variance+gap*gap
		}
	}
	return float64(variance) / float64(bases)
}

// slack returns how far an alignment may stray from the diagonals of two guides so many bases apart.
func (f *frame) slack(distance int) int {
	// A walk that is tied at both ends strays half as far.
	return baseSlack + int(walkDeviations*math.Sqrt(f.drift*float64(max(0, distance)))/2)
}

// cover adds the way along some guides to the corridor, and reports whether that grew.
func (m *Mapper) cover(guides []cell) (grew bool) {
	cells := max(m.spare()+m.budget, cellsPerBase*int64(m.frame.QueryEnd-m.frame.QueryStart))
	for i := 1; i < len(guides) && cells > 0; i++ {
		from, to := guides[i-1], guides[i]
		slack := m.frame.slack(min(to.query-from.query, to.target-from.target))
		area := dp.Area{
			Box:    dp.Box{QueryStart: from.query - overhang, QueryEnd: to.query + overhang, TargetStart: from.target - overhang, TargetEnd: to.target + overhang},
			Lowest: min(from.diagonal(), to.diagonal()) - slack, Highest: max(from.diagonal(), to.diagonal()) + slack,
		}.Within(m.frame.Box)
		cells, grew = cells-area.Cells(), m.corridor.Add(area) || grew
	}
	return m.widenAtGaps(guides, longJump) || grew
}

// search returns the best alignment in the corridor, and leaves its valleys in m.valleys.
func (m *Mapper) search() alignment {
	f := &m.frame
	query, target := m.letters(m.corridor.Box)
	m.cells += cellsPerStep * int64(len(query))
	first := len(m.cigars)
	cigars, box, score := m.local.Align(m.cigars, &m.corridor, query, target)
	m.cigars = cigars
	if score == 0 || len(cigars) == first {
		return alignment{}
	}
	hit := extend.Hit{
		Start: f.origin + index.TextPos(box.TargetStart), End: f.origin + index.TextPos(box.TargetEnd),
		QueryStart: int32(box.QueryStart), QueryEnd: int32(box.QueryEnd),
		Strand: f.strand, Cigar: slices.Clip(m.cigars[first:]),
	}
	hit.Place(m.text, &f.segment)
	m.reachReadEnds(&hit)
	found := m.survey(hit)
	m.findValleys(&found)
	for _, v := range m.valleys {
		found.waived += max(0, m.unexplained(&found, v)-m.Drop)
	}
	return found
}

// widenAround widens the corridor wherever a better alignment could lie near this one: around its
// long gaps, where its score falls, where it has no anchors, and beyond its ends. It reports whether
// the corridor grew.
func (m *Mapper) widenAround(a *alignment) (grew bool) {
	m.guides = m.guides[:0]
	// guides returns both ends of each run, which most alignments never need.
	guides := func() []cell {
		for i := len(m.guides) / 2; i < len(a.runs); i++ {
			r := &a.runs[i]
			m.guides = append(m.guides, m.frame.cell(r.query, r.pos), m.frame.cell(r.query+r.length, r.pos+index.TextPos(r.length)))
		}
		return m.guides
	}
	if slices.ContainsFunc(a.Cigar, isLongGap) {
		grew = m.widenAtGaps(guides(), longGap)
	}
	done := math.MinInt
	widen := func(from, to int, anyway bool) {
		if guides()[to].target > done {
			widened, end := m.widen(m.guides, from, to, anyway)
			grew, done = grew || widened, end
		}
	}
	for _, v := range m.valleys {
		widen(2*v.peak+1, 2*v.trough, m.unexplained(a, v) >= deepValleyMatches*m.Scoring.Match)
	}
	done = math.MinInt
	for i, from := 0, int(a.QueryStart); i <= len(a.anchors); i++ {
		to := int(a.QueryEnd)
		if i < len(a.anchors) {
			to = min(to, int(a.anchors[i].Query))
		}
		// An alignment with few differences has little to gain.
		if to-from >= minUnanchored {
			if first, last := a.runAt(from), a.runAt(to); last-first >= minDifferences && m.isRepetitive(a.runs[first].pos, a.runs[last].pos) {
				widen(2*first+1, 2*last, false)
			}
		}
		from = max(from, to)
	}
	grew = m.coverBeyond(m.frame.cell(a.QueryStart, a.Start), backward, int(a.Score)) || grew
	return m.coverBeyond(m.frame.cell(a.QueryEnd, a.End), forward, int(a.Score)) || grew
}

func isLongGap(op sam.CigarOp) bool { return op.Len() >= longGap && op.Type() != sam.CigarMatch }
