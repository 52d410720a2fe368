package short

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// prefetchAhead is how many candidates' text is asked for at once, while as many are aligned.
	prefetchAhead = 16
	// maxGapped bounds the candidates of one call that go through dynamic programming.
	maxGapped = 32
	// trustedRun is the length, in bases, from which a lone seed's match is not taken for chance.
	trustedRun = 26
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
	fresh := len(a.candidates) - a.aligned + len(b.candidates) - b.aligned
	if f.count == 2 && pass < seed.Frequent && fresh > 2 && !m.SkipPairing && !m.isListing() {
		m.alignUpTo(a, m.partnered(a, b))
		m.alignUpTo(b, m.partnered(b, a))
		if m.standsOut(a, b) {
			return
		}
	}
	m.alignRest(f)
}

// alignRest aligns all of a fragment's candidates that are left, and reports whether there were any.
func (m *Mapper) alignRest(f *fragment) (found bool) {
	for i := range f.count {
		r := &f.reads[i&1]
		found = found || r.aligned < len(r.candidates)
		m.alignUpTo(r, len(r.candidates))
	}
	return found
}

// partnered moves to the front of a read's new candidates those near one of its mate's, and
// those as well supported. It returns where they end.
func (m *Mapper) partnered(r, mate *read) int {
	reach, votes := index.TextPos(m.judge.Library.Pairs.Reach())+index.TextPos(r.Length+mate.Length), uint8(0)
	end, hasCircles := r.aligned, m.text.HasCircles()
	for i := range r.candidates {
		c := r.candidates[i]
		for j := range mate.candidates {
			other := mate.candidates[j].Diagonal
			if uint64(c.Diagonal-other+reach) <= uint64(2*reach) || hasCircles && m.text.Distance(c.Diagonal, other) <= reach {
				votes = max(votes, c.Votes)
				if i >= r.aligned {
					r.candidates[i], r.candidates[end] = r.candidates[end], c
					end++
				}
				break
			}
		}
	}
	for i := end; i < len(r.candidates); i++ {
		if c := r.candidates[i]; votes > 0 && c.Votes >= votes {
			r.candidates[i], r.candidates[end] = r.candidates[end], c
			end++
		}
	}
	return end
}

// standsOut reports whether the best hits are a pair that the candidates not yet aligned cannot
// rival. Each of those misses a seed that its read's best hit has, and its mate would be unseen.
func (m *Mapper) standsOut(a, b *read) bool {
	const maxRelative = 1e-4 // times the odds of that one error, this is within tolerance
	return max(a.bestCost(), b.bestCost()) <= min(m.Judge.Unpaired, noLimit-1) && m.judge.Library.Pairs.Proper(&a.Hits[a.Best], &b.Hits[b.Best]) &&
		(a.aligned == len(a.candidates) || b.Parts[0].Relative < maxRelative) &&
		(b.aligned == len(b.candidates) || a.Parts[0].Relative < maxRelative)
}

// alignUpTo aligns a read's candidates up to end, and brings its odds up to date.
func (m *Mapper) alignUpTo(r *read, end int) {
	fresh := r.candidates[r.aligned:end]
	r.aligned = end
	if changed := len(fresh) > 0 && m.alignBestFirst(r, fresh); changed || r.outdated || len(fresh) > 0 && m.lacksParts(r) {
		m.update(r)
	}
}

// alignBestFirst starts with the best supported candidate, as it sets the cutoff.
func (m *Mapper) alignBestFirst(r *read, fresh []extend.Candidate) bool {
	top := 0
	for i := range fresh {
		if fresh[i].Votes > fresh[top].Votes {
			top = i
		}
	}
	fresh[0], fresh[top] = fresh[top], fresh[0]
	b := newCutoff(noLimit, m.chanceScore(r))
	b.best, b.plainCosts, b.gapped = r.bestCost(), r.plainCosts, len(r.Parts) > 0 && r.Hits[r.Best].Cigar != nil
	changed := m.align(r, fresh, &b)
	r.plainCosts = b.plainCosts
	return changed
}

