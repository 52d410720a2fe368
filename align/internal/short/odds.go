package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// beyondDoubt is a margin over random sequence that no low complexity could use up in a read with one place.
const beyondDoubt = 240 * model.Phred

// reseededCopies bounds the copies that a read's tiles suggest, once it has been reseeded: the places
// located since then, in full or as samples, show the family better than a count does.
const reseededCopies = 0.6

// crowdedCopies stands in for the count of a seed that was left out: only in a large family do
// ambiguity codes make a seed fork so widely.
const crowdedCopies = 20

// part is a hit with the masses of all else that could explain its bases, as multiples of its own.
type part struct {
	hit int
	// rivals is the mass of the other hits, unseen that of the places that were not aligned, and
	// foreign that of the bases' coming from nowhere in the reference.
	rivals, unseen, foreign float64
	// relative is the mass of one unseen relative, given that it exists.
	relative float64
	// evidence is the penalty of leaving the hit's bases to the background.
	evidence model.Penalty
	// ceiling is the most mass that one unseen place can have.
	ceiling float64
}

// against returns the odds against the part's place.
func (p *part) against() float64 { return p.rivals + p.unseen + p.foreign }

// backgroundOf returns a read's background, which it works out once.
func (m *Mapper) backgroundOf(r *read) model.Background {
	if len(r.background) == 0 {
		r.background = r.background.Of(r.letters, r.qualities, &m.library.Evidence)
	}
	return r.background
}

func (m *Mapper) isPerfect(hit *extend.Hit) bool {
	return hit.Cost == 0 && !m.HasCodes && !m.isAncient()
}

// fit sets a hit's Fit.
func (m *Mapper) fit(r *read, hit *extend.Hit) {
	if m.isPerfect(hit) {
		hit.Fit = model.Fit{End: int32(r.Length)}
		return
	}
	var background model.Background
	if r.Length-int(hit.QueryEnd-hit.QueryStart) > model.ShortestRepeat {
		background = m.backgroundOf(r)
	}
	c := m.extender.Compare(&r.Read, hit, r.qualities, &m.library.Evidence)
	if m.isAncient() {
		hit.Fit = model.WholeFit(c.Differences, c.Start, c.End, int32(r.Length))
	} else {
		hit.Fit = model.FitOf(c.Differences, c.Start, c.End, int32(r.Length), background)
	}
	hit.Fit.Rest += model.Penalty(c.Codes) * model.Code
}

// compare lists a hit's differences, and marks in r.flaws the bases that it does not match.
func (m *Mapper) compare(r *read, hit *extend.Hit) []model.Difference {
	c := m.extender.Compare(&r.Read, hit, r.qualities, &m.library.Evidence)
	r.flaws = c.Flaws(r.flaws, &hit.Fit, r.Length)
	return c.Differences
}

// update weighs a read's hits and finds its parts, after its hits or its seeds have changed.
func (m *Mapper) update(r *read) {
	if r.parts, r.outdated = r.parts[:0], false; len(r.hits) == 0 {
		return
	}
	m.weigh(r)
	if m.leavesRoom(r) && m.alignParts(r) {
		m.weigh(r)
	}
	if m.polishContest(r) {
		m.weigh(r)
	}
	m.setPart(seq.Grow(&r.parts), r, r.best)
	m.addParts(r)
}

// weigh sets a read's best hit, its noise and its masses.
func (m *Mapper) weigh(r *read) {
	r.best, r.noise = 0, model.Quiet
	for i := 1; i < len(r.hits); i++ {
		if r.penalty(i) < r.penalty(r.best) {
			r.best = i
		}
	}
	if fit := &r.hits[r.best].Fit; fit.Differences > 2 && !m.isAncient() {
		r.noise = m.library.Evidence.Noise(int(fit.Differences), r.qualities[fit.Start:fit.End])
	}
	if r.masses = r.masses[:0]; len(r.hits) == 1 {
		r.masses = append(r.masses, 1)
		return
	}
	r.best = r.likeliest(func(int) bool { return true })
	for i := range r.hits {
		r.masses = append(r.masses, (r.penalty(i) - r.penalty(r.best)).Likelihood())
	}
}

func (r *read) penalty(i int) model.Penalty { return r.hits[i].Fit.Penalty(r.noise) }

// likeliest returns the best hit that allowed accepts, or -1. A hash of the read breaks ties.
func (r *read) likeliest(allowed func(i int) bool) int {
	chosen, lowest, hash := -1, model.Impossible, uint64(0)
	for i := range r.hits {
		penalty := r.penalty(i)
		if chosen >= 0 && penalty > lowest || !allowed(i) {
			continue
		}
		if chosen >= 0 && penalty == lowest {
			if hash == 0 {
				hash = r.Hash()
			}
			if r.hits[i].Lot(hash) < r.hits[chosen].Lot(hash) {
				continue
			}
		}
		chosen, lowest = i, penalty
	}
	return chosen
}

// evidence returns the penalty of leaving a read to the background, against one of its hits.
func (m *Mapper) evidence(r *read, i int) model.Penalty {
	random := model.Penalty(r.Length)*m.library.Evidence.RandomBase - r.penalty(i)
	if len(r.background) == 0 && random >= beyondDoubt {
		return random
	}
	return m.backgroundOf(r).Stretch(0, r.Length) - r.penalty(i)
}

// hasLikelyHit reports whether a read's best hit is likelier than its being foreign.
func (r *read) hasLikelyHit() bool { return len(r.parts) > 0 && r.parts[0].foreign < 1 }

// setPart weighs a hit against all else that could explain its bases.
func (m *Mapper) setPart(p *part, r *read, chosen int) {
	hit, own := &r.hits[chosen], r.penalty(chosen)
	start, end := int(hit.Fit.Start), int(hit.Fit.End)
	var flaws seq.Mask
	var differences []model.Difference
	if hit.Cost > 0 || m.isAncient() {
		differences = m.compare(r, hit)
		flaws = r.flaws
	}
	var seeds model.Seeds
	r.ledger.Seeds(&seeds, start, end, flaws, m.errorsAmong(flaws, differences))
	// A copy can share the hit's own errors, which may be cheaper than the usual one of their seeds.
	seeds.Floor = min(seeds.Floor, seeds.MatchedFloor+hit.Fit.Errors)
	floor := r.noise.Scale(seeds.Floor) + hit.Fit.Rest
	p.hit, p.rivals, p.evidence, p.ceiling = chosen, 0, m.evidence(r, chosen), (seeds.Floor - hit.Fit.Errors).Likelihood()
	p.foreign = (p.evidence + m.nowhere).Likelihood()

	unlocated := 0.0
	for i := range r.hits {
		other, penalty := &r.hits[i], r.penalty(i)
		if i != chosen {
			if !other.Competes(hit, r.Length) {
				continue
			}
			p.rivals += (penalty - own).Likelihood()
		}
		// A hit well under the floor lies in a complete seed too, so its like were all located.
		if other.Unlocated > 0 && penalty >= floor-model.RandomBase {
			unlocated += float64(float64(other.Unlocated) * (model.Unlocated(penalty, floor) - own).Likelihood())
		}
	}
	if seeds.Copies = r.ledger.Copies(start, end); r.ledger.Crowded {
		seeds.Copies = max(seeds.Copies, crowdedCopies)
	} else if r.reseeded {
		seeds.Copies = min(seeds.Copies, reseededCopies)
	}
	all, one := m.library.Evidence.Unreached(&hit.Fit, differences, &seeds, r.noise)
	p.unseen, p.relative = all+unlocated, min((floor-own).Likelihood(), one+unlocated)
}
