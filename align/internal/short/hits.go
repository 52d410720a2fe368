package short

import (
	"math"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/index"
)

const (
	// prefetchAhead is how many candidates' text is on its way while one is aligned.
	prefetchAhead = 8
	trustedRun    = 26
	probeMargin   = 10
	// noLimit is a cost that no hit reaches.
	noLimit = math.MaxInt16 * 4
	// sameLocusShare makes two hits one place when their diagonals differ by at most this share
	// of the read.
	sameLocusShare = 20
)

const (
	// rivalMargin is how many tenths of a mismatch dearer than the best a hit can be and still
	// bear on the mapping quality.
	rivalMargin = 26
	// keepMargin is the same for hits that are kept for pairing and XS if they come for free.
	keepMargin = 50
	// maxGapped bounds the dynamic programs of one call.
	maxGapped = 32
	// maxCrossings bounds the pairs of candidates that are compared to find those near each other.
	maxCrossings  = 400
	standOutExtra = 0
	overdraft     = 40
)

func (r *read) bestCost() int {
	if len(r.hits) == 0 {
		return noLimit
	}
	return int(r.hits[r.best].Cost)
}

// ties counts the hits as cheap as the best.
func (r *read) ties() (n int) {
	for i := range r.hits {
		if r.hits[i].Cost == r.hits[r.best].Cost {
			n++
		}
	}
	return n
}

func (m *Mapper) prefetch(r *read, candidates []extend.Candidate) {
	for i := range candidates {
		m.text.Prefetch(candidates[i].Diagonal)
		m.text.Prefetch(candidates[i].Diagonal + index.TextPos(r.Length+64))
	}
}

// alignCandidates aligns a fragment's new candidates. For a pair it starts with those that have
// one of the mate's nearby, and puts off the others if these make a well supported pair.
func (m *Mapper) alignCandidates(f *fragment, pass seed.Pass) {
	a, b := &f.reads[0], &f.reads[1]
	a.support, b.support = -1, -1
	if f.count == 1 {
		m.alignNext(a, len(a.candidates))
		return
	}
	if pass < seed.Frequent && len(a.candidates)*len(b.candidates) <= maxCrossings && !m.SkipPairing &&
		len(a.candidates)-a.tried+len(b.candidates)-b.tried > 2 {
		m.alignNext(a, m.partnered(a, b))
		m.alignNext(b, m.partnered(b, a))
		if m.standsOut(a, b) {
			return
		}
	}
	m.alignNext(a, len(a.candidates))
	m.alignNext(b, len(b.candidates))
}

// partnered moves to the front of a read's new candidates those near one of its mate's, and
// those as well supported. It returns where they end.
func (m *Mapper) partnered(r, mate *read) int {
	reach, votes := index.TextPos(m.model.Reach())+index.TextPos(r.Length+mate.Length), uint8(0)
	end := r.tried
	for i := range r.candidates {
		c := r.candidates[i]
		for j := range mate.candidates {
			if distance := c.Diagonal - mate.candidates[j].Diagonal; uint64(distance+reach) <= uint64(2*reach) {
				if votes = max(votes, c.Votes); i >= r.tried {
					r.candidates[i], r.candidates[end] = r.candidates[end], c
					end++
				}
				break
			}
		}
	}
	for i := end; i < len(r.candidates); i++ {
		if c := r.candidates[i]; c.Votes >= votes {
			r.candidates[i], r.candidates[end] = r.candidates[end], c
			end++
		}
	}
	return end
}

// standsOut reports whether the best hits are a pair that the candidates not yet aligned cannot
// rival. Each of those misses a seed that its read's best hit has, and all of its mate's.
func (m *Mapper) standsOut(a, b *read) bool {
	if max(a.bestCost(), b.bestCost()) > m.Unpaired+standOutExtra {
		return false
	}
	if _, proper := m.model.Penalty(&a.hits[a.best], &b.hits[b.best]); !proper {
		return false
	}
	return (a.tried == len(a.candidates) || m.support(b) >= pairSupport-1) &&
		(b.tried == len(b.candidates) || m.support(a) >= pairSupport-1)
}

