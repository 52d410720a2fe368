package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/mapq"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// Phred-scaled odds that were fitted on simulated reads; benchmarks report the calibration.
const (
	// coincidencePhred is how unlikely it is that a seed matches a wrong place and not the true one,
	// and cutShortPhred the same when the read's search was cut short.
	coincidencePhred = 22
	cutShortPhred    = 13
	// slackPhred is added for each of up to two mismatches by which any unseen place is worse. A read
	// without a mate to vouch for it does not get that on the word of one seed.
	slackPhred = 8
	// doubtPhred is taken off, up to maxDoubtPhred, for each mismatch by which an unseen place could
	// be better, beyond an allowance that is lower for a read with familySize candidates.
	doubtPhred, maxDoubtPhred      = 3, 30
	loneAllowance, familyAllowance = 4, 1
	familySize                     = 10
	// lonePhred favours the rivals of a read that no mate vouches for: they stand for others like
	// them that were not seen.
	lonePhred = 1.5
	// unsupportedPhred is the trust in a hit that no complete seed supports, if no seed was left out.
	unsupportedPhred = 10
	// chancePhred is how much less likely each match beyond the chance length makes a chance hit.
	chancePhred = 3
	// usualMismatchPhred prices the Unpaired cost.
	usualMismatchPhred = 24
)

// finish chooses a fragment's places and reports them.
func (m *Mapper) finish(f *fragment) {
	for i := range f.count {
		if r := &f.reads[i]; len(r.hits) > 0 && m.isClipped(r) {
			m.findParts(r)
		}
	}
	if totals := m.weigh(f); f.count == 2 && m.finishPair(f, totals) {
		return
	}
	var chosen [2]int
	for i := range f.count {
		chosen[i] = m.cheapest(&f.reads[i], func(*extend.Hit) bool { return true })
	}
	proper := false
	if f.count == 2 && chosen[0] >= 0 && chosen[1] >= 0 && !m.SkipPairing {
		_, proper = m.model.Penalty(&f.reads[0].hits[chosen[0]], &f.reads[1].hits[chosen[1]])
	}
	for i := range f.count {
		r := &f.reads[i]
		m.outcome.Reset()
		if chosen[i] >= 0 {
			m.masses[i][chosen[i]] *= mapq.Weight(lonePhred)
			m.describe(r, chosen[i], m.masses[i], m.trust(r, &r.hits[chosen[i]], false)-m.doubt(r))
		}
		m.outcome.Proper = proper
		m.report(f.number+i, &r.Read, &m.outcome)
	}
}

// phredPerCost returns how much less likely each point of cost makes a place, going by the
// errors that the fragment's best hits show.
func (m *Mapper) phredPerCost(f *fragment) float64 {
	aligned, lost, rivals := 0, 0, false
	for i := range f.count {
		if r := &f.reads[i&1]; len(r.hits) > 0 {
			best := &r.hits[r.best]
			length := int(best.QueryEnd - best.QueryStart)
			aligned, lost, rivals = aligned+length, lost+m.Extend.Match*length-int(best.Score), rivals || len(r.hits) > 1
		}
	}
	if !rivals {
		return 0
	}
	return mapq.MismatchPhred(float64(lost)/float64(m.mismatchCost), aligned) / float64(m.mismatchCost)
}

// weigh sets m.masses to the likelihood of each hit against its read's best, and returns their sums.
func (m *Mapper) weigh(f *fragment) (totals [2]float64) {
	scale := m.phredPerCost(f)
	for i := range f.count {
		r, masses := &f.reads[i&1], m.masses[i&1][:0]
		for j := range r.hits {
			weight := mapq.Weight(scale * float64(int(r.hits[j].Cost)-r.bestCost()))
			masses, totals[i&1] = append(masses, weight), totals[i&1]+weight
		}
		m.masses[i&1] = masses
	}
	return totals
}

// cheapest returns the best hit that may be reported and that allowed accepts, or -1.
func (m *Mapper) cheapest(r *read, allowed func(*extend.Hit) bool) int {
	chosen, hash := -1, uint64(0)
	for i := range r.hits {
		hit := &r.hits[i]
		if int(hit.Score) < r.minScore || chosen >= 0 && hit.Cost > r.hits[chosen].Cost || !allowed(hit) {
			continue
		}
		if chosen >= 0 && hit.Cost == r.hits[chosen].Cost {
			if hash == 0 {
				hash = r.Hash()
			}
			if hit.Lot(hash) < r.hits[chosen].Lot(hash) {
				continue
			}
		}
		chosen = i
	}
	return chosen
}

// trust returns how unlikely it is, phred-scaled, that a hit's bases belong to no place that was seen.
func (m *Mapper) trust(r *read, hit *extend.Hit, vouched bool) float64 {
	chance := chancePhred * float64(r.evidence(hit)/m.Extend.Match-m.ChanceLength)
	var support int
	if best := &r.hits[r.best]; hit.Cost != best.Cost || hit != best && !hit.Competes(best, r.Length) {
		support = m.supportOf(r, hit)
	} else if support = m.slack(r); support < ampleSupport {
		support = m.support(r)
	}
	switch {
	case support == 0 && (r.credit < 0 || r.ledger.Incomplete()):
		return 0
	case support == 0:
		return min(chance, unsupportedPhred)
	case support < ampleSupport && (r.credit < 0 || r.ledger.Crowded):
		return min(chance, cutShortPhred*float64(support))
	}
	slack := max(0, min(2, m.slack(r)))
	if !vouched && support == 1 {
		slack = 0
	}
	return min(chance, float64(coincidencePhred*support+slackPhred*slack))
}