// align adds the hits of candidates that pass the cutoff, and reports whether there were any.
func (m *Mapper) align(r *read, candidates []extend.Candidate, b *cutoff) bool {
	known, before := len(r.Hits), m.extender.Work
	extensions := slices.Grow(m.extensions[:0], len(candidates))
	m.setLimits(b)
	for i := range candidates {
		if ahead := i + prefetchAhead; i%prefetchAhead == 0 && ahead < len(candidates) {
			m.prefetch(r, candidates[ahead:min(ahead+prefetchAhead, len(candidates))])
		}
		s := &extensions[:len(extensions)+1][len(extensions)]
		if c := &candidates[i]; m.extender.Ungapped(s, r.bases(), c, b.keep, b.gaps, !b.ofPart) {
			extensions = extensions[:len(extensions)+1]
			m.tighten(b, s, r)
		}
	}
	m.extensions, m.order = extensions, m.order[:0]
	for i := range extensions {
		if s := &extensions[i]; s.Bound() < s.Cost() && s.Bound() <= b.gaps && !m.isChance(s) {
			// The cost tells a long good stretch from a chance seed: a gap could seem to help both alike.
			m.order = append(m.order, uint64(4*s.Bound()+s.Cost())<<32|uint64(i))
		} else {
			m.keep(r, s, nil, b)
		}
	}
	if len(m.order) > 0 {
		m.alignWithGaps(r, b, before)
	}
	r.effort.left -= m.extender.Work - before
	if len(r.Hits) == known {
		return false
	}
	m.tidy(r)
	return true
}

// isChance reports whether an extension is a lone seed that matches hardly a base beyond either end.
func (m *Mapper) isChance(s *extend.Extension) bool {
	const overrun = 3 // bases
	return s.Votes < 2 && s.Aligned() <= m.Seed.RareLength+overrun && s.ClippedTwice()
}

// keep adds an extension, with the CIGAR that gaps gave it, as a hit if it passes the cutoff.
func (m *Mapper) keep(r *read, s *extend.Extension, cigar sam.Cigar, b *cutoff) {
	if s.Cost() <= b.keep && m.extender.LocalScore(s) >= b.minScore {
		hit := seq.Grow(&r.Hits)
		m.extender.Fill(hit, r.bases(), s, cigar)
		if m.Judge.Protocol.Whole && int(hit.Score) < b.minScore {
			// Its best stretch may be good, but it cannot be clipped to that.
			r.Hits = r.Hits[:len(r.Hits)-1]
			return
		}
		m.judge.Fit(&r.Read, hit)
		m.extender.Work++
	}
}

// alignWithGaps goes through the extensions in m.order, the most promising first, while the read's
// effort lasts; the work that counts against it began at the given figure.
func (m *Mapper) alignWithGaps(r *read, b *cutoff, before int) {
	if len(m.order) > 1 {
		m.limitIfSimple(r, b.best)
		m.spareKeys = sortKeys(m.order, m.spareKeys)
	}
	gapped := 0
	for n, key := range m.order {
		s, rival := &m.extensions[uint32(key)], b.gaps
		exhausted := gapped >= maxGapped || n > 0 && m.extender.Work-before >= r.effort.left
		if m.isListing() && s.Bound() <= b.best && !m.poor(r, b.best) {
			// It could be as good as the best.
			exhausted = false
		}
		var cigar sam.Cigar
		if !exhausted && s.Bound() <= rival && !r.explains(&s.Candidate) {
			// Beside a best hit with gaps, a rival gets the same search, or the gaps of one would pass for a lead.
			leads := s.Cost() <= b.best || b.gapped
			unpromising := !leads || s.Aligned() < m.Judge.Protocol.Worth(trustedRun) && s.Votes < 2
			m.extender.Probe(r.bases(), s, rival, unpromising)
			if s.Bound() < s.Cost() && s.Bound() <= rival {
				gapped++
				cigar = m.extender.Gapped(r.bases(), s, rival, leads)
				if s.Cost() <= b.best {
					b.best, b.gapped = s.Cost(), cigar != nil
				}
				m.setLimits(b)
			}
		}
		m.keep(r, s, cigar, b)
	}
}
