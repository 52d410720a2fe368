package judge

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// Part is the best of some hits that explain mostly the same bases of a read.
type Part struct {
	// Hit indexes the read's hits.
	Hit int
	Odds
	// Relative is the mass of one unseen relative, given that it exists.
	Relative float64
	// Ceiling is the most mass that one unseen place can have.
	Ceiling float64
	// evidence is the penalty of leaving the hit's bases to the background.
	evidence model.Penalty
	// goesOn is the chance that the family which the seeds have shown is much longer than the read.
	goesOn float64
}

// Lead makes a hit the first of a read's parts, and finds the others.
func (j *Judge) Lead(r *Read, hit int) {
	r.Parts = r.Parts[:0]
	j.weighPart(seq.Grow(&r.Parts), r, hit)
	j.FindFurtherParts(r)
}

// FindFurtherParts lists after a read's first part the hits that explain other bases, the likeliest first.
func (j *Judge) FindFurtherParts(r *Read) {
	r.Parts = r.Parts[:1]
	if len(r.Hits) == 1 {
		return
	}
	isNew := func(i int) bool {
		competes := func(p Part) bool { return r.Hits[p.Hit].Competes(&r.Hits[i], r.Length) }
		return !slices.ContainsFunc(r.Parts, competes) && j.reports(r, i, j.newEvidence(r, i)-SignificantPart)
	}
	for next := r.Likeliest(isNew); next >= 0; next = r.Likeliest(isNew) {
		foreign := j.Chance.Foreign(j.newEvidence(r, next))
		p := seq.Grow(&r.Parts)
		j.weighPart(p, r, next)
		p.Foreign = foreign
	}
}

// weighPart weighs a hit against all else that could explain its bases.
func (j *Judge) weighPart(p *Part, r *Read, chosen int) {
	hit := &r.Hits[chosen]
	own := r.Penalty(hit)
	var seeds model.Seeds
	differences := j.describeSeeds(&seeds, r, hit)
	floor := r.noise.Scale(seeds.Floor) + hit.Fit.Rest
	p.goesOn = seeds.Family.GoesOn()
	p.Hit, p.Rivals, p.Absent, p.Ceiling = chosen, 0, 0, (seeds.Floor - hit.Fit.Errors).Likelihood()
	p.evidence = j.evidence(r, chosen)
	p.Foreign = j.Chance.Foreign(p.evidence)

	notLocated := 0.0
	for i := range r.Hits {
		other := &r.Hits[i]
		penalty := r.Penalty(other)
		if i != chosen {
			if !other.Competes(hit, r.Length) {
				continue
			}
			p.Rivals += (penalty - own).Likelihood()
		}
		// A hit well under the floor lies in a complete seed too, so its like were all located.
		if other.Unlocated > 0 && penalty >= floor-model.RandomBase {
			notLocated += float64(float64(other.Unlocated) * (unlocated(penalty, floor) - own).Likelihood())
		}
	}
	all, one := unreached(&j.Library.Evidence, &hit.Fit, differences, &seeds, r.noise)
	p.Unseen, p.Relative = all+notLocated, min((floor-own).Likelihood(), one+notLocated)
}

// newEvidence returns the evidence of a hit, less that of the bases that the parts so far explain.
func (j *Judge) newEvidence(r *Read, i int) model.Penalty {
	background, fit := j.Background(r), &r.Hits[i].Fit
	evidence := j.evidence(r, i)
	for _, p := range r.Parts {
		other := &r.Hits[p.Hit].Fit
		if start, end := max(fit.Start, other.Start), min(fit.End, other.End); start < end {
			evidence -= background.Stretch(int(start), int(end))
		}
	}
	return evidence
}

// CouldBePart reports whether a stretch would be reported if it had a place, and as many errors
// as its qualities promise. One of poly-G, or of bases that are mere guesses, would not.
func (j *Judge) CouldBePart(r *Read, start, end int) bool {
	if j.MinScore > 0 || len(r.Parts) == 0 {
		return true
	}
	return j.Chance.IsLikely(j.worth(r, start, end) - model.ClipOpenIn(r.Length) - SignificantPart)
}

// worth returns the evidence that a stretch would have at its true place.
func (j *Judge) worth(r *Read, start, end int) model.Penalty {
	return j.Background(r).Stretch(start, end) - j.Library.Evidence.Expected(r.Qualities[start:end])
}

// reports says whether a hit is reported on its own merits, given its evidence beyond the margin that it needs.
func (j *Judge) reports(r *Read, i int, evidence model.Penalty) bool {
	significant := j.Chance.IsLikely(evidence)
	if j.MinScore == 0 {
		return significant
	}
	score := int(r.Hits[i].LocalScore)
	return score >= j.MinScore && (significant || score >= j.SureScore)
}

// shortestTiny is the length, in bases, from which a Tiny protocol has a place reported that chance could give.
const shortestTiny = 16

// standsAlone reports whether a hit may be a read's primary one without a mate. It need only beat
// random sequence: a tandem repeat is reported where it fits, with the low quality that it earns.
func (j *Judge) standsAlone(r *Read, i int) bool {
	if j.reports(r, i, j.evidence(r, i)-Significant) {
		return true
	}
	hit, random := &r.Hits[i], j.Protocol.RandomBase
	if j.Protocol.Tiny && hit.Fit.Differences <= 1 && r.Length-r.Unknown >= shortestTiny {
		return int(hit.Score) >= j.MinScore
	}
	evidence := model.Penalty(int(hit.LocalScore)/j.extender.Match)*random - 2*model.ClipOpenIn(r.Length)
	if j.Protocol.EndToEnd {
		evidence = model.Penalty(r.Length)*random - r.Penalty(hit)
	}
	return j.reports(r, i, evidence-SignificantPart)
}

// Primary returns the likeliest hit that may be reported without a mate, or -1.
func (j *Judge) Primary(r *Read) int {
	if len(r.Hits) > 0 && j.standsAlone(r, r.Best) {
		return r.Best
	}
	return r.Likeliest(func(i int) bool { return j.standsAlone(r, i) })
}

// PreferSurerPart puts first a part that both scores more and is surer than the one that pairs.
func (r *Read) PreferSurerPart() {
	for i := 1; i < len(r.Parts); i++ {
		first, other := &r.Parts[0], &r.Parts[i]
		if r.Hits[other.Hit].Score > r.Hits[first.Hit].Score && other.MapQ() > first.MapQ() {
			*first, *other = *other, *first
		}
	}
}