// alignNext aligns a read's candidates up to end, the best supported first, as it sets the bar.
func (m *Mapper) alignNext(r *read, end int) {
	fresh := r.candidates[r.tried:end]
	if r.tried = end; len(fresh) == 0 {
		return
	}
	top := 0
	for i := range fresh {
		if fresh[i].Votes > fresh[top].Votes {
			top = i
		}
	}
	fresh[0], fresh[top] = fresh[top], fresh[0]
	m.align(r, fresh, r.bestCost(), noLimit, m.pairedMinScore(r))
}

// pairedMinScore is the lowest score of a hit that its mate vouches for.
func (m *Mapper) pairedMinScore(r *read) int {
	if m.MinScore > 0 {
		return min(r.minScore, max(m.MinScore*2/3, m.Extend.Match*m.Seed.RareLength))
	}
	return min(r.minScore, m.Extend.Match*usualMinScore*2/3)
}

// align adds the hits of candidates that cost at most limit, come close to the cheapest among
// them and best, and reach minScore. It reports whether there were any.
func (m *Mapper) align(r *read, candidates []extend.Candidate, best, limit, minScore int) bool {
	rival, keep := rivalMargin*m.mismatchCost/10, keepMargin*m.mismatchCost/10
	before := m.extender.Work
	sketches := slices.Grow(m.sketches[:0], len(candidates))
	for i, c := range candidates {
		if ahead := i + prefetchAhead; ahead < len(candidates) {
			m.prefetch(r, candidates[ahead:ahead+1])
		}
		s := &sketches[:len(sketches)+1][len(sketches)]
		if m.extender.Sketch(s, &r.Read, c, min(limit, best+rival)) && (s.Hope() <= best+rival || s.Cost() <= best+keep) {
			sketches, best = sketches[:len(sketches)+1], min(best, s.Cost())
		}
	}
	m.sketches, m.order = sketches, m.order[:0]
	known := len(r.hits)
	add := func(hit extend.Hit) {
		if int(hit.Cost) <= min(limit, best+keep) && int(hit.Score) >= minScore {
			r.hits = append(r.hits, hit)
		}
	}
	for i := range sketches {
		if s := &sketches[i]; s.Hope() < s.Cost() && s.Hope() <= min(limit, best+rival) {
			m.order = append(m.order, int32(i))
		} else if s.Cost() <= best+keep {
			add(m.extender.Hit(s))
		}
	}
	if len(m.order) > 1 {
		// The cost tells a long good stretch from a chance seed, whose hope is as low.
		slices.SortStableFunc(m.order, func(a, b int32) int {
			return promise(&sketches[a]) - promise(&sketches[b])
		})
	}
	gapped := 0
	for _, i := range m.order {
		s := &sketches[i]
		// The likeliest candidate is always aligned in full.
		exhausted := gapped > 0 && m.extender.Work-before >= r.credit || r.credit < -overdraft
		if gapped >= maxGapped || exhausted || s.Hope() > best+rival || r.explains(&s.Candidate) {
			add(m.extender.Hit(s))
			continue
		}
		leads := s.Cost() <= best
		m.extender.Probe(&r.Read, s, s.Aligned() < trustedRun && s.Votes < 2 || !leads && s.Hope() > best-probeMargin)
		if s.Hope() == s.Cost() || s.Hope() > min(limit, best+rival) {
			add(m.extender.Hit(s))
			continue
		}
		gapped++
		hit := m.extender.Gapped(&r.Read, s, min(limit, best+rival), leads)
		best = min(best, int(hit.Cost))
		add(hit)
	}
	r.credit -= m.extender.Work - before
	if len(r.hits) == known {
		return false
	}
	r.tidy()
	return true
}

func promise(s *extend.Sketch) int { return 4*s.Hope() + s.Cost() }

