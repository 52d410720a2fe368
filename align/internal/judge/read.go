package judge

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// Settings are those of a Judge.
type Settings struct {
	Protocol model.Protocol
	Chance   Chance
	// MinScore is the lowest score reported outside a pair; zero leaves that to the model.
	// Under SureScore, a hit must satisfy the model too.
	MinScore, SureScore int
	// Unpaired is the cost of placing two mates apart.
	Unpaired int
	// HasCodes says that the reference has ambiguity codes for reads to match.
	HasCodes bool
}

// Judge weighs the hits of short reads. It holds the scratch space of one goroutine.
type Judge struct {
	Settings
	// Library is that of the reads in hand.
	Library *learn.Library
	// Apart is the mass of two mates' lying apart, against their commonest distance.
	Apart float64

	extender *extend.Extender
	// neutralAlleles is the protocol's, if there are any.
	neutralAlleles bool
	errors         seq.Mask
	converted      []byte
	sites          [2][]sited
}

// New returns a Judge that compares reads with the text through an Extender.
func New(settings Settings, extender *extend.Extender) *Judge {
	apart := model.Penalty(settings.Unpaired) * scoredMismatch / model.Penalty(extender.MismatchCost())
	return &Judge{
		Settings: settings, Apart: min(maxApart, apart).Likelihood(), extender: extender,
		neutralAlleles: settings.Protocol.NeutralAlleles && extender.Text.HasVariants() && settings.HasCodes,
	}
}

// Read is a short read with all that is known of its places.
type Read struct {
	seq.Read
	Letters, Qualities []byte
	// Usual is the read's likelier conversion, and Unusual the penalty of the other.
	Usual   seq.Conversion
	Unusual model.Penalty
	// Ledger says what the seeds rule out, and Reseeded that some were cut to fit the hits.
	Ledger   seed.Ledger
	Reseeded bool
	// Hits is in the order of pair.Key.
	Hits []extend.Hit

	// Best indexes the likeliest hit, and Masses holds each hit's as a multiple of that one's. Weigh sets both.
	Best   int
	Masses []float64
	// Parts starts with the best hit's, until Lead chooses another.
	Parts []Part

	noise model.Noise
	// paired has, for each hit, the mass of the pairs that it is in.
	paired []float64
	// background is empty until it is needed, and neutral until a base is found to lie on a known variant.
	background     model.Background
	flaws, neutral seq.Mask

	// space holds the lists above while they are short, so that a usual read's state is in one piece of memory.
	space struct {
		hits           [2]extend.Hit
		parts          [1]Part
		masses, paired [2]float64
		flaws          [4]uint64
	}
}

// Reset forgets all places.
func (r *Read) Reset() {
	if s := &r.space; r.Hits == nil {
		r.Hits, r.Parts = s.hits[:], s.parts[:]
		r.Masses, r.paired, r.flaws = s.masses[:0], s.paired[:0], s.flaws[:0]
	}
	r.Hits, r.Parts, r.background, r.neutral = r.Hits[:0], r.Parts[:0], r.background[:0], r.neutral[:0]
	r.Usual, r.Unusual, r.Reseeded = seq.Unconverted, 0, false
}

// Background returns a read's, which it works out once.
func (j *Judge) Background(r *Read) model.Background {
	if len(r.background) == 0 {
		letters := r.Letters
		if r.Usual != seq.Unconverted {
			// Methylation must not make a read seem less of a repeat.
			j.converted = r.Usual.AppendApplied(j.converted[:0], letters)
			letters = j.converted
		}
		r.background = r.background.Of(letters, r.Qualities, &j.Library.Evidence)
	}
	return r.background
}

// isExact reports whether a hit has no difference. One that costs nothing may still hide damage.
func (j *Judge) isExact(hit *extend.Hit) bool { return hit.Cost == 0 && !j.Protocol.Deaminated }

// tieBreaker is the least penalty there is. It chooses between places that are otherwise equal, and leaves them MAPQ 0.
const tieBreaker model.Penalty = 1

// Fit sets a hit's Fit.
func (j *Judge) Fit(r *Read, hit *extend.Hit) {
	if j.isExact(hit) && !j.HasCodes && hit.Conversion == seq.Unconverted {
		hit.Fit, hit.Exact = model.Fit{End: int32(r.Length)}, r.Plain && hit.Period == 0
	} else {
		j.fitDifferences(r, hit)
	}
	if hit.Conversion != r.Usual {
		hit.Fit.Rest += r.Unusual
	}
}

