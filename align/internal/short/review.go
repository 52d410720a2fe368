package short

import "github.com/wavelign/wavelign/align/internal/seed"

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

// settled reports whether further passes could hardly change a part.
func (p *part) settled(pass seed.Pass) bool {
	// A tie that no unseen place can beat stays a tie. It still wants a fair sample of its copies.
	tied := p.ceiling <= 1 && p.rivals >= 1 && (p.relative < 1 || pass >= seed.Frequent)
	if pass < seed.Reseed && p.rivals < 1 {
		// Tiles that die on an error hide how large a family is, so a rival is no reason to stop yet.
		return negligible(p.unseen, 0, pass)
	}
	return tied || negligible(p.unseen, p.rivals, pass)
}

// onlyLacksParts reports whether all of a read's parts are settled, so that seeds are of use only between them.
func (m *Mapper) onlyLacksParts(r *read) bool {
	if r.mateSettles {
		return allSettled(r.parts[1:], seed.Reseed)
	}
	return r.hasLikelyHit() && allSettled(r.parts, seed.Reseed) && m.lacksParts(r)
}

func allSettled(parts []part, pass seed.Pass) bool {
	for i := range parts {
		if !parts[i].settled(pass) {
			return false
		}
	}
	return true
}

// canSearch reports whether a read may take part in the pass after the given one. Though rescues have
// spent its effort, a read without a hit goes on until one of its frequent seeds has been located.
func (m *Mapper) canSearch(r *read, pass seed.Pass) bool {
	return (r.effort.left > 0 || pass < seed.Frequent && len(r.hits) == 0) && pass < seed.Passes-1 && r.Length-r.Unknown >= m.text.MinSeedLength()
}

// isSettled reports whether further passes could hardly change the outcome of a read on its own.
func (m *Mapper) isSettled(r *read, pass seed.Pass) bool {
	return r.hasLikelyHit() && !m.lacksParts(r) && allSettled(r.parts, pass) && (r.parts[0].ceiling*m.apart < 1 || !r.ledger.HasPending())
}

// isAnchored reports whether a read is placed by its own seeds.
func (m *Mapper) isAnchored(r *read) bool {
	return r.hasLikelyHit() && r.parts[0].unseen < anchorOdds && !m.lacksParts(r)
}

// isPlaced reports whether a pair leaves no unseen place that could matter beside a read's hit j.
func (p *pairing) isPlaced(r *read, which, j int, pass seed.Pass) bool {
	own := p.massOf(r, which, j)
	unseen := p.elsewhere(r, which) / own
	return negligible(unseen, 0, pass) || negligible(unseen, p.rivalsOf(r, which, j)/own, pass)
}

// mayFitBetterApart reports whether an unseen place could fit a read so much better as to outweigh
// its pair. Even the true place shows the errors that the read's qualities promise.
func (m *Mapper) mayFitBetterApart(r *read, p *pairing) bool {
	if r.parts[0].ceiling*m.apart < p.best {
		return false
	}
	fit := &r.hits[r.best].Fit
	return (m.library.Evidence.Expected(r.qualities[fit.Start:fit.End])-fit.Errors).Likelihood()*m.apart >= p.best
}

// advance acts on what a pass has found: it rescues mates, chooses the reads for the next pass, and
// reports the fragment if there are none. It returns whether the fragment stays in flight.
func (m *Mapper) advance(f *fragment, pass seed.Pass) bool {
	a, b := &f.reads[0], &f.reads[1]
	if f.count == 1 {
		if a.searching = m.canSearch(a, pass) && !m.isSettled(a, pass); !a.searching {
			m.finishSingle(a, f.number)
		}
		return a.searching
	}
	if m.isSurePair(a, b) {
		m.finishSurePair(f)
		return false
	}
	return m.advancePair(f, pass)
}

// isSurePair is a short way to what advancePair finds for most pairs: that each read has one hit, and
// that all else together would not show in a mapping quality.
func (m *Mapper) isSurePair(a, b *read) bool {
	if len(a.hits) != 1 || len(b.hits) != 1 || m.leavesRoom(a) || m.leavesRoom(b) || m.MinScore > 0 || m.SkipPairing {
		return false
	}
	x, y := &a.parts[0], &b.parts[0]
	pair := m.library.Pairs.Penalty(&a.hits[0], &b.hits[0]).Likelihood()
	tandem := x.unseen
	if !a.hits[0].Scanned {
		tandem += y.unseen
	}
	unseen := float64(tandem*tandemShare) + float64((x.unseen+y.unseen)*m.apart) +
		float64(homologyShare*min(x.unseen*y.relative, y.unseen*x.relative))
	return unseen < tolerance[seed.FirstTiles]*pair && max(1, x.ceiling, y.ceiling)*m.apart < pair &&
		min(x.evidence, y.evidence) >= beyondDoubt
}

func (m *Mapper) advancePair(f *fragment, pass seed.Pass) bool {
	a, b, p := &f.reads[0], &f.reads[1], &m.pairing
	m.pairUp(f, p)
	if m.nextRescue(f, p).hit >= 0 {
		if pass == seed.FirstTiles || pass < seed.LastTiles && len(a.hits)+len(b.hits) > earlyRescueHits {
			// More tiles are cheaper, and may make the rescue needless.
			a.searching, b.searching = !m.isAnchored(a), !m.isAnchored(b)
			if a.searching || b.searching {
				return true
			}
		}
		if m.alignRest(f) {
			m.pairUp(f, p)
		}
		m.rescue(f, p, pass)
	}
	paired := m.isPair(f, p)
	m.review(f, p, 0, paired, pass)
	m.review(f, p, 1, paired, pass)
	if a.searching || b.searching {
		return true
	}
	if !paired && m.alignRest(f) {
		return m.advancePair(f, pass)
	}
	m.finishPair(f, p, paired)
	return false
}

// review decides whether one of a pair's reads takes the next pass, and with what effort.
func (m *Mapper) review(f *fragment, p *pairing, which int, paired bool, pass seed.Pass) {
	r, mate, chosen := &f.reads[which], &f.reads[which^1], int(p.chosen[which])
	if r.searching, r.mateSettles = m.canSearch(r, pass), false; !r.searching {
		return
	}
	placed := paired && p.isPlaced(r, which, chosen, pass)
	// A noisy read that was not found beside its well placed mate is far more often spoilt than elsewhere.
	spoilt := !paired && r.effort.noisy && m.isAnchored(mate) && mate.parts[0].rivals < anchorOdds
	if r.effort.modest = placed || spoilt; placed && !m.mayFitBetterApart(r, p) {
		r.searching = m.lacksParts(r) || !allSettled(r.parts[1:], pass)
		r.mateSettles = r.hits[chosen].Competes(&r.hits[r.best], r.Length)
	} else {
		r.searching = !m.isSettled(r, pass) || pass < seed.LastTiles && !p.isPlaced(r, which, r.best, pass)
	}
}
