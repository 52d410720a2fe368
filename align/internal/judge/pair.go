package judge

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/seq"
)

const (
	// scoredMismatch is the penalty that the score of a mismatch stands for, which prices Unpaired.
	// Its default then comes to one pair in a hundred lying apart, anywhere in a human genome.
	scoredMismatch = 24 * model.Phred
	maxApart       = 300 * model.Phred
	// lostMates is the share of mates that are too poor to align, or not from the reference.
	lostMates = 0.02
	// HomologyShare is the share of a place's relatives that go on as far as the mate.
	HomologyShare = 0.4
	// tandemShare is the share of a place's relatives that lie within one insert of it.
	tandemShare = 0.005
)

// Pair weighs the ways to place both reads of a fragment. Its masses are multiples of that of
// both best hits at the commonest distance. Its arrays have an element for each read.
type Pair struct {
	reads [2]*Read
	// Ways lists the hits that may be of one fragment.
	Ways []pair.Pair
	pairMasses
}

type pairMasses struct {
	// Best is the mass of the likeliest way, whose hits are Chosen, or zero if there is none.
	Best   float64
	Chosen [2]int32
	// Contested is the mass of the ways that give a read another hit than the chosen, for the read with less of it.
	Contested float64
	// alone is the mass of a read's lying anywhere but beside a given hit of its mate.
	alone [2]float64
	// lost is the share of that in which the read aligns nowhere, and escaped the mass of its lying
	// beside a given place of its mate although no seed led there.
	lost, escaped [2]float64
	// relative and unseen are a read's masses of those names, or zero if it has no likely hit.
	relative, unseen [2]float64
	// hidden is the mass of a read's having an unseen place beside a hit of its mate, and
	// bothUnseen that of a pair of unseen places.
	hidden     [2]float64
	bothUnseen float64
}

// WeighPair lists the ways to place two reads that have been weighed, and weighs those.
func (j *Judge) WeighPair(p *Pair, a, b *Read) {
	p.reads, p.pairMasses = [2]*Read{a, b}, pairMasses{}
	p.Ways = j.Library.Pairs.Match(p.Ways[:0], a.Hits, b.Hits, b.Length)
	j.weighAlone(p, 0)
	j.weighAlone(p, 1)
	if len(p.Ways) > 1 {
		j.countSharedOnce(p)
	}
	p.weighWays()
	for which, r := range p.reads {
		if p.Best > 0 && p.unseen[which] > 0 {
			p.relative[which] = besideMate(r.Parts[0].Relative, &r.Hits[p.Chosen[which]], &p.reads[which^1].Hits[p.Chosen[which^1]])
		}
	}
	p.bothUnseen = bothUnseen(a, b, p.unseen[0]*p.relative[1], p.unseen[1]*p.relative[0])
	p.WeighHidden()
}

// bothUnseen returns the mass of a pair of unseen places, from two estimates of it: each takes one read's unseen
// places, and has them go on under its mate. Most families end before the mate, so the lower counts. But one whose
// copies are alike over much of a read, as a satellite's are, goes on whatever the mate's seeds have shown.
func bothUnseen(a, b *Read, byFirst, bySecond float64) float64 {
	mass := min(byFirst, bySecond)
	if mass == 0 {
		return 0
	}
	return max(mass, byFirst*a.Parts[0].goesOn, bySecond*b.Parts[0].goesOn)
}

func (j *Judge) weighAlone(p *Pair, which int) {
	r, peak := p.reads[which], j.Library.Pairs.Peak
	r.paired = slices.Grow(r.paired[:0], len(r.Hits))[:len(r.Hits)]
	clear(r.paired)
	background := 1 / peak
	if len(r.Hits) > 0 {
		best := &r.Parts[0]
		background *= best.evidence.Likelihood()
		p.alone[which] = j.Apart * (1 + best.Rivals + best.Unseen)
		p.escaped[which] = best.Unseen * (-j.Chance.Nowhere).Likelihood() / peak
		if best.Foreign < 1 {
			p.relative[which], p.unseen[which] = best.Relative*HomologyShare, best.Unseen
		}
	}
	p.lost[which] = float64(lostMates * background)
	p.alone[which] += p.lost[which]
	if background > j.Apart && len(p.reads[which^1].Hits) > 0 {
		p.escaped[which] += float64(background * r.Ledger.Escape())
	}
}

