package extend

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// spellingSlack is how many diagonals to either side of an alignment's own are searched for its
// equals, which differ in the order of a gap and the mismatches beside it.
const spellingSlack = 8

// Polish makes a hit that is to be reported the best alignment of its place, without the shortcuts
// that the search takes, and gives it the one spelling that every seed would lead to.
func (e *Extender) Polish(read *seq.Read, hit *Hit) {
	if hit.Polished || e.Whole && int(hit.QueryEnd-hit.QueryStart) < read.Length {
		return
	}
	hit.Polished = true
	read.View(hit.Conversion)
	e.optimise(read, hit)
	if hit.Cigar != nil && e.Text.HasVariants() {
		e.respell(read, hit)
	}
	if e.EndToEnd {
		e.unclip(read, hit)
	}
}

func (e *Extender) optimise(read *seq.Read, hit *Hit) {
	switch {
	case hit.IsPlain(read) && int(hit.Cost) <= 2*e.gapCost:
		// Probe misses no single gap in such a hit, so it takes the cost of two to improve it.
	case hit.Cigar != nil && e.longestGap(int(hit.Cost)) < narrowGap:
		e.realign(read, hit, e.longestGap(int(hit.Cost)))
	case !e.extendAnew(read, hit):
		e.realign(read, hit, spellingSlack)
	}
}

// extendAnew extends a hit from its longest exact match with every gap that could pay; if it is plain,
// those that Probe has not ruled out. It reports whether the hit is sure to need no realign.
func (e *Extender) extendAnew(read *seq.Read, hit *Hit) bool {
	var s Extension
	anchor := e.longestMatch(read, hit)
	e.compare(read, &anchor)
	if !e.extendFrom(&s, read, &anchor, noBudget) {
		return false
	}
	lowest, highest := hit.diagonals()
	own := int(max(anchor.Diagonal-lowest, highest-anchor.Diagonal))
	e.ops[left], e.ops[right] = e.ops[left][:0], e.ops[right][:0]
	for which := range s.sides {
		// A gap must cost less than the side does now, and leave the hit cheaper than it is.
		budget := min(int(s.sides[which].cost)-1, int(hit.Cost))
		if gap := min(e.MaxGap+own, e.affordableGap(budget)); gap > 0 && (!hit.IsPlain(read) || budget >= 2*e.gapCost) {
			e.improve(read, &s, which, -min(gap, int(s.sides[which].room)), gap, budget)
		}
	}
	if s.Cost() <= int(hit.Cost) {
		e.fill(hit, &s, e.cigar(&s))
	}
	// Leaving out the match pays only if the mismatches beside it cost more than it earns.
	lost := e.Match*int(hit.QueryEnd-hit.QueryStart) - int(hit.Score)
	return hit.Cigar == nil && lost < e.Match*int(s.coreEnd-s.coreStart)
}

// longestMatch returns the middle of a hit's longest exact match as a candidate.
func (e *Extender) longestMatch(read *seq.Read, hit *Hit) (best Candidate) {
	c := Candidate{Diagonal: hit.StartDiagonal(), Anchor: int16(hit.QueryStart), Strand: hit.Strand, Conversion: hit.Conversion}
	best = c
	longest := 0
	var space [1]sam.CigarOp
	for _, step := range path.Steps(hit.Path(&space), int(hit.QueryStart)) {
		if step.Kind != path.Block {
			continue
		}
		c.Diagonal = hit.DiagonalOf(step)
		e.compare(read, &c)
		if middle, length := e.longestRun(step.Query, step.QueryEnd()); length > longest {
			longest, best.Diagonal, best.Anchor = length, c.Diagonal, middle
		}
	}
	return best
}

// realign aligns the whole read again from left to right, on a hit's diagonals and slack more to either
// side, and holds to no anchor. Among equal alignments it takes the one whose gaps lie furthest left,
// wherever the read starts and whichever seed found it.
func (e *Extender) realign(read *seq.Read, hit *Hit, slack int) {
	clips := [2]int{e.clip(hit.Strand, left), e.clip(hit.Strand, right)}
	found := e.placeAnew(read, hit, e.Text.Load, slack, 0, read.Length, clips)
	found.LocalScore = max(hit.LocalScore, found.Score)
	e.setCost(&found, read)
	better := found.Cost < hit.Cost || found.Cost == hit.Cost && hit.Cigar != nil
	// The band may hold another part of the read too, or an equal place in a tandem repeat.
	if better && found.Start < found.End && found.Competes(hit, read.Length) && e.allowsGaps(&found, hit) {
		*hit = found
	}
}

// respell puts a hit's gaps where the plain reference would. Known alleles would let them slide, and a
// variant caller, which sees the plain reference, would then find another allele.
func (e *Extender) respell(read *seq.Read, hit *Hit) {
	const never = dp.MaxScore / 2
	found := e.placeAnew(read, hit, e.Text.LoadTrue, spellingSlack, int(hit.QueryStart), int(hit.QueryEnd), [2]int{never, never})
	if found.QueryStart != hit.QueryStart || found.QueryEnd != hit.QueryEnd || found.Start == found.End || !e.allowsGaps(&found, hit) {
		return
	}
	score, _ := e.rescorer.Score(read, &found, &e.Scoring)
	found.Score = int32(score)
	e.setCost(&found, read)
	*hit = found
}

// placeAnew aligns some bases of a hit's strand to the text that load gives, within slack of its diagonals.
// It sets the result's ends, CIGAR and Score.
func (e *Extender) placeAnew(read *seq.Read, hit *Hit, load func([]seq.Planes, index.TextPos, int) []seq.Planes, slack, from, to int, clips [2]int) Hit {
	lowest, highest := hit.diagonals()
	lowest, highest = lowest+index.TextPos(from-slack), highest+index.TextPos(from+slack)
	segment := e.Text.Segment(hit.Start)
	start := max(segment.Start, lowest)
	length := int(min(segment.End, highest+index.TextPos(to-from)) - start)
	e.window = load(e.window, start, length)
	e.target = seq.Unpack(e.target, e.window, 0, length)
	e.query = seq.Unpack(e.query, read.Planes[hit.Strand], from, to-from)
	problem := dp.Problem{Query: e.query, Target: e.target, Lowest: int(lowest - start), Highest: int(highest - start)}
	ops, box, score := e.aligner.Place(e.ops[left], problem, clips)
	e.ops[left] = ops

	found := *hit
	found.Start, found.End = start+index.TextPos(box.TargetStart), start+index.TextPos(box.TargetEnd)
	found.QueryStart, found.QueryEnd = int32(from+box.QueryStart), int32(from+box.QueryEnd)
	found.Score, found.Cigar = int32(score), nil
	if hasGap(ops) {
		first := len(e.cigars)
		e.cigars = append(e.cigars, ops...)
		found.Cigar = slices.Clip(e.cigars[first:])
	}
	return found
}

// allowsGaps reports whether a new alignment of a hit keeps to MaxGap, or to a longer gap that the hit has.
func (e *Extender) allowsGaps(found, hit *Hit) bool {
	return path.LongestGap(found.Cigar) <= max(e.MaxGap, path.LongestGap(hit.Cigar))
}

// setCost works out a hit's Cost from its Score and its ends.
func (e *Extender) setCost(hit *Hit, read *seq.Read) {
	hit.Cost = int32(e.Match*read.Length) - hit.Score
	if hit.QueryStart > 0 {
		hit.Cost += int32(e.clip(hit.Strand, left))
	}
	if int(hit.QueryEnd) < read.Length {
		hit.Cost += int32(e.clip(hit.Strand, right))
	}
}
