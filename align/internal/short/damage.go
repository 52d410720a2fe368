package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// forgivenDamage is the odds of damage from which it does not count in a hit's score. Two such bases
// at an end would otherwise be dearer than a gap.
const forgivenDamage = 0.03

const (
	// promising is the odds of being foreign under which a hit may be a relative of the read's place.
	promising = 1000
	// fewForeign is the share of reads without a hit after the first pass up to which searching them all in full adds little time.
	fewForeign = 0.2
)

// deaminations holds the damage that could have given a letter, and the base that it then was.
var deaminations = [256]struct {
	kind model.Deamination
	was  uint8
	// possible is 1 or 0, so that the loops over a read's letters need not branch.
	possible float32
}{'T': {model.CToT, seq.C, 1}, 'A': {model.GToA, seq.G, 1}}

// damageAt returns the odds that damage made base i of a read.
func (m *Mapper) damageAt(r *read, i int) float32 {
	d := &deaminations[r.Letters[i]]
	return float32(d.possible * m.judge.Library.Evidence.Damage[d.kind][model.SiteOf(i, r.Length, r.Second)])
}

// allowDamage prepares a read of an ancient library. Its seeds are priced by qualities that include the damage.
func (m *Mapper) allowDamage(r *read) {
	evidence := &m.judge.Library.Evidence
	m.reads.Detach(r.bases())
	r.soundness = slices.Grow(r.soundness[:0], r.Length)[:r.Length]
	for i, letter := range r.Letters {
		damage := m.damageAt(r, i)
		r.soundness[i] = model.QualityOf(float32(3*evidence.Odds[r.Qualities[i]]) + damage)
		if damage >= forgivenDamage {
			r.Allow(i, deaminations[letter].was)
		}
	}
	r.Ledger.Reset(r.bases(), r.soundness, &model.Literal)
}

// planSpellings plans the last two passes of a read that is respelt, and reports false for the others. Most reads
// without a likely hit are microbial, so only those that come close to one get the dearest seeds,
// unless the library has few.
func (m *Mapper) planSpellings(r *read, pass seed.Pass) bool {
	switch {
	case m.Judge.Protocol.Tiny && m.seeds.IsTiny(r.bases()):
		return m.planTiny(r, pass)
	case pass < seed.Reseed, pass == seed.Reseed && r.HasLikelyHit(), pass == seed.Dense && m.Seed.Insists():
		return false
	case pass == seed.Reseed, len(r.Parts) > 0 && r.Parts[0].Foreign < promising, m.judge.Library.Evidence.Foreign < fewForeign:
		m.seeds.PlanSpellings(&m.reads, r.bases(), &r.Ledger, m.baseOddsOf(r), pass == seed.Dense)
	}
	return true
}

// planTiny is planSpellings for a read that one error may leave without a seed. Its spellings come first,
// so that a survey sees its errors too.
func (m *Mapper) planTiny(r *read, pass seed.Pass) bool {
	switch {
	case pass == seed.FirstTiles:
		m.seeds.PlanWhole(&m.reads, r.bases(), &r.Ledger, m.baseOddsOf(r))
		return true
	case !r.Ledger.IsSpelt():
		// Some spelling is too frequent, and tiles can be sampled.
		return false
	}
	// Only a place with more errors is left to find.
	return r.bestCost() <= m.mismatchCost
}

// baseOddsOf returns what each base of a read may have been. The result is valid until the next call.
func (m *Mapper) baseOddsOf(r *read) []seed.BaseOdds {
	evidence := &m.judge.Library.Evidence
	m.baseOdds = m.baseOdds[:0]
	for i, letter := range r.Letters {
		odds := seq.Grow(&m.baseOdds)
		*odds = seed.BaseOdds{Error: evidence.Odds[r.Qualities[i]]}
		if evidence.Damage != nil {
			odds.Damage, odds.Was = m.damageAt(r, i), deaminations[letter].was
		}
	}
	return m.baseOdds
}

// tallyExposed counts the C and G of a read that have stayed as they were.
func tallyExposed(r *read, tally *model.DamageTally) {
	for i, letter := range r.Letters {
		switch site := model.SiteOf(i, r.Length, r.Second); letter {
		case 'C':
			tally.Exposed[model.CToT][site]++
		case 'G':
			tally.Exposed[model.GToA][site]++
		}
	}
}
