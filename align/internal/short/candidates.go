package short

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/index"
)

const (
	// prefetchAhead is how many candidates' text is asked for at once, while as many are aligned.
	prefetchAhead = 16
	// rivalMargin is how many tenths of a mismatch dearer than the best a hit can be and still
	// bear on the mapping quality.
	rivalMargin = 26
	// keepMargin is the same for hits that are kept, for pairing and XS, if they come for free.
	keepMargin = 50
	// maxGapped bounds the candidates of one call that go through dynamic programming.
	maxGapped = 32
	// maxCrossings bounds the pairs of candidates that are compared to find those near each other.
	maxCrossings = 400
	// trustedRun is the length, in bases, from which a lone seed's match is not taken for chance.
	trustedRun = 26
	// A candidate that could beat the best hit by unprobedLead mismatches skips the probe of its
	// clipped ends, which two gaps close together would fail.
	unprobedLead = 2
)

func (m *Mapper) prefetch(r *read, candidates []extend.Candidate) {
	for i := range candidates {
		m.text.Prefetch(candidates[i].Diagonal, r.Length)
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
	if max(a.bestCost(), b.bestCost()) > min(m.Unpaired, noLimit-1) {
		return false
	}
	if _, proper := m.model.Penalty(&a.hits[a.best], &b.hits[b.best]); !proper {
		return false
	}
	return (a.tried == len(a.candidates) || m.support(b) >= ampleSupport-1) &&
		(b.tried == len(b.candidates) || m.support(a) >= ampleSupport-1)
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
	m.align(r, fresh, bar{best: r.bestCost(), limit: noLimit, minScore: m.pairedMinScore(r)})
}

// bar says which hits are worth having.
type bar struct {
	// best is the lowest cost seen, which hits must come close to, and limit the highest allowed.
	best, limit int
	minScore    int
}

// within returns the highest cost that lies a margin, in tenths of a mismatch, from the best.
func (m *Mapper) within(b *bar, margin int) int { return min(b.limit, b.best+margin*m.mismatchCost/10) }

// align adds the hits of candidates that pass the bar, and reports whether there were any.
func (m *Mapper) align(r *read, candidates []extend.Candidate, b bar) bool {
	known, before := len(r.hits), m.extender.Work
	sketches := slices.Grow(m.sketches[:0], len(candidates))
	for i, c := range candidates {
		if ahead := i + prefetchAhead; i%prefetchAhead == 0 && ahead < len(candidates) {
			m.prefetch(r, candidates[ahead:min(ahead+prefetchAhead, len(candidates))])
		}
		s, rival := &sketches[:len(sketches)+1][len(sketches)], m.within(&b, rivalMargin)
		if m.extender.Sketch(s, &r.Read, c, rival) && (s.Hope() <= rival || s.Cost() <= m.within(&b, keepMargin)) {
			sketches, b.best = sketches[:len(sketches)+1], min(b.best, s.Cost())
		}
	}
	m.sketches, m.order = sketches, m.order[:0]
	for i := range sketches {
		if s := &sketches[i]; s.Hope() < s.Cost() && s.Hope() <= m.within(&b, rivalMargin) && !m.isChance(s) {
			// The cost tells a long good stretch from a chance seed, whose hope is as low.
			m.order = append(m.order, uint64(4*s.Hope()+s.Cost())<<32|uint64(i))
		} else {
			m.keep(r, s, nil, &b)
		}
	}
	if len(m.order) > 0 {
		m.alignWithGaps(r, &b, before)
	}
	r.credit -= m.extender.Work - before
	if len(r.hits) == known {
		return false
	}
	m.tidy(r)
	return true
}

// isChance reports whether a sketch is a lone seed that matches hardly a base beyond either end.
func (m *Mapper) isChance(s *extend.Sketch) bool {
	const overrun = 3 // bases
	return s.Votes < 2 && s.Aligned() <= m.Seed.RareLength+overrun && s.ClippedTwice()
}

// keep adds a sketch, with the CIGAR that gaps gave it, as a hit if it passes the bar.
func (m *Mapper) keep(r *read, s *extend.Sketch, cigar sam.Cigar, b *bar) {
	if s.Cost() <= m.within(b, keepMargin) && m.extender.Score(s) >= b.minScore {
		r.hits = append(r.hits, extend.Hit{Cigar: cigar})
		m.extender.Fill(&r.hits[len(r.hits)-1], s)
	}
}

// alignWithGaps goes through the sketches in m.order, the most promising first, while the read's
// credit lasts; the work that counts against it began at the given figure.
func (m *Mapper) alignWithGaps(r *read, b *bar, before int) {
	if len(m.order) > 1 {
		m.limitIfSimple(r, b.best)
		slices.Sort(m.order)
	}
	gapped := 0
	for n, key := range m.order {
		s, rival := &m.sketches[uint32(key)], m.within(b, rivalMargin)
		exhausted := gapped >= maxGapped || n > 0 && m.extender.Work-before >= r.credit || r.credit < -overdraft
		var cigar sam.Cigar
		if !exhausted && s.Hope() <= rival && !r.explains(&s.Candidate) {
			leads := s.Cost() <= b.best
			doubtful := s.Aligned() < trustedRun && s.Votes < 2 ||
				!leads && (s.Hope() > b.best-unprobedLead*m.mismatchCost || m.poor(r, b.best))
			if m.extender.Probe(&r.Read, s, rival, doubtful); s.Hope() < s.Cost() && s.Hope() <= rival {
				gapped++
				cigar = m.extender.Gapped(&r.Read, s, rival, leads)
				b.best = min(b.best, s.Cost())
			}
		}
		m.keep(r, s, cigar, b)
	}
}
