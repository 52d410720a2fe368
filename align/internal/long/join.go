package long

import (
	"math"
	"slices"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// A local alignment crosses nothing that costs more than a flank earns, since a score charges for every base
// of a gap or of a poor stretch. The odds do not: a deletion is one event, however long, and so is a stretch that
// the sequencer read badly. So neighbours in the read that continue each other on the reference are one part.

const (
	// bridgeMargin is how many bases of either part are aligned anew with what lies between them.
	bridgeMargin = 64
	// The bases of a poor stretch in the read and in the reference differ in number by at most one in poorSkew.
	poorSkew = 3
	// A bridge may stray from the diagonals of its ends by narrowBand, and one more for every basesPerStray.
	basesPerStray = 16
	// A gap's flank is solid if the odds of its being an absent copy are below solidOdds.
	solidOdds = 0.1
	// maxBridgeCells bounds the work of one bridge.
	maxBridgeCells = 128 << 20
)

// joinParts makes one part of any neighbours that continue each other, and reports whether there were some.
// The parts are in the read's order.
func (m *Mapper) joinParts() bool {
	known := len(m.parts)
	for strand := range seq.Strand(2) {
		kept := m.parts[:0]
		for _, next := range m.parts {
			if i := predecessor(kept, &next); i >= 0 && next.hit.Strand == strand && m.join(&kept[i], &next) {
				kept = kept[:i+1]
			} else {
				kept = append(kept, next)
			}
		}
		// That gives the order of the other strand.
		slices.Reverse(kept)
		m.parts = kept
	}
	for i := range m.parts {
		if p := &m.parts[i]; p.isUnscored {
			merit := p.merit()
			score, _ := m.rescorer.Score(&m.read, &p.hit, &m.Scoring)
			p.hit.Score, p.bridged, p.isUnscored = int32(score), merit-score, false
			p.rivalScore = min(p.rivalScore, max(score, 0))
		}
	}
	return len(m.parts) < known
}

// predecessor returns the index of the earlier part that another could continue, or -1. That is the last one, unless
// it and others lie in an insertion whose flanks each outweigh them all. What they resemble is then not where they are.
func predecessor(earlier []part, next *part) int {
	inserted := 0
	for i, p := range slices.Backward(earlier) {
		apart := between(&p.hit, &next.hit)
		isFlank := p.hit.Strand == next.hit.Strand && p.hit.Contig == next.hit.Contig && max(apart.target, -apart.target) < minOpenBases
		if isFlank && p.merit() > inserted {
			return i
		}
		inserted += p.merit()
		if inserted >= next.merit() {
			break
		}
	}
	return len(earlier) - 1
}

// between returns the bases of the strand and of the text from one hit to the next. An overlap is negative.
func between(a, b *extend.Hit) cell {
	return cell{int(b.QueryStart - a.QueryEnd), int(a.Way(a.End, b.Start))}
}

// inLine reports whether either of two hits would run into the other if it kept to its diagonal.
func inLine(a, b *extend.Hit) bool {
	if a.QueryStart > b.QueryStart {
		a, b = b, a
	}
	return a.Strand == b.Strand && a.Contig == b.Contig && between(a, b).diagonal() == 0
}

// mayFall reports whether a part could follow another on its strand, after a poor stretch or after one gap.
// It returns how far the score may fall between them, beyond the price of that gap.
func (m *Mapper) mayFall(a, b *part) (fall int, mayFollow bool) {
	x, y := &a.hit, &b.hit
	if x.Strand != y.Strand || x.Contig != y.Contig || y.Period == 0 && y.Start >= m.text.Segment(x.Start).End {
		return 0, false
	}
	apart := between(x, y)
	shorter, longer := min(apart.query, apart.target), max(apart.query, apart.target)
	gap := longer - shorter
	outgrowsRecord := y.QueryEnd-x.QueryStart > path.MaxLength || a.merit()+b.merit() > math.MaxInt32
	// Over a circle's origin, any other place would seem to follow after a long enough gap.
	if gap > m.LongestGap || outgrowsRecord || x.Period > 0 && gap > int(x.Period)/2 {
		return 0, false
	}
	isPoorStretch := shorter >= 0 && longer <= m.LongestPoor && gap <= longJump+longer/poorSkew
	if isPoorStretch {
		return math.MaxInt, true
	}
	// A gap's flanks must be solid: no mere repeats, and mostly bases of their own.
	flank := int(min(x.QueryEnd-x.QueryStart, y.QueryEnd-y.QueryStart))
	areSolid := max(a.odds.Absent, b.odds.Absent) < solidOdds && 2*max(shorter, -shorter) < flank
	return m.Drop, (areSolid || gap < longJump) && shorter*m.Scoring.Match <= m.Drop
}

// join appends a part to the one before it on its strand, if it continues that one.
func (m *Mapper) join(a, b *part) bool {
	x, y := &a.hit, b.hit
	fall, mayFollow := m.mayFall(a, b)
	if !mayFollow || between(x, &y) != (cell{}) && !m.bridge(x, &y, fall) {
		return false
	}
	x.Cigar = path.Join(x.Cigar, 0, y.Cigar)
	x.QueryEnd, x.End = y.QueryEnd, x.End+y.End-y.Start
	hit, merit, differences := *x, a.merit()+b.merit(), a.differences.Plus(b.differences)
	// The whole is misplaced only if each piece is.
	if b.odds.Against() < a.odds.Against() || b.odds.MapQ() == a.odds.MapQ() && b.merit() > a.merit() {
		*a = *b
	}
	a.hit, a.differences, a.bridged, a.isUnscored = hit, differences, merit-int(hit.Score), true
	return true
}

// bridge aligns what lies between two hits, with a margin of each. Unless the score falls too far
// there, it makes the first end where the second starts.
func (m *Mapper) bridge(a, b *extend.Hit, fall int) bool {
	apart := between(a, b)
	overlap := max(0, -apart.query, -apart.target)
	margin := func(h *extend.Hit) int { return overlap + min(bridgeMargin, int(h.QueryEnd-h.QueryStart)/4) }
	tail, hasRest := path.Tail(a.Cigar, margin(a), margin(a))
	head, hasOtherRest := path.Head(b.Cigar, margin(b), margin(b))
	size := cell{tail.Query + apart.query + head.Query, tail.Target + apart.target + head.Target}
	stray := narrowBand + min(size.query, size.target)/basesPerStray
	box := dp.Box{QueryEnd: size.query, TargetEnd: size.target}
	area := dp.Area{Box: box, Lowest: min(0, size.diagonal()) - stray, Highest: max(0, size.diagonal()) + stray}.Within(box)
	m.corridor.Reset()
	if !hasRest || !hasOtherRest || area.Cells() > maxBridgeCells || !m.corridor.Add(area) {
		return false
	}
	m.frame = frame{strand: a.Strand, origin: a.End - index.TextPos(tail.Target)}
	start := int(a.QueryEnd) - tail.Query
	query, target := m.letters(dp.Box{QueryStart: start, QueryEnd: start + size.query, TargetEnd: size.target})
	var aligned bool
	m.trace, aligned = m.local.Global(m.trace[:0], &m.corridor, query, target)
	if !aligned {
		return false
	}
	m.runs = m.runs[:0]
	across := m.survey(extend.Hit{
		Start: m.frame.origin, End: m.frame.origin + index.TextPos(size.target), Strand: a.Strand,
		QueryStart: int32(start), QueryEnd: int32(start + size.query), Cigar: m.trace,
	})
	if m.unexplained(&across, across.deepestValley()) > fall {
		return false
	}
	dropEnd(a, tail, forward)
	dropEnd(b, head, backward)
	a.Cigar = path.Join(a.Cigar, 0, m.trace)
	a.QueryEnd, a.End = b.QueryStart, a.End+index.TextPos(size.target)
	return true
}

// dropEnd takes an end off a hit. It leaves the score as it is.
func dropEnd(hit *extend.Hit, end path.End, d direction) {
	hit.Cigar = end.Drop(hit.Cigar)
	if d == backward {
		hit.QueryStart, hit.Start = hit.QueryStart+int32(end.Query), hit.Start+index.TextPos(end.Target)
	} else {
		hit.QueryEnd, hit.End = hit.QueryEnd-int32(end.Query), hit.End-index.TextPos(end.Target)
	}
}