// penaltyOf returns that of a way against both best hits at the commonest distance.
func (p *Pair) penaltyOf(way pair.Pair) model.Penalty {
	return p.reads[0].behind(int(way.Hits[0])) + p.reads[1].behind(int(way.Hits[1])) + way.Penalty
}

// weighWays chooses the likeliest way. A hash of both reads breaks ties.
func (p *Pair) weighWays() {
	a, b := p.reads[0], p.reads[1]
	hash, bestLot := uint64(0), uint64(0)
	if len(p.Ways) > 1 {
		hash = seq.Mix(a.Hash()) ^ b.Hash()
	}
	all := 0.0
	for _, way := range p.Ways {
		x, y := way.Hits[0], way.Hits[1]
		mass := p.penaltyOf(way).Likelihood()
		a.paired[x] += mass
		b.paired[y] += mass
		all += mass
		if mass < p.Best {
			continue
		}
		if lot := b.Hits[y].Lot(a.Hits[x].Lot(hash)); mass > p.Best || lot > bestLot {
			p.Best, p.Chosen, bestLot = mass, way.Hits, lot
		}
	}
	if p.Best > 0 {
		p.Contested = all - max(a.paired[p.Chosen[0]], b.paired[p.Chosen[1]])
	}
}

// WeighHidden brings up to date all that a scan for a mate changes if it finds nothing.
func (p *Pair) WeighHidden() {
	for which, r := range p.reads {
		mate, sum := which^1, 0.0
		for i := range r.Hits {
			sum += float64(r.Masses[i] * p.HiddenBeside(which, i))
		}
		// Each unseen place lies beside one hit at most.
		p.hidden[mate] = min(sum, max(p.relative[mate], p.unseen[mate])+float64(p.escaped[mate]*float64(len(r.Hits))))
	}
}

// HiddenBeside returns the mass of an unseen place for the mate beside hit i of one of the reads.
func (p *Pair) HiddenBeside(which, i int) float64 {
	switch r, mate := p.reads[which], which^1; {
	case r.Hits[i].Scanned:
		return 0
	case r.paired[i] > 0:
		return min(p.relative[mate], p.unseen[mate]*tandemShare)
	default:
		return p.relative[mate] + p.escaped[mate]
	}
}

// HasPartner reports whether any way has hit i of one of the reads.
func (p *Pair) HasPartner(which, i int) bool { return p.reads[which].paired[i] > 0 }

// IsAsWellPaired reports whether the partners of hit i of one of the reads are together as good as that of its chosen hit.
func (p *Pair) IsAsWellPaired(which, i int) bool {
	r := p.reads[which]
	return 2*r.paired[i]*r.Masses[p.Chosen[which]] > p.Best*r.Masses[i]
}

// massOf returns the mass of all the ways in which a read has hit i.
func (p *Pair) massOf(which, i int) float64 {
	r := p.reads[which]
	return r.paired[i] + float64(r.Masses[i]*(p.alone[which^1]+p.HiddenBeside(which, i)))
}

// Unseen returns the odds that a read has a place that was not seen, and not hit i.
func (p *Pair) Unseen(which, i int) float64 {
	apart := float64(p.reads[which].Parts[0].Unseen * (p.alone[which^1] + p.escaped[which^1]))
	return (apart + p.hidden[which] + p.bothUnseen) / p.massOf(which, i)
}

// Rivals returns the odds that a read has a rival of hit i.
func (p *Pair) Rivals(which, i int) (mass float64) {
	r := p.reads[which]
	for other := range r.Hits {
		if other != i && r.Hits[other].Competes(&r.Hits[i], r.Length) {
			mass += p.massOf(which, other)
		}
	}
	return mass / p.massOf(which, i)
}

