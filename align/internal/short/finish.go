package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// primaryOf returns the likeliest hit that may be reported without a mate, or -1.
func (m *Mapper) primaryOf(r *read) int {
	if len(r.hits) > 0 && m.standsAlone(r, r.best) {
		return r.best
	}
	return r.likeliest(func(i int) bool { return m.standsAlone(r, i) })
}

// makePrimary makes a hit the first of a read's parts, or leaves it none if the hit is -1.
func (m *Mapper) makePrimary(r *read, hit int) {
	if hit < 0 {
		r.parts = r.parts[:0]
		return
	}
	start, end := r.hits[hit].QueryStart, r.hits[hit].QueryEnd
	m.polish(r, &r.hits[hit])
	// The odds stay those of the search, which treated all rivals alike.
	grew := r.hits[hit].QueryStart != start || r.hits[hit].QueryEnd != end
	if hit != r.parts[0].hit {
		m.setPart(&r.parts[0], r, hit)
	} else if !grew {
		return
	}
	r.parts = r.parts[:1]
	m.addParts(r)
}

func (m *Mapper) polish(r *read, hit *extend.Hit) {
	if hit.Polished {
		return
	}
	if m.extender.Polish(&r.Read, hit); m.isAncient() {
		m.extender.Unclip(&r.Read, hit)
	}
	hit.Polished = true
}

func (m *Mapper) finishSingle(r *read, number int) {
	m.makePrimary(r, m.primaryOf(r))
	m.describe(r, false)
	m.report(number, &r.Read, &m.outcome)
}

// finishPair reports a fragment's reads at the places of the chosen pair, or else each at its own best.
func (m *Mapper) finishPair(f *fragment, p *pairing, paired bool) {
	var chosen [2]int
	var odds [2]part
	for i := range 2 {
		r := &f.reads[i]
		if chosen[i] = int(p.chosen[i]); !paired {
			chosen[i] = m.primaryOf(r)
		}
		if chosen[i] >= 0 && !m.SkipPairing {
			odds[i] = m.oddsInPair(f, p, i, chosen[i], paired)
		}
	}
	for i := range 2 {
		r := &f.reads[i]
		if m.makePrimary(r, chosen[i]); chosen[i] >= 0 && !m.SkipPairing {
			r.parts[0] = odds[i]
			r.preferSurerPart()
		}
	}
	m.reportPair(f)
}

func (m *Mapper) finishSurePair(f *fragment) {
	for i := range f.reads {
		r := &f.reads[i]
		m.polish(r, &r.hits[0])
		r.parts[0].unseen = 0
	}
	m.reportPair(f)
}

func (m *Mapper) reportPair(f *fragment) {
	a, b := &f.reads[0], &f.reads[1]
	proper := len(a.parts) > 0 && len(b.parts) > 0 && !m.SkipPairing &&
		m.library.Pairs.Proper(&a.hits[a.parts[0].hit], &b.hits[b.parts[0].hit])
	for i := range 2 {
		r := &f.reads[i]
		m.describe(r, proper)
		m.report(f.number+i, &r.Read, &m.outcome)
	}
}

// oddsInPair weighs hit j of one of a pair's reads, over all the places of its mate.
func (m *Mapper) oddsInPair(f *fragment, p *pairing, which, j int, paired bool) part {
	r := &f.reads[which]
	own := p.massOf(r, which, j)
	if own == 0 {
		return part{hit: j, rivals: 1}
	}
	odds := part{hit: j, rivals: p.rivalsOf(r, which, j) / own, unseen: p.elsewhere(r, which) / own}
	if odds.foreign = (m.evidence(r, j) + m.nowhere).Likelihood(); paired {
		odds.foreign = m.foreign(f, p) + p.nowhere(&f.reads[which^1], which)/own
	}
	return odds
}

// preferSurerPart puts first a part that both scores more and is surer than the one that pairs.
func (r *read) preferSurerPart() {
	for i := range r.parts[1:] {
		first, other := &r.parts[0], &r.parts[i+1]
		if r.hits[other.hit].Score > r.hits[first.hit].Score && model.Quality(other.against()) > model.Quality(first.against()) {
			*first, *other = *other, *first
		}
	}
}

// describe fills the outcome with a read's parts and their rivals.
func (m *Mapper) describe(r *read, proper bool) {
	out := &m.outcome
	out.Reset()
	out.Proper, m.rivals = proper, m.rivals[:0]
	for n := range r.parts {
		p := &r.parts[n]
		own := &r.hits[p.hit]
		if n > 0 {
			m.polish(r, own)
			if slices.ContainsFunc(out.Parts, func(p extend.Part) bool { return p.Hit.Competes(own, r.Length) }) {
				continue
			}
		}
		found := seq.Grow(&out.Parts)
		found.Hit, found.MapQ, found.RivalScore, found.Rivals = own, model.Quality(p.against()+r.doubt), 0, nil
		if len(r.hits) == 1 {
			break
		}
		first := len(m.rivals)
		for i := range r.hits {
			if hit := &r.hits[i]; i != p.hit && hit.Competes(own, r.Length) && !r.sameLocus(hit, own) {
				found.RivalScore = max(found.RivalScore, int(hit.Score))
				if int(hit.Score) >= max(m.MinScore, m.chanceScore(r)) {
					m.rivals = append(m.rivals, hit)
				}
			}
		}
		// Listing every rival of a proper pair would only repeat what the mate has ruled out.
		if !m.AllRivals || !proper {
			found.Rivals = extend.CloseRivals(slices.Clip(m.rivals[first:]), own, m.RivalShare, m.MaxRivals, m.AllRivals)
		}
	}
}
