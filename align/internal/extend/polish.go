package extend

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// spellingSlack is how many diagonals to either side of an alignment's own are searched for its
	// equals, which differ in the order of a gap and the mismatches beside it.
	spellingSlack = 8
	// polishRounds bounds how often a hit that has moved is extended from its new longest match.
	polishRounds = 3
)

// Polish makes a hit that is to be reported the best alignment of its place, without the shortcuts
// that the search takes, and gives it the one spelling that every seed would lead to.
func (e *Extender) Polish(read *seq.Read, hit *Hit) {
	switch {
	case hit.IsPlain(read) && int(hit.Cost) <= 2*e.gapCost:
		// Probe misses no single gap in such a hit, so it takes the cost of two to improve it.
	case hit.Cigar != nil && e.longestGap(int(hit.Cost)) < narrowGap:
		e.realign(read, hit, e.longestGap(int(hit.Cost)))
	default:
		for range polishRounds {
			before := hit.Cost
			if e.extendAnew(read, hit) {
				break
			}
			if e.realign(read, hit, spellingSlack); hit.Cost == before {
				break
			}
		}
	}
}

// extendAnew extends a hit from its longest exact match with every gap that could pay; if it is plain,
// those that Probe has not ruled out. It reports whether the hit is sure to need no realign.
func (e *Extender) extendAnew(read *seq.Read, hit *Hit) bool {
	var s Extension
	anchor := e.longestMatch(read, hit)
	if e.compare(read, &anchor); !e.extendFrom(&s, read, &anchor, noBudget) {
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
		unlocated := hit.Unlocated
		e.Fill(hit, &s)
		hit.Cigar, hit.Unlocated = e.cigar(&s), unlocated
	}
	// Leaving out the match pays only if the mismatches beside it cost more than it earns.
	lost := e.Match*int(hit.QueryEnd-hit.QueryStart) - int(hit.Score)
	return hit.Cigar == nil && lost < e.Match*int(s.coreEnd-s.coreStart)
}

// longestMatch returns the middle of a hit's longest exact match as a candidate.
func (e *Extender) longestMatch(read *seq.Read, hit *Hit) (best Candidate) {
	c := Candidate{Diagonal: hit.StartDiagonal(), Anchor: hit.QueryStart, Strand: hit.Strand}
	best = c
	q, longest := int(hit.QueryStart), 0
	var space [1]sam.CigarOp
	for _, op := range hit.Ops(&space) {
		switch n := op.Len(); op.Type() {
		case sam.CigarMatch:
			e.compare(read, &c)
			if middle, length := e.longestRun(q, q+n); length > longest {
				longest, best.Diagonal, best.Anchor = length, c.Diagonal, middle
			}
			q += n
		case sam.CigarInsertion:
			q, c.Diagonal = q+n, c.Diagonal-index.TextPos(n)
		default:
			c.Diagonal += index.TextPos(n)
		}
	}
	return best
}

// realign aligns the whole read again from left to right, on a hit's diagonals and slack more to either
// side, and holds to no anchor. Among equal alignments it takes the one whose gaps lie furthest left,
// wherever the read starts and whichever seed found it.
func (e *Extender) realign(read *seq.Read, hit *Hit, slack int) {
	lowest, highest := hit.diagonals()
	lowest, highest = lowest-index.TextPos(slack), highest+index.TextPos(slack)
	segment := e.Text.Segment(hit.Start)
	start := max(segment.Start, lowest)
	length := int(min(segment.End, highest+index.TextPos(read.Length)) - start)
	e.window = e.Text.Load(e.window, start, length)
	e.target = seq.Unpack(e.target, e.window, 0, length)
	e.query = seq.Unpack(e.query, read.Planes[hit.Strand], 0, read.Length)
	clips := [2]int{e.clip(hit.Strand, left), e.clip(hit.Strand, right)}
	problem := dp.Problem{Query: e.query, Target: e.target, Lowest: int(lowest - start), Highest: int(highest - start)}
	ops, box, score := e.aligner.Place(e.ops[left], problem, clips)
	e.ops[left] = ops

	found := *hit
	found.Start, found.End = start+index.TextPos(box.TargetStart), start+index.TextPos(box.TargetEnd)
	found.QueryStart, found.QueryEnd = int32(box.QueryStart), int32(box.QueryEnd)
	found.Score, found.LocalScore, found.Cigar = int32(score), max(hit.LocalScore, int32(score)), nil
	found.Cost = int32(e.Match*read.Length - score + clips[left]*min(1, box.QueryStart) + clips[right]*min(1, read.Length-box.QueryEnd))
	cheaper := found.Cost < hit.Cost
	// The band may hold another part of the read too, or an equal place in a tandem repeat.
	if !cheaper && (found.Cost > hit.Cost || hit.Cigar == nil) || found.Start == found.End ||
		!found.Competes(hit, read.Length) || longestGapIn(ops) > max(e.MaxGap, longestGapIn(hit.Cigar)) {
		return
	}
	if hasGap(ops) {
		first := len(e.cigars)
		e.cigars = append(e.cigars, ops...)
		found.Cigar = slices.Clip(e.cigars[first:])
	}
	*hit = found
}

func longestGapIn(ops sam.Cigar) (longest int) {
	for _, op := range ops {
		if op.Type() != sam.CigarMatch {
			longest = max(longest, op.Len())
		}
	}
	return longest
}
