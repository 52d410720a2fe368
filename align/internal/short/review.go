package short

import (
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/seed"
)

// tolerance gives the odds of an unseen place that are not worth the pass after a given one. The
// first of them would not show in a mapping quality; the last passes cost the most.
var tolerance = [seed.Passes]float64{1e-6, 1e-6, 1e-5, 1e-4, 1e-3, 0}

// rivalShare is how much unseen mass may be left for each unit of seen rivals: it costs under one
// point of mapping quality.
const rivalShare = 0.1

// anchorOdds is the most unseen mass of a read that waits while its mate gets more seeds.
const anchorOdds = 1e-4

// negligible reports whether the odds of an unseen place could change neither the choice nor, by
// much, the quality that the odds of the seen rivals give.
func negligible(unseen, rivals float64, pass seed.Pass) bool {
	return unseen <= max(tolerance[pass], rivalShare*min(rivals, 1))
}

// isSettled reports whether further passes could hardly change a part.
func isSettled(p *judge.Part, pass seed.Pass) bool {
	// A tie that no unseen place can beat stays a tie. It still wants a fair sample of its copies.
	tied := p.Ceiling <= 1 && p.Rivals >= 1 && (p.Relative < 1 || pass >= seed.Frequent)
	if pass < seed.Reseed && p.Rivals < 1 {
		// Tiles that die on an error hide how large a family is, so a rival is no reason to stop yet.
		return negligible(p.Unseen, 0, pass)
	}
	return tied || negligible(p.Unseen, p.Rivals, pass)
}

// onlyLacksParts reports whether all of a read's parts are settled, so that seeds are of use only between them.
func (m *Mapper) onlyLacksParts(r *read) bool {
	if r.mateSettles {
		return allSettled(r.Parts[1:], seed.Reseed)
	}
	return r.HasLikelyHit() && allSettled(r.Parts, seed.Reseed) && m.lacksParts(r)
}

func allSettled(parts []judge.Part, pass seed.Pass) bool {
	for i := range parts {
		if !isSettled(&parts[i], pass) {
			return false
		}
	}
	return true
}

// canSearch reports whether a read may take part in the pass after the given one. Though rescues have
// spent its effort, a read without a hit goes on until one of its frequent seeds has been located.
func (m *Mapper) canSearch(r *read, pass seed.Pass) bool {
	return (r.effort.left > 0 || pass < seed.Frequent && len(r.Hits) == 0) && pass < seed.Passes-1 && r.Length-r.Unknown >= m.text.MinSeedLength()
}

// isDone reports whether further passes could hardly change the outcome of a read on its own.
func (m *Mapper) isDone(r *read, pass seed.Pass) bool {
	return r.HasLikelyHit() && !m.lacksParts(r) && allSettled(r.Parts, pass) && (r.Parts[0].Ceiling*m.judge.Apart < 1 || !r.Ledger.HasPending())
}

// isAnchored reports whether a read is placed by its own seeds.
func (m *Mapper) isAnchored(r *read) bool {
	return r.HasLikelyHit() && r.Parts[0].Unseen < anchorOdds && !m.lacksParts(r)
}

// isPlaced reports whether m.pair leaves no unseen place that could matter beside hit j of one of its reads.
func (m *Mapper) isPlaced(which, j int, pass seed.Pass) bool {
	unseen := m.pair.Unseen(which, j)
	return negligible(unseen, 0, pass) || negligible(unseen, m.pair.Rivals(which, j), pass)
}

func (m *Mapper) weighPair(f *fragment) {
	m.judge.WeighPair(&m.pair, &f.reads[0].Read, &f.reads[1].Read)
}

// isPair reports whether the reads of m.pair are to be placed together.
func (m *Mapper) isPair() bool { return !m.SkipPairing && m.judge.IsPair(&m.pair) }

func (m *Mapper) isSurePair(a, b *read) bool {
	return !m.SkipPairing && m.judge.IsSure(&a.Read, &b.Read, tolerance[seed.FirstTiles]) && !m.leavesRoom(a) && !m.leavesRoom(b)
}

// advance acts on what a pass has found: it rescues mates, chooses the reads for the next pass, and
// reports the fragment if there are none. It returns whether the fragment stays in flight.
func (m *Mapper) advance(f *fragment, pass seed.Pass) bool {
	switch a, b := &f.reads[0], &f.reads[1]; {
	case f.count == 1:
		a.searching = m.canSearch(a, pass) && !m.isDone(a, pass)
		if a.searching || m.isListing() && m.goesOn(f, nil, nil) {
			return true
		}
		m.choose(f, false)
	case m.isSurePair(a, b):
		if m.isListing() && m.goesOn(f, &a.Hits[0], &b.Hits[0]) {
			return true
		}
		m.chooseSurePair(f)
	case m.advancePair(f, pass):
		return true
	}
	m.finish(f)
	return false
}

// advancePair reports whether either read of a pair takes the next pass. If not, it has chosen their parts.
func (m *Mapper) advancePair(f *fragment, pass seed.Pass) bool {
	a, b := &f.reads[0], &f.reads[1]
	m.weighPair(f)
	if m.nextRescue(f).hit >= 0 {
		if pass == seed.FirstTiles || pass < seed.LastTiles && len(a.Hits)+len(b.Hits) > earlyRescueHits {
			// More tiles are cheaper, and may make the rescue needless.
			a.searching, b.searching = !m.isAnchored(a), !m.isAnchored(b)
			if a.searching || b.searching {
				return true
			}
		}
		if m.alignRest(f) {
			m.weighPair(f)
		}
		m.rescue(f, pass)
	}
	paired := m.isPair()
	m.review(f, 0, paired, pass)
	m.review(f, 1, paired, pass)
	if a.searching || b.searching {
		return true
	}
	if !paired && m.alignRest(f) || paired && m.lendMates(f) {
		return m.advancePair(f, pass)
	}
	if m.isListing() && m.pairGoesOn(f, paired) {
		return true
	}
	m.choose(f, paired)
	return false
}

// review decides whether one of a pair's reads takes the next pass, and with what effort.
func (m *Mapper) review(f *fragment, which int, paired bool, pass seed.Pass) {
	r, mate, chosen := &f.reads[which], &f.reads[which^1], int(m.pair.Chosen[which])
	r.searching, r.mateSettles = m.canSearch(r, pass), false
	if !r.searching {
		return
	}
	placed := paired && m.isPlaced(which, chosen, pass)
	// A noisy read that was not found beside its well placed mate is far more often too poor to align than elsewhere.
	tooPoor := !paired && r.effort.noisy && m.isAnchored(mate) && mate.Parts[0].Rivals < anchorOdds
	r.effort.locatesFew = placed || tooPoor
	if placed && !m.judge.MayFitBetterApart(&m.pair, &r.Read) {
		r.searching = m.lacksParts(r) || !allSettled(r.Parts[1:], pass)
		r.mateSettles = r.Hits[chosen].Competes(&r.Hits[r.Best], r.Length)
	} else {
		r.searching = !m.isDone(r, pass) || pass < seed.LastTiles && !m.isPlaced(which, r.Best, pass)
	}
}