// explains reports whether a candidate's anchor lies on one of the latest gapped hits.
func (r *read) explains(c *extend.Candidate) bool {
	const latest = 16 // hits
	for i := max(0, len(r.hits)-latest); i < len(r.hits); i++ {
		hit := &r.hits[i]
		if hit.Cigar == nil || hit.Strand != c.Strand {
			continue
		}
		at, diagonal := hit.QueryStart, hit.StartDiagonal()
		for _, op := range hit.Cigar {
			switch n := int32(op.Len()); op.Type() {
			case sam.CigarMatch:
				if diagonal == c.Diagonal && at <= c.Anchor && c.Anchor < at+n {
					return true
				}
				at += n
			case sam.CigarInsertion:
				at, diagonal = at+n, diagonal-index.TextPos(n)
			default:
				diagonal += index.TextPos(n)
			}
		}
	}
	return false
}

// tidy sorts the hits, keeps the cheapest of each place, and finds the best.
func (r *read) tidy() {
	r.best, r.support = 0, -1
	if len(r.hits) == 1 {
		return
	}
	slices.SortStableFunc(r.hits, func(a, b extend.Hit) int { return pair.Compare(&a, &b) })
	kept := r.hits[:1]
	for i := 1; i < len(r.hits); i++ {
		hit := &r.hits[i]
		const lookBack = 3 // hits
		twin := len(kept) - 1
		for twin >= max(0, len(kept)-lookBack) && !r.sameLocus(&kept[twin], hit) {
			twin--
		}
		if twin < max(0, len(kept)-lookBack) {
			kept = append(kept, *hit)
		} else if hit.Cost < kept[twin].Cost {
			kept = append(append(kept[:twin], kept[twin+1:]...), *hit)
		}
	}
	r.hits = kept
	for i := range kept {
		if kept[i].Cost < kept[r.best].Cost {
			r.best = i
		}
	}
}

func (r *read) sameLocus(a, b *extend.Hit) bool {
	near := func(x, y index.TextPos) bool { return max(x-y, y-x) <= index.TextPos(r.Length/sameLocusShare) }
	return a.Strand == b.Strand && a.Contig == b.Contig &&
		(near(a.StartDiagonal(), b.StartDiagonal()) || near(a.EndDiagonal(), b.EndDiagonal())) && a.Competes(b, r.Length)
}

// maxParts bounds the parts of a split read that are looked for.
const maxParts = 4

// findParts aligns the candidates in the stretches of a read that its best hit leaves clipped.
func (m *Mapper) findParts(r *read) {
	m.alignNext(r, len(r.candidates))
	if r.parted == len(r.candidates) || int(r.hits[r.best].Score) < r.minScore {
		return
	}
	r.parted = len(r.candidates)
	start, end := r.hits[r.best].AsSequenced(r.Length)
	m.findPartsIn(r, 0, start, maxParts)
	m.findPartsIn(r, end, r.Length, maxParts)
}

// roomForPart reports whether so many clipped bases could belong to another part, which may
// overlap this one a little.
func (m *Mapper) roomForPart(r *read, clipped int) bool {
	return 3*m.Extend.Match*clipped >= 2*r.minScore
}

func (m *Mapper) findPartsIn(r *read, start, end, parts int) {
	if parts <= 1 || r.credit <= 0 || !m.roomForPart(r, end-start) {
		return
	}
	within := 0
	for i, c := range r.candidates {
		// An anchor is a seed's last base, which may run a few bases into the next part.
		at := int(c.Anchor) - m.Seed.RareLength/2
		if c.Strand != 0 {
			at = r.Length - 1 - at
		}
		if start <= at && at < end {
			r.candidates[within], r.candidates[i] = c, r.candidates[within]
			within++
		}
	}
	m.align(r, r.candidates[:within], noLimit, noLimit, r.minScore)
	var best *extend.Hit
	for i := range r.hits {
		from, to := r.hits[i].AsSequenced(r.Length)
		if 2*(min(to, end)-max(from, start)) > to-from && (best == nil || r.hits[i].Cost < best.Cost) {
			best = &r.hits[i]
		}
	}
	if best != nil {
		from, to := best.AsSequenced(r.Length)
		m.findPartsIn(r, start, from, parts-1)
		m.findPartsIn(r, to, end, parts-1)
	}
}
