package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// choose sets the parts that a fragment's reads are reported with: at the places of the chosen pair if
// paired, or else each at its own best. m.pair must be that of the fragment, if it is one.
func (m *Mapper) choose(f *fragment, paired bool) {
	var chosen [2]int
	var odds [2]judge.Odds
	weighsMates := f.count == 2 && !m.SkipPairing
	for i := range f.count {
		chosen[i] = int(m.pair.Chosen[i])
		if !paired {
			chosen[i] = m.judge.Primary(&f.reads[i].Read)
		}
		if chosen[i] >= 0 && weighsMates {
			odds[i] = m.judge.OddsInPair(&m.pair, i, chosen[i], paired)
		}
	}
	for i := range f.count {
		r := &f.reads[i]
		m.makePrimary(r, chosen[i])
		if chosen[i] >= 0 && weighsMates {
			r.Parts[0].Odds = odds[i]
			r.PreferSurerPart()
			paired = paired && r.Parts[0].Hit == chosen[i]
		}
	}
	if weighsMates {
		m.judge.WeighAbsentPair(&f.reads[0].Read, &f.reads[1].Read, paired)
		return
	}
	for i := range f.count {
		m.judge.WeighAbsent(&f.reads[i].Read)
	}
}

// chooseSurePair is choose for a pair that isSurePair.
func (m *Mapper) chooseSurePair(f *fragment) {
	for i := range f.reads {
		r := &f.reads[i]
		m.extender.Polish(r.bases(), &r.Hits[0])
		r.Parts[0].Unseen = 0
	}
}

// makePrimary makes a hit the first of a read's parts, or leaves it none if the hit is -1.
func (m *Mapper) makePrimary(r *read, chosen int) {
	if chosen < 0 {
		r.Parts = r.Parts[:0]
		return
	}
	hit := &r.Hits[chosen]
	start, end := hit.QueryStart, hit.QueryEnd
	// Its fit stays that of the search, which treated all rivals alike.
	m.extender.Polish(r.bases(), hit)
	if chosen != r.Parts[0].Hit {
		m.judge.Lead(&r.Read, chosen)
	} else if hit.QueryStart != start || hit.QueryEnd != end {
		m.judge.FindFurtherParts(&r.Read)
	}
}

// finish reports a fragment whose parts on the primary assembly have been chosen.
func (m *Mapper) finish(f *fragment) {
	outcomes := m.outcomes[:f.count]
	m.rivals, m.kept = m.rivals[:0], m.kept[:0]
	hasAlt := false
	for i := range outcomes {
		r, out := &f.reads[i&1], &outcomes[i]
		out.Read, out.Parts = r.bases(), out.Parts[:0]
		m.addParts(out, r, ref.Assembly)
		hasAlt = hasAlt || len(r.onAlt) > 0
	}
	if hasAlt {
		m.weighAlt(f, outcomes)
	}
	for i := range outcomes {
		m.listRivals(&outcomes[i], &f.reads[i&1])
	}
	if m.isListing() {
		m.list(f, outcomes)
	}
	m.report(f.number, outcomes)
}

// addParts adds to an outcome the read's parts of one class.
func (m *Mapper) addParts(out *judge.Outcome, r *read, class ref.Class) {
	for i := range r.Parts {
		part := &r.Parts[i]
		hit := &r.Hits[part.Hit]
		if hit.Class != class {
			continue
		}
		m.extender.Polish(r.bases(), hit)
		if out.Admits(hit) {
			place := seq.Grow(&out.Parts)
			place.Hit, place.MapQ, place.RivalScore, place.Rivals = hit, part.MapQ(), 0, nil
		}
	}
}

// weighAlt aligns a fragment's candidates on ALT contigs, and adds the parts that win there against all
// other hits. Those candidates have waited, as they have no say on the primary assembly.
func (m *Mapper) weighAlt(f *fragment, outcomes []judge.Outcome) {
	for i := range outcomes {
		r := &f.reads[i&1]
		// New hits will move those that the parts point to.
		for n := range outcomes[i].Parts {
			part := &outcomes[i].Parts[n]
			m.kept = append(m.kept, *part.Hit)
			part.Hit = &m.kept[len(m.kept)-1]
		}
		r.candidates = append(r.candidates, r.onAlt...)
		r.effort.left, r.outdated = max(r.effort.left, m.fullEffort()), true
	}
	m.alignRest(f)
	paired := false
	if f.count == 2 {
		m.weighPair(f)
		m.rescue(f, seed.Dense)
		paired = m.isPair()
	}
	m.choose(f, paired)
	for i := range outcomes {
		m.addParts(&outcomes[i], &f.reads[i&1], ref.Alt)
	}
}

// listRivals gives each part of an outcome its rivals among the read's hits.
func (m *Mapper) listRivals(out *judge.Outcome, r *read) {
	if len(r.Hits) == 1 {
		return
	}
	lowest := max(m.Judge.MinScore, m.chanceScore(r))
	for n := range out.Parts {
		part, first := &out.Parts[n], len(m.rivals)
		for i := range r.Hits {
			if hit := &r.Hits[i]; r.isRival(hit, part.Hit) {
				if hit.Class <= part.Hit.Class {
					part.RivalScore = max(part.RivalScore, int(hit.Score))
				}
				if int(hit.Score) >= lowest || m.isListing() && hit.Score >= part.Hit.Score {
					m.rivals = append(m.rivals, hit)
				}
			}
		}
		part.Rivals = m.rivals[first:len(m.rivals):len(m.rivals)]
	}
}

func (r *read) isRival(hit, of *extend.Hit) bool {
	return hit.Competes(of, r.Length) && !r.sameLocus(hit, of)
}
