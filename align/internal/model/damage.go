package model

// In ancient DNA, cytosine has turned to uracil, mostly where the ends of a molecule were single-stranded
// (Briggs et al. 2007). A read thus has T for C, or A for G if the other strand was copied. Which end
// shows which depends on how the library was made, so all four are learnt, for each mate.

// Deamination is one of the two changes.
type Deamination uint8

// The changes, as the read shows them.
const (
	CToT Deamination = iota
	GToA
)

const (
	// damageReach is the distance from an end, in bases, up to which each position has a rate of its own.
	damageReach = 12
	// A site is one of those positions at either end, or anywhere between them.
	interior    = damageReach
	damageSites = 2*damageReach + 1

	// Before any read is seen, the rate is priorInteriorDamage plus, at every end, priorEndDamage that
	// shrinks by priorDamageDecay with each base. That weighs as much as priorDamageBases at each site.
	priorInteriorDamage, priorEndDamage, priorDamageDecay = 0.01, 0.2, 0.6
	priorDamageBases                                      = 5
)

// Site tells apart the places in a pair of reads that have their own rates of damage.
type Site uint8

// SiteOf returns the site of base i of a read.
func SiteOf(i, length int, secondMate bool) Site {
	site := interior
	if back := length - 1 - i; i < damageReach && i <= back {
		site = i
	} else if back < damageReach {
		site = damageSites - 1 - back
	}
	if secondMate {
		site += damageSites
	}
	return Site(site)
}

// DamageTally counts, in reads with one clear place, the bases that could have changed and those that have.
type DamageTally struct{ Exposed, Changed [2][2 * damageSites]float32 }

// Damage holds the chance that a base is read as changed. That is also the likelihood of such a mismatch
// against a match, as an unchanged base counts alike at every place that it matches.
type Damage [2][2 * damageSites]float32

// Damage returns what the tally says of the library.
func (t *DamageTally) Damage() *Damage {
	var rates Damage
	for kind := range rates {
		for middle := interior; middle < 2*damageSites; middle += damageSites {
			t.fitEnd(&rates, kind, middle, -1)
			t.fitEnd(&rates, kind, middle, 1)
		}
	}
	return &rates
}

// fitEnd sets the rates from a read's interior to one of its ends. They can only rise on the way, so
// neighbours that say otherwise are pooled, which evens out the noise of their few counts.
func (t *DamageTally) fitEnd(rates *Damage, kind, middle, step int) {
	type pool struct {
		changed, exposed float64
		first            int
	}
	var priors [damageReach + 1]float64
	for i, prior := damageReach, priorEndDamage; i > 0; i, prior = i-1, prior*priorDamageDecay {
		priors[i] = float64(prior)
	}
	pools := make([]pool, 0, damageReach+1)
	for i, prior := range priors {
		site := middle + step*i
		p := pool{float64(t.Changed[kind][site]) + float64(priorDamageBases*(prior+priorInteriorDamage)), float64(t.Exposed[kind][site]) + priorDamageBases, i}
		for len(pools) > 0 {
			inner := pools[len(pools)-1]
			if p.changed/p.exposed >= inner.changed/inner.exposed {
				break
			}
			p, pools = pool{p.changed + inner.changed, p.exposed + inner.exposed, inner.first}, pools[:len(pools)-1]
		}
		pools = append(pools, p)
		for j := p.first; j <= i; j++ {
			rates[kind][middle+step*j] = float32(p.changed / p.exposed)
		}
	}
}

// Deaminated returns the penalty of a mismatch that damage explains as well as an error does.
func (e *Evidence) Deaminated(kind Deamination, site Site, quality byte) Penalty {
	return PenaltyOf(float64(max(e.Damage[kind][site], e.Odds[quality])))
}

// Literal is the Evidence that takes the qualities from QualityOf at their word. Only its Odds are set.
var Literal = func() (e Evidence) {
	for q := int(firstLetter); q < len(e.Odds); q++ {
		e.Odds[q] = float32(claimedRate(q) / 3)
	}
	return e
}()

// QualityOf returns the quality of a base that has these odds of being any other.
func QualityOf(odds float32) byte {
	const best = 93
	return firstLetter + byte(max(0, min(best, (PenaltyOf(float64(odds))+Phred/2)/Phred)))
}