func (j *Judge) fitDifferences(r *Read, hit *extend.Hit) {
	var background model.Background
	if r.Length-int(hit.QueryEnd-hit.QueryStart) > model.ShortestRepeat {
		background = j.Background(r)
	}
	c := j.Compare(r, hit)
	if j.Protocol.EndToEnd {
		hit.Fit = model.WholeFit(c.Differences, c.Start, c.End, int32(r.Length))
	} else {
		hit.Fit = model.FitOf(c.Differences, c.Start, c.End, int32(r.Length), background)
	}
	if j.Protocol.Whole && int(c.End-c.Start) < r.Length {
		// The reads are expected to lie within contigs.
		hit.Fit.Rest += model.ClipOpenIn(r.Length)
	}
	if c.CytosineOnThymine {
		// Only a methylated read could show this, so it must not raise a mapping quality.
		hit.Fit.Rest += tieBreaker
	}
	if !j.neutralAlleles {
		hit.Fit.Rest += model.Penalty(c.Codes) * model.Code
	}
}

// Compare prices a hit's differences. The result is valid until the next call.
func (j *Judge) Compare(r *Read, hit *extend.Hit) *extend.Comparison {
	c := j.extender.Compare(&r.Read, hit, r.Qualities, &j.Library.Evidence)
	for i := 0; len(r.neutral) > 0 && i < len(c.Differences); i++ {
		if d := &c.Differences[i]; !d.Gap && r.neutral.Has(int(d.Start)) {
			d.Penalty, d.Unknown, d.Deaminated = tieBreaker, true, false
		}
	}
	return c
}

// Flaws returns the bases that a rival of a hit need not share with the read: those that the hit does not match, and
// the neutral ones. It lists the hit's differences too. Both are valid until the next call.
func (j *Judge) Flaws(r *Read, hit *extend.Hit) (seq.Mask, []model.Difference) {
	c := j.Compare(r, hit)
	r.flaws = c.Flaws(r.flaws, &hit.Fit, r.Length)
	for i, word := range r.neutral {
		r.flaws[i] |= word
	}
	return r.flaws, c.Differences
}

// Weigh sets a read's best hit and its masses. It must have a hit.
func (j *Judge) Weigh(r *Read) {
	r.Best, r.noise = 0, model.Quiet
	for i := 1; i < len(r.Hits); i++ {
		if r.Penalty(&r.Hits[i]) < r.Penalty(&r.Hits[r.Best]) {
			r.Best = i
		}
	}
	if j.neutralAlleles && j.extender.MarkVariants(&r.neutral, &r.Read, &r.Hits[r.Best]) {
		for i := range r.Hits {
			j.Fit(r, &r.Hits[i])
		}
	}
	// Damage is not noise: it has rates of its own.
	if fit := &r.Hits[r.Best].Fit; fit.Differences > 2 && !j.Protocol.Deaminated {
		r.noise = j.Library.Evidence.Noise(int(fit.Differences), r.Qualities[fit.Start:fit.End])
	}
	if len(r.Hits) == 1 {
		r.Masses = append(r.Masses[:0], 1)
		return
	}
	r.Best, r.Masses = r.Likeliest(func(int) bool { return true }), r.Masses[:0]
	for i := range r.Hits {
		r.Masses = append(r.Masses, r.behind(i).Likelihood())
	}
}

// Penalty returns that of one of the read's hits.
func (r *Read) Penalty(hit *extend.Hit) model.Penalty { return hit.Fit.Penalty(r.noise) }

// behind returns the penalty of hit i against the best.
func (r *Read) behind(i int) model.Penalty { return r.Penalty(&r.Hits[i]) - r.Penalty(&r.Hits[r.Best]) }

// Likeliest returns the best hit that allowed accepts, or -1. A hash of the read breaks ties.
func (r *Read) Likeliest(allowed func(i int) bool) int {
	chosen, lowest, hash := -1, model.Impossible, uint64(0)
	for i := range r.Hits {
		penalty := r.Penalty(&r.Hits[i])
		if chosen >= 0 && penalty > lowest || !allowed(i) {
			continue
		}
		if chosen >= 0 && penalty == lowest {
			if hash == 0 {
				hash = r.Hash()
			}
			if r.Hits[i].Lot(hash) < r.Hits[chosen].Lot(hash) {
				continue
			}
		}
		chosen, lowest = i, penalty
	}
	return chosen
}

// beyondDoubt is a margin over random sequence that no low complexity could use up in a read with one place.
const beyondDoubt = 240 * model.Phred

// evidence returns the penalty of leaving a read to the background, against one of its hits.
func (j *Judge) evidence(r *Read, i int) model.Penalty {
	penalty := r.Penalty(&r.Hits[i])
	random := model.Penalty(r.Length)*j.Protocol.RandomBase - penalty
	if len(r.background) == 0 && random >= beyondDoubt {
		return random
	}
	return j.Background(r).Stretch(0, r.Length) - penalty
}

// IsLikely reports whether hit i is at least as likely as the read's being foreign.
func (j *Judge) IsLikely(r *Read, i int) bool { return j.Chance.IsLikely(j.evidence(r, i)) }

// HasLikelyHit reports whether the read's best hit is likelier than its being foreign.
func (r *Read) HasLikelyHit() bool { return len(r.Parts) > 0 && r.Parts[0].Foreign < 1 }
