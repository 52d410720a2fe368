package judge

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/index"
)

// Where two mates overlap, they read the same bases of one molecule. A variant or a damaged base that both
// show is then one piece of evidence, not two.

// sited is a difference with its place on the reference.
type sited struct {
	model.Difference
	at index.TextPos
}

// countSharedOnce corrects the penalties of a pair's ways for the differences that both mates show. It
// leaves that of the likeliest as it is, so that the way compares with the reads' lying apart as before.
func (j *Judge) countSharedOnce(p *Pair) {
	a, b := p.reads[0], p.reads[1]
	lowest, ofLikeliest := model.Impossible, model.Penalty(0)
	for i := range p.Ways {
		way := &p.Ways[i]
		x, y := &a.Hits[way.Hits[0]], &b.Hits[way.Hits[1]]
		penalty := p.penaltyOf(*way)
		most, shared := min(x.Fit.Errors, y.Fit.Errors), model.Penalty(0)
		if most > 0 && penalty-most < lowest+MaxMapQ*model.Phred && x.Overlap(y) > 0 {
			shared = j.countedTwice(a, b, x, y)
		}
		way.Penalty -= shared
		if penalty-shared < lowest {
			lowest, ofLikeliest = penalty-shared, shared
		}
	}
	for i := range p.Ways {
		p.Ways[i].Penalty += ofLikeliest
	}
}

// countedTwice returns by how much the penalties of two mates' hits exceed that of the molecule.
func (j *Judge) countedTwice(a, b *Read, x, y *extend.Hit) (excess model.Penalty) {
	first, second := j.site(0, a, x, y), j.site(1, b, y, x)
	for _, d := range first {
		for _, e := range second {
			// The search does not move gaps left, so in a repeat one gap may lie at two places.
			if d.Gap != e.Gap || d.Gap && d.Penalty != e.Penalty || !d.Gap && x.Way(d.at, e.at) != 0 {
				continue
			}
			// One of the two is in the molecule, unless two errors are likelier.
			once := max(d.Penalty, e.Penalty)
			if !d.Gap && !d.Deaminated {
				once = max(once, j.Library.Evidence.Variant)
			}
			excess += max(0, d.Penalty+e.Penalty-once)
			break
		}
	}
	return min(a.noise, b.noise).Scale(excess)
}

// site returns the errors within a hit's fit, in one of two spaces. It leaves out the gaps that its mate's hit does not span.
func (j *Judge) site(space int, r *Read, hit, mates *extend.Hit) []sited {
	found := j.sites[space][:0]
	for _, d := range j.Compare(r, hit).Differences {
		if !d.Unknown && d.Start >= hit.Fit.Start && d.End <= hit.Fit.End {
			base, _ := r.On(hit.Strand, int(d.Start), int(d.End))
			at := hit.PositionOf(base)
			if !d.Gap || mates.Way(mates.Start, at) > 0 && mates.Way(at, mates.End) > 0 {
				found = append(found, sited{d, at})
			}
		}
	}
	j.sites[space] = found
	return found
}

// besideMate returns the mass of a read's having an unseen relative where its mate has one, given that of
// its having one at all. The bases that the read's hit shares with its mate's need not differ once more.
func besideMate(relative float64, own, mates *extend.Hit) float64 {
	relative *= HomologyShare
	shared, span := own.Overlap(mates), own.End-own.Start
	if shared <= 0 || relative >= 1 {
		return relative
	}
	return model.Penalty(index.TextPos(model.PenaltyOf(relative)) * (span - shared) / span).Likelihood()
}
