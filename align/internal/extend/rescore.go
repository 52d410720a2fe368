package extend

import (
	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// Rescorer works out the scores of hits from their paths.
type Rescorer struct {
	Text ref.Text

	window []seq.Planes
}

// Score returns the score of a hit's whole alignment, and that of its best stretch.
func (r *Rescorer) Score(read *seq.Read, hit *Hit, s *dp.Scoring) (whole, best int) {
	read.View(hit.Conversion)
	r.window = r.Text.Load(r.window, hit.Start, int(hit.End-hit.Start))
	lowest := 0
	add := func(score int) {
		whole += score
		lowest = min(lowest, whole)
		best = max(best, whole-lowest)
	}
	var space [1]sam.CigarOp
	for _, step := range path.Steps(hit.Path(&space), int(hit.QueryStart)) {
		if step.Kind != path.Block {
			add(-s.JoinCost(step))
			continue
		}
		matchedFrom := 0
		for at, known := range seq.Mismatches(read.Planes[hit.Strand], step.Query, r.window, step.Target, step.Length) {
			add(s.Match * (at - matchedFrom))
			add(-s.MismatchPenalty(known))
			matchedFrom = at + 1
		}
		add(s.Match * (step.Length - matchedFrom))
	}
	return whole, best
}

// Matches returns how many columns a hit's alignment has, and how many of them pair bases that agree as the
// read is scored: a conversion or an ambiguity code is no difference.
func (r *Rescorer) Matches(read *seq.Read, hit *Hit) (matches, columns int) {
	read.View(hit.Conversion)
	r.window = r.Text.Load(r.window, hit.Start, int(hit.End-hit.Start))
	var space [1]sam.CigarOp
	for _, step := range path.Steps(hit.Path(&space), int(hit.QueryStart)) {
		if step.IsGap() {
			columns += step.Length
		}
		if step.Kind != path.Block {
			continue
		}
		matches, columns = matches+step.Length, columns+step.Length
		for range seq.Mismatches(read.Planes[hit.Strand], step.Query, r.window, step.Target, step.Length) {
			matches--
		}
	}
	return matches, columns
}
