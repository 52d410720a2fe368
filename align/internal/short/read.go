package short

import (
	"math"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// noLimit is a cost that no hit reaches.
	noLimit = math.MaxInt16 * 4
	// Two hits are one place when their diagonals differ by at most one base in sameLocusShare
	// of the read.
	sameLocusShare = 20
	// numberBits of a sort key hold the number of a hit.
	numberBits = 64 - pair.KeyBits
)

// read is the state of a read in flight.
type read struct {
	judge.Read
	// soundness holds, in an ancient library, qualities that include the damage.
	soundness []byte
	effort    effort
	// candidates holds those on the primary assembly. Those onAlt join them once the read's parts there are chosen.
	candidates, onAlt []extend.Candidate
	// aligned is how many of the candidates have been aligned, and seenForParts how many alignParts has seen.
	aligned, seenForParts int
	// lowestCost is the cost of the cheapest hit, and plainCosts holds the two lowest of hits with neither gap nor clip.
	lowestCost int
	plainCosts [2]int
	loan       loan
	sweeps     sweeps
	// searching says that the read takes part in the next pass.
	searching bool
	// mateSettles says that the read's mate leaves no doubt about its first part, so that only others need seeds.
	mateSettles bool
	// outdated says that the read has had seeds since the last update.
	outdated bool
	// candidateSpace holds the candidates while they are few, so that a usual read's state is in one piece of memory.
	candidateSpace [4]extend.Candidate
}

// loan says which hit's path has been tried at how many of a read's candidates.
type loan struct {
	cost       int32
	fit        model.Fit
	candidates int
}

func (r *read) bases() *seq.Read { return &r.Read.Read }

func (r *read) reset(work int) {
	r.Reset()
	r.candidates, r.onAlt, r.aligned, r.seenForParts = r.candidates[:0], r.onAlt[:0], 0, 0
	r.searching, r.mateSettles, r.outdated = true, false, false
	r.plainCosts[0], r.plainCosts[1] = noLimit, noLimit
	r.loan, r.sweeps.cut, r.sweeps.done = loan{}, false, r.sweeps.done[:0]
	r.effort = effort{left: work}
}

// update has a read's hits weighed and its parts found, after its hits or its seeds have changed.
func (m *Mapper) update(r *read) {
	r.Parts, r.outdated = r.Parts[:0], false
	if len(r.Hits) == 0 {
		return
	}
	m.judge.Weigh(&r.Read)
	if m.leavesRoom(r) && m.alignParts(r) {
		m.judge.Weigh(&r.Read)
	}
	if m.lendPath(r) {
		m.judge.Weigh(&r.Read)
	}
	m.judge.Lead(&r.Read, r.Best)
}

func (r *read) bestCost() int {
	if len(r.Hits) == 0 {
		return noLimit
	}
	return r.lowestCost
}

// explains reports whether a candidate's anchor lies on one of the latest gapped hits.
func (r *read) explains(c *extend.Candidate) bool {
	const latest = 16 // hits
	for i := max(0, len(r.Hits)-latest); i < len(r.Hits); i++ {
		hit := &r.Hits[i]
		if hit.Cigar == nil || hit.Strand != c.Strand || hit.Conversion != c.Conversion {
			continue
		}
		for _, step := range path.Steps(hit.Cigar, int(hit.QueryStart)) {
			holdsAnchor := step.Query <= int(c.Anchor) && int(c.Anchor) < step.QueryEnd()
			if step.Kind == path.Block && holdsAnchor && hit.DiagonalOf(step) == c.Diagonal {
				return true
			}
		}
	}
	return false
}

// hasHitOn reports whether a hit that reaches both ends of the read starts or ends on a diagonal.
func (r *read) hasHitOn(c extend.Candidate) bool {
	for i := range r.Hits {
		hit := &r.Hits[i]
		isOn := hit.StartDiagonal() == c.Diagonal || hit.EndDiagonal() == c.Diagonal
		if isOn && hit.Strand == c.Strand && hit.Conversion == c.Conversion && int(hit.QueryEnd-hit.QueryStart) == r.Length {
			return true
		}
	}
	return false
}

// tidy sorts a read's hits, and keeps the cheapest of each place.
func (m *Mapper) tidy(r *read) {
	if len(r.Hits) == 1 {
		r.lowestCost = int(r.Hits[0].Cost)
		return
	}
	// Hits are large, so keys that end in their numbers are sorted instead.
	m.unsorted, m.ranks = append(m.unsorted[:0], r.Hits...), m.ranks[:0]
	for i := range m.unsorted[:min(len(m.unsorted), 1<<numberBits)] {
		m.ranks = append(m.ranks, pair.Key(&m.unsorted[i])<<numberBits|uint64(i))
	}
	m.spareKeys = sortKeys(m.ranks, m.spareKeys)
	kept := r.Hits[:0]
	for _, rank := range m.ranks {
		hit := &m.unsorted[rank&(1<<numberBits-1)]
		twin := r.twinAmong(kept, hit)
		if twin < 0 {
			kept = append(kept, *hit)
			continue
		}
		scanned, unlocated := hit.Scanned || kept[twin].Scanned, min(hit.Unlocated, kept[twin].Unlocated)
		hit.Scanned, hit.Unlocated, kept[twin].Scanned, kept[twin].Unlocated = scanned, unlocated, scanned, unlocated
		if r.isBetterAlignment(hit, &kept[twin]) {
			kept = append(append(kept[:twin], kept[twin+1:]...), *hit)
		}
	}
	r.Hits, r.lowestCost = kept, noLimit
	for i := range kept {
		r.lowestCost = min(r.lowestCost, int(kept[i].Cost))
	}
}

// isBetterAlignment reports whether a is to stand for the place of an earlier hit b. The likelier does, as Polish
// will look for the cheapest. It would not look beside a plain one, so that must be as cheap too.
func (r *read) isBetterAlignment(a, b *extend.Hit) bool {
	lead := b.Fit.Penalty(model.Quiet) - a.Fit.Penalty(model.Quiet)
	switch {
	case a.Conversion != b.Conversion && a.Cost == b.Cost:
		return a.Conversion == r.Usual
	case lead > 0:
		return !a.IsPlain(r.bases()) || a.Cost <= b.Cost
	case lead < 0:
		return b.IsPlain(r.bases()) && a.Cost < b.Cost
	}
	return a.Cost <= b.Cost
}

// twinAmong returns which of some hits is of the same place as the one that follows them in order, or -1.
func (r *read) twinAmong(earlier []extend.Hit, hit *extend.Hit) int {
	const lookBack = 3 // hits
	first := max(0, len(earlier)-lookBack)
	if hit.Period > 0 && hit.End-hit.Origin > index.TextPos(hit.Period) {
		// Its twin may start just after the origin, at the other end of the order.
		first = 0
	}
	for i := len(earlier) - 1; i >= first; i-- {
		if r.sameLocus(&earlier[i], hit) {
			return i
		}
	}
	return -1
}

func (r *read) sameLocus(a, b *extend.Hit) bool {
	near := func(x, y index.TextPos) bool {
		way := a.Way(x, y)
		return max(way, -way) <= index.TextPos(r.Length/sameLocusShare)
	}
	return (near(a.StartDiagonal(), b.StartDiagonal()) || near(a.EndDiagonal(), b.EndDiagonal())) &&
		a.Strand == b.Strand && a.Contig == b.Contig && a.Competes(b, r.Length)
}
