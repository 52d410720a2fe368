package circle

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// place is one alignment of a read: a hit, or several that follow each other around a circle.
type place struct {
	hits []extend.Hit
	// These are what the mapper said of a part.
	mapQ, rivalScore int
	rivals           []extend.Hit
	// isNew says that the mapper did not weigh this place.
	isNew bool
}

func (p *place) score() (sum int) {
	for i := range p.hits {
		sum += int(p.hits[i].Score)
	}
	return sum
}

func (p *place) best() *extend.Hit {
	best := &p.hits[0]
	for i := range p.hits {
		if p.hits[i].Score > best.Score {
			best = &p.hits[i]
		}
	}
	return best
}

// whole returns a hit that runs on beyond the contig's end as far as the place does beyond the origin.
func (p *place) whole() extend.Hit {
	whole := p.hits[0]
	for i := range p.hits[1:] {
		next := &p.hits[1+i]
		whole.End, whole.QueryEnd = whole.End+next.End-next.Origin, next.QueryEnd
	}
	return whole
}

// covers reports whether half of the other place's bases are among this one's.
func (p *place) covers(other *place, length int) bool {
	own, others := p.whole(), other.whole()
	start, end := own.AsSequenced(length)
	otherStart, otherEnd := others.AsSequenced(length)
	return 2*(min(end, otherEnd)-max(start, otherStart)) >= otherEnd-otherStart
}

// holds reports whether a hit is, near enough, a piece of this place.
func (p *place) holds(hit *extend.Hit) bool {
	return slices.ContainsFunc(p.hits, func(own extend.Hit) bool {
		isNear := func(distance int64) bool { return max(distance, -distance) < gapSlack }
		return own.Contig == hit.Contig && own.Strand == hit.Strand && own.Start < hit.End && hit.Start < own.End &&
			(isNear(int64(own.StartDiagonal()-hit.StartDiagonal())) || isNear(int64(own.EndDiagonal()-hit.EndDiagonal())))
	})
}

// heldRead is a read that has to do with a circle.
type heldRead struct {
	number int
	seq.Read
	scoring dp.Scoring
	proper  bool
	// parts has the primary one first, and others holds what competes with that.
	parts, others []place
	seeds         []seed
	// crosses says that one of those runs over an origin.
	crosses bool
}

// mend carries the read's parts on over the origins at which they stop.
func (m *Mender) mend(r *heldRead) {
	for i := 0; i < len(r.parts); i++ {
		for side := range 2 {
			// A read may go round a small circle many times.
			for m.mendEnd(r, &i, side) {
				r.crosses = true
			}
		}
	}
}

// mendEnd lengthens the i-th part at the end that lies on the given side of an origin. The part
// takes the rank of the highest that it replaces.
func (m *Mender) mendEnd(r *heldRead, i *int, side int) bool {
	part := r.parts[*i]
	// outer is the hit at the end of a place that faces the origin from a side.
	outer := func(p *place, side int) *extend.Hit { return &p.hits[(len(p.hits)-1)*(1-side)] }
	hit := outer(&part, side)
	o := m.origins.byContig[hit.Contig]
	if o == nil || !m.stopsAtOrigin(o, hit, side) {
		return false
	}
	var sides [2]*place
	sides[side] = &part
	var halves [2]extend.Hit
	partner := -1
	for j := 0; j < len(r.parts) && partner < 0; j++ {
		sides[1-side] = &r.parts[j]
		other, ok := outer(&r.parts[j], 1-side), false
		if j != *i && other.Contig == hit.Contig && other.Strand == hit.Strand && m.stopsAtOrigin(o, other, 1-side) {
			halves, ok = m.join(o, outer(sides[before], before), outer(sides[after], after))
		}
		if ok {
			partner = j
		}
	}
	if partner < 0 {
		var ok bool
		if halves, ok = m.carryOn(o, hit, side); !ok {
			return false
		}
		sides[1-side] = &place{hits: halves[1-side:][:1]}
	}
	first, second := sides[before], sides[after]
	mended := place{
		hits: slices.Concat(first.hits[:len(first.hits)-1], halves[:], second.hits[1:]),
		mapQ: max(first.mapQ, second.mapQ), rivalScore: max(first.rivalScore, second.rivalScore), rivals: slices.Concat(first.rivals, second.rivals),
	}
	// Other parts give way unless they explain the bases beyond the origin much better.
	gain := mended.score() - part.score()
	givesWay := func(j int) bool { return j == *i || j == partner || mended.covers(&r.parts[j], r.Length) }
	for j := range r.parts {
		if j != *i && givesWay(j) {
			gain -= r.parts[j].score()
		}
	}
	if gain < -splitMatches*r.scoring.Match-max(m.clip[0], m.clip[1]) {
		return false
	}
	var parts []place
	rank := -1
	for j := range r.parts {
		if !givesWay(j) {
			parts = append(parts, r.parts[j])
		} else if rank < 0 {
			rank, parts = len(parts), append(parts, mended)
		}
	}
	if rank == 0 && *i != 0 && partner != 0 {
		r.proper = false // the part that paired has given way
	}
	r.parts, *i = parts, rank
	return true
}

