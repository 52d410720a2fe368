package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

const (
	// scoredMismatch is the penalty that the score of a mismatch stands for, which prices Unpaired.
	// Its default then comes to one pair in a hundred lying apart, anywhere in a human genome.
	scoredMismatch = 24 * model.Phred
	maxApart       = 300 * model.Phred
	// lostMates is the share of mates that are too poor to align, or not from the reference.
	lostMates = 0.02
	// homologyShare is the share of a place's relatives that go on as far as the mate.
	homologyShare = 0.4
	// tandemShare is the share of a place's relatives that lie within one insert of it.
	tandemShare = 0.005
)

// pairing weighs the ways to place both reads of a fragment. Its masses are multiples of that of
// both best hits at the commonest distance.
type pairing struct {
	// best is the mass of the likeliest pair, which chosen holds, or zero if there is none.
	best   float64
	chosen [2]int32
	// contested is the mass of the pairs that give a read another hit than the chosen, for the read with less of it.
	contested float64
	// alone is the mass of each read's lying anywhere but beside a given hit of its mate.
	alone [2]float64
	// lost is the share of that in which the read aligns nowhere, and escaped the mass of its lying
	// beside a given place of its mate although no seed led there.
	lost, escaped [2]float64
	// relative and unseen are each read's masses of those names, or zero if it has no likely hit.
	relative, unseen [2]float64
	// hidden is the mass of each read's having an unseen place beside a hit of its mate, and
	// bothUnseen that of a pair of unseen places.
	hidden     [2]float64
	bothUnseen float64
}

// pairUp lists a fragment's pairs and weighs them.
func (m *Mapper) pairUp(f *fragment, p *pairing) {
	*p = pairing{}
	a, b := &f.reads[0], &f.reads[1]
	f.pairs = m.library.Pairs.Match(f.pairs[:0], a.hits, b.hits, b.Length)
	for i := range 2 {
		r := &f.reads[i]
		r.paired = slices.Grow(r.paired[:0], len(r.hits))[:len(r.hits)]
		clear(r.paired)
		background := 1 / m.library.Pairs.Peak
		if len(r.hits) > 0 {
			best := &r.parts[0]
			background *= best.evidence.Likelihood()
			p.alone[i], p.escaped[i] = m.apart*(1+best.rivals+best.unseen), best.unseen*(-m.nowhere).Likelihood()/m.library.Pairs.Peak
			if best.foreign < 1 {
				p.relative[i], p.unseen[i] = best.relative*homologyShare, best.unseen
			}
		}
		p.lost[i] = float64(lostMates * background)
		p.alone[i] += p.lost[i]
		if background > m.apart && len(f.reads[i^1].hits) > 0 {
			p.escaped[i] += float64(background * r.ledger.Escape())
		}
	}
	hash, bestLot := uint64(0), uint64(0)
	if len(f.pairs) > 1 {
		hash = seq.Mix(a.Hash()) ^ b.Hash()
	}
	all := 0.0
	for _, pair := range f.pairs {
		i, j := pair.Hits[0], pair.Hits[1]
		mass := (a.penalty(int(i)) - a.penalty(a.best) + b.penalty(int(j)) - b.penalty(b.best) + pair.Penalty).Likelihood()
		a.paired[i] += mass
		b.paired[j] += mass
		all += mass
		if mass >= p.best {
			if lot := b.hits[j].Lot(a.hits[i].Lot(hash)); mass > p.best || lot > bestLot {
				p.best, p.chosen, bestLot = mass, pair.Hits, lot
			}
		}
	}
	if p.best > 0 {
		p.contested = all - max(a.paired[p.chosen[0]], b.paired[p.chosen[1]])
	}
	p.bothUnseen = min(p.unseen[0]*p.relative[1], p.unseen[1]*p.relative[0])
	p.weighHidden(f)
}

// weighHidden sets hidden, which is all that a scan changes if it finds nothing.
func (p *pairing) weighHidden(f *fragment) {
	for i := range 2 {
		r := &f.reads[i]
		p.hidden[i^1] = 0
		for j := range r.hits {
			p.hidden[i^1] += float64(r.masses[j] * p.hiddenBeside(r, i, j))
		}
		// Each unseen place lies beside one hit at most.
		p.hidden[i^1] = min(p.hidden[i^1], max(p.relative[i^1], p.unseen[i^1])+float64(p.escaped[i^1]*float64(len(r.hits))))
	}
}

// hiddenBeside returns the mass of an unseen place for the mate beside hit j of the read r, which is
// the given one of the two.
func (p *pairing) hiddenBeside(r *read, which, j int) float64 {
	switch mate := which ^ 1; {
	case r.hits[j].Scanned:
		return 0
	case r.paired[j] > 0:
		return min(p.relative[mate], p.unseen[mate]*tandemShare)
	default:
		return p.relative[mate] + p.escaped[mate]
	}
}

// massOf returns the mass of all the ways in which a read has hit j.
func (p *pairing) massOf(r *read, which, j int) float64 {
	return r.paired[j] + float64(r.masses[j]*(p.alone[which^1]+p.hiddenBeside(r, which, j)))
}

// elsewhere returns the mass of all the ways in which a read has a place that was not seen.
func (p *pairing) elsewhere(r *read, which int) float64 {
	return float64(r.parts[0].unseen*(p.alone[which^1]+p.escaped[which^1])) + p.hidden[which] + p.bothUnseen
}

// nowhere returns the mass of all the ways in which a read has none of its own places, or their
// relatives, while its mate has one.
func (p *pairing) nowhere(mate *read, which int) float64 {
	best := &mate.parts[0]
	return float64(p.lost[which]*(1+best.rivals+best.unseen)) + float64(p.escaped[which]*best.unseen)
}

// rivalsOf returns the mass of all the ways in which a read has a rival of hit j.
func (p *pairing) rivalsOf(r *read, which, j int) (mass float64) {
	for i := range r.hits {
		if i != j && r.hits[i].Competes(&r.hits[j], r.Length) {
			mass += p.massOf(r, which, i)
		}
	}
	return mass
}

// foreign returns the odds that neither read of the chosen pair is from the reference.
func (m *Mapper) foreign(f *fragment, p *pairing) float64 {
	a, b := &f.reads[0], &f.reads[1]
	first, second := m.evidence(a, int(p.chosen[0])), m.evidence(b, int(p.chosen[1]))
	// Where the mates overlap, one chance match would serve both.
	x, y := &a.hits[p.chosen[0]], &b.hits[p.chosen[1]]
	if overlap := min(x.End, y.End) - max(x.Start, y.Start); 2*overlap > min(x.End-x.Start, y.End-y.Start) {
		return (max(first, second) + m.nowhere).Likelihood()
	}
	return (first + second + m.nowhere - m.library.Pairs.Penalty(x, y)).Likelihood() / m.library.Pairs.Peak
}

// isPair reports whether the likeliest pair is also the likeliest way to place both reads.
func (m *Mapper) isPair(f *fragment, p *pairing) bool {
	if p.best < m.apart || m.SkipPairing {
		return false
	}
	significant, alone := model.Significant.Likelihood(), 0
	for i := range 2 {
		r, j := &f.reads[i], int(p.chosen[i])
		if m.standsAlone(r, j) {
			alone++
		} else if beside := p.best / f.reads[i^1].masses[p.chosen[i^1]]; p.alone[i] > significant*beside {
			return false
		}
	}
	return alone > 0 || m.foreign(f, p) < significant
}