// doubt returns what to take off the trust in a read that no mate vouches for. A thinly supported
// hit with more mismatches than its seeds account for may be a mere relative of the true place,
// above all in a family of repeats.
func (m *Mapper) doubt(r *read) float64 {
	excess := -m.slack(r) - loneAllowance
	if len(r.candidates) >= familySize {
		excess = -m.slack(r) - familyAllowance
	}
	if excess <= 0 || m.support(r) >= ampleSupport {
		return 0
	}
	return float64(min(maxDoubtPhred, doubtPhred*excess))
}

// finishPair reports a fragment as a proper pair, if that is its likeliest placement.
// totals holds the sums of m.masses.
func (m *Mapper) finishPair(f *fragment, totals [2]float64) bool {
	a, b := &f.reads[0], &f.reads[1]
	m.pairs = m.model.Match(m.pairs[:0], a.hits, b.hits, b.Length)
	if len(m.pairs) == 0 || m.SkipPairing {
		return false
	}
	apart := mapq.Weight(usualMismatchPhred * float64(m.Unpaired) / float64(m.mismatchCost))
	var chosen [2]int32
	best, bestLot, hash := 0.0, uint64(0), uint64(0)
	if len(m.pairs) > 1 {
		hash = seq.Mix(a.Hash()) ^ b.Hash()
	}
	for i := range m.pairs {
		p := &m.pairs[i]
		first, second := &a.hits[p.Hits[0]], &b.hits[p.Hits[1]]
		// From here on Penalty holds the pair's weight.
		p.Penalty = m.masses[0][p.Hits[0]] * m.masses[1][p.Hits[1]] * mapq.Weight(p.Penalty)
		if p.Penalty < best || int(first.Score) < a.minScore && int(second.Score) < b.minScore {
			continue
		}
		if drawn := second.Lot(first.Lot(hash)); p.Penalty > best || drawn > bestLot {
			chosen, best, bestLot = p.Hits, p.Penalty, drawn
		}
	}
	if best < apart || best == 0 {
		return false
	}
	trusts := [2]float64{m.trust(a, &a.hits[chosen[0]], true), m.trust(b, &b.hits[chosen[1]], true)}
	for i := range 2 {
		masses, unseenMate := m.masses[i], 0.0
		if f.cutShort {
			// A hit whose window was never scanned may have a mate as good as the chosen one's.
			unseenMate = best / masses[chosen[i]] * mapq.Weight(trusts[i^1])
		}
		for j := range masses {
			mate := apart * totals[i^1]
			if j != int(chosen[i]) && !f.reads[i].hits[j].Searched {
				mate += unseenMate
			}
			masses[j] *= mate
		}
		for _, p := range m.pairs {
			masses[p.Hits[i]] += p.Penalty
		}
		trust := trusts[i]
		if !f.cutShort {
			trust += max(0, trusts[i^1])
		}
		m.outcome.Reset()
		m.describe(&f.reads[i], int(chosen[i]), m.masses[i], trust)
		m.outcome.Proper = true
		m.report(f.number+i, &f.reads[i].Read, &m.outcome)
	}
	return true
}

// describe fills the outcome with a read's primary hit, its other parts and its rivals.
func (m *Mapper) describe(r *read, primary int, masses []float64, trust float64) {
	out := &m.outcome
	out.Parts = append(out.Parts, r.part(primary, masses, trust))
	if len(r.hits) == 1 {
		return
	}
	isNew := func(hit *extend.Hit) bool {
		return !slices.ContainsFunc(out.Parts, func(p extend.Part) bool { return p.Hit.Competes(hit, r.Length) })
	}
	for next := m.cheapest(r, isNew); next >= 0; next = m.cheapest(r, isNew) {
		out.Parts = append(out.Parts, r.part(next, masses, m.trust(r, &r.hits[next], false)))
	}
	for i := range r.hits {
		hit := &r.hits[i]
		if i != primary && int(hit.Score) >= r.minScore && hit.Competes(&r.hits[primary], r.Length) {
			out.Rivals = append(out.Rivals, hit)
		}
	}
	out.TrimRivals(m.MaxRivals, m.AllRivals)
}

// part weighs a hit against those that explain the same bases.
func (r *read) part(chosen int, masses []float64, trust float64) extend.Part {
	part, rivals := extend.Part{Hit: &r.hits[chosen]}, 0.0
	for i := range r.hits {
		if hit := &r.hits[i]; i != chosen && hit.Competes(part.Hit, r.Length) {
			rivals += masses[i]
			part.RivalScore = max(part.RivalScore, int(hit.Score))
		}
	}
	if rivals > 0 {
		rivals /= masses[chosen]
	}
	part.MapQ = mapq.Quality(rivals + mapq.Weight(trust))
	return part
}