const (
	// splitMatches is what an alignment in one piece is worth over one in two, in matches.
	splitMatches = 20
	// maxGrown bounds the seeds of a read that are aligned.
	maxGrown = 6
)

// challenge lists what competes with the primary part: its rivals, carried on over any origin, and
// the alignments that grow from seeds.
func (m *Mender) challenge(r *heldRead) {
	isKnown := func(hit *extend.Hit) bool {
		holds := func(p place) bool { return len(p.hits) > 1 && p.holds(hit) }
		return slices.ContainsFunc(r.parts, holds) || slices.ContainsFunc(r.others, holds)
	}
	add := func(halves [2]extend.Hit, ok bool) {
		if ok && !isKnown(&halves[before]) {
			r.others, r.crosses = append(r.others, place{hits: halves[:], isNew: true}), true
		}
	}
	var rivals []extend.Hit
	if len(r.parts) > 0 {
		rivals = r.parts[0].rivals
	}
	for i := range rivals {
		for side := range 2 {
			if o := m.origins.byContig[rivals[i].Contig]; o != nil && m.stopsAtOrigin(o, &rivals[i], side) {
				add(m.carryOn(o, &rivals[i], side))
			}
		}
	}
	var tried []seed
	for _, s := range r.seeds {
		isLike := func(t seed) bool {
			shift := t.query - t.at - (s.query - s.at)
			return t.origin == s.origin && t.strand == s.strand && max(shift, -shift) < gapSlack
		}
		if len(tried) < maxGrown && !slices.ContainsFunc(tried, isLike) && !slices.ContainsFunc(r.parts, func(p place) bool { return p.crossesAt(s) }) {
			tried = append(tried, s)
			add(m.grow(s))
		}
	}
	lowest := cmp.Or(m.MinScore, (m.ChanceLength+significantMatches)*r.scoring.Match)
	r.others = slices.DeleteFunc(r.others, func(p place) bool {
		return p.score() < lowest || len(r.parts) > 0 && !p.covers(&r.parts[0], r.Length)
	})
	for i := range rivals {
		if !isKnown(&rivals[i]) {
			r.others = append(r.others, place{hits: rivals[i : i+1]})
		}
	}
}

// significantMatches beyond a chance match make an alignment over an origin worth reporting.
const significantMatches = 10

// crossesAt reports whether the place passes the seed's origin about where the seed does.
func (p *place) crossesAt(s seed) bool {
	return slices.ContainsFunc(p.hits[1:], func(hit extend.Hit) bool {
		shift := int(hit.QueryStart) - (s.query - s.at)
		return int(hit.Contig) == s.origin.after.Contig && hit.Strand == s.strand && max(shift, -shift) < 2*gapSlack
	})
}