// nowhere returns the mass of all the ways in which a read has none of its own places, or their
// relatives, while its mate has one.
func (p *Pair) nowhere(which int) float64 {
	mate := &p.reads[which^1].Parts[0]
	return float64(p.lost[which]*(1+mate.Rivals+mate.Unseen)) + float64(p.escaped[which]*mate.Unseen)
}

// foreign returns the odds that neither read of the chosen way is from the reference.
func (j *Judge) foreign(p *Pair) float64 {
	a, b := p.reads[0], p.reads[1]
	first, second := j.evidence(a, int(p.Chosen[0])), j.evidence(b, int(p.Chosen[1]))
	// Where the mates overlap, one chance match would serve both.
	x, y := &a.Hits[p.Chosen[0]], &b.Hits[p.Chosen[1]]
	if 2*x.Overlap(y) > min(x.End-x.Start, y.End-y.Start) {
		return j.Chance.Foreign(max(first, second))
	}
	return j.Chance.Foreign(first+second-j.Library.Pairs.Penalty(x, y)) / j.Library.Pairs.Peak
}

// IsPair reports whether the chosen way is also the likeliest way to place both reads.
func (j *Judge) IsPair(p *Pair) bool {
	if p.Best < j.Apart {
		return false
	}
	significant, alone := Significant.Likelihood(), 0
	for which, r := range p.reads {
		if j.standsAlone(r, int(p.Chosen[which])) {
			alone++
			continue
		}
		beside := p.Best / p.reads[which^1].Masses[p.Chosen[which^1]]
		if p.alone[which] > significant*beside {
			return false
		}
	}
	return alone > 0 || j.foreign(p) < significant
}

// OddsInPair weighs hit i of one of the reads, over all the places of its mate. If paired, it is the chosen one.
func (j *Judge) OddsInPair(p *Pair, which, i int, paired bool) Odds {
	own := p.massOf(which, i)
	if own == 0 {
		return Odds{Rivals: 1}
	}
	odds := Odds{Rivals: p.Rivals(which, i), Unseen: p.Unseen(which, i)}
	if paired {
		odds.Foreign = j.foreign(p) + p.nowhere(which)/own
	} else {
		odds.Foreign = j.Chance.Foreign(j.evidence(p.reads[which], i))
	}
	return odds
}

// MayFitBetterApart reports whether an unseen place could fit a read so much better as to outweigh
// its pair. Even the true place shows the errors that the read's qualities promise.
func (j *Judge) MayFitBetterApart(p *Pair, r *Read) bool {
	if r.Parts[0].Ceiling*j.Apart < p.Best {
		return false
	}
	fit := &r.Hits[r.Best].Fit
	return (j.Library.Evidence.Expected(r.Qualities[fit.Start:fit.End])-fit.Errors).Likelihood()*j.Apart >= p.Best
}

// IsSure is a short way to what WeighPair finds for most pairs: that each read has one hit, and that
// the odds of all else together are under the given ones.
func (j *Judge) IsSure(a, b *Read, odds float64) bool {
	if len(a.Hits) != 1 || len(b.Hits) != 1 || j.MinScore > 0 {
		return false
	}
	x, y := &a.Parts[0], &b.Parts[0]
	mass := j.Library.Pairs.Penalty(&a.Hits[0], &b.Hits[0]).Likelihood()
	tandem := x.Unseen
	if !a.Hits[0].Scanned {
		tandem += y.Unseen
	}
	both := bothUnseen(a, b, x.Unseen*besideMate(y.Relative, &b.Hits[0], &a.Hits[0]), y.Unseen*besideMate(x.Relative, &a.Hits[0], &b.Hits[0]))
	unseen := float64(tandem*tandemShare) + float64((x.Unseen+y.Unseen)*j.Apart) + both
	return unseen < odds*mass && max(1, x.Ceiling, y.Ceiling)*j.Apart < mass && min(x.evidence, y.evidence) >= beyondDoubt
}
