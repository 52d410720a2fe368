package extend

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// spellingSlack is how many diagonals to either side of an alignment's own are searched for its
// equals, which differ in the order of a gap and the mismatches beside it.
const spellingSlack = 8

// Polish makes a hit that is to be reported the best alignment of its place, without the shortcuts
// that the search takes, and gives it the one spelling that every seed would lead to.
func (e *Extender) Polish(read *seq.Read, hit *Hit) {
	// Probe misses no single gap in such a hit, so it takes the cost of two to improve it.
	plain := hit.Cigar == nil && int(hit.QueryEnd-hit.QueryStart) == read.Length
	if plain && int(hit.Cost) <= 2*e.gapCost {
		return
	}
	var s Extension
	if int(hit.Cost) > e.gapCost && e.Ungapped(&s, read, e.longestMatch(read, hit), noBudget) {
		e.ops[left], e.ops[right] = e.ops[left][:0], e.ops[right][:0]
		for which := range s.sides {
			// A gap must cost less than the side does now, and leave the hit cheaper than it is.
			budget := min(int(s.sides[which].cost)-1, int(hit.Cost))
			if gap := e.longestGap(budget); gap > 0 && (!plain || budget >= 2*e.gapCost) {
				e.improve(read, &s, which, -min(gap, int(s.sides[which].room)), gap, budget)
			}
		}
		if s.Cost() <= int(hit.Cost) {
			unlocated := hit.Unlocated
			e.Fill(hit, &s)
			hit.Cigar, hit.Unlocated = e.cigar(&s), unlocated
		}
	}
	if hit.Cigar != nil {
		e.respell(read, hit)
	}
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
			e.compare(read, c)
			for end := q + n; q < end; {
				next := e.bad.Next(q, end)
				if next-q > longest {
					longest, best.Diagonal, best.Anchor = next-q, c.Diagonal, int32(q+next)/2
				}
				q = min(next+1, end)
			}
		case sam.CigarInsertion:
			q, c.Diagonal = q+n, c.Diagonal-index.TextPos(n)
		default:
			c.Diagonal += index.TextPos(n)
		}
	}
	return best
}

// respell aligns a hit's bases again from left to right. Among equal alignments the trace then takes
// the one whose gaps lie furthest left, wherever the read starts and whichever seed found it.
func (e *Extender) respell(read *seq.Read, hit *Hit) {
	if hit.Cigar[0].Type() != sam.CigarMatch {
		return
	}
	lowest, highest, diagonal := 0, 0, 0
	for _, op := range hit.Cigar {
		consumes := op.Type().Consumes()
		diagonal += op.Len() * (consumes.Reference - consumes.Query)
		lowest, highest = min(lowest, diagonal), max(highest, diagonal)
	}
	// The first base stays aligned, so that no gap slides off the start.
	length := int(hit.End - hit.Start)
	e.window = e.Text.Load(e.window, hit.Start, length)
	e.target = seq.Unpack(e.target, e.window, 0, length)
	e.query = seq.Unpack(e.query, read.Planes[hit.Strand], int(hit.QueryStart), int(hit.QueryEnd-hit.QueryStart))
	score := e.aligner.Global(dp.Problem{Query: e.query[1:], Target: e.target[1:], Lowest: lowest - spellingSlack, Highest: highest + spellingSlack})
	score += e.Alleles(e.query[0]>>1, e.target[0]>>1)
	ops := dp.AppendOp(e.aligner.Trace(e.ops[left][:0]), 0, sam.CigarMatch, 1)
	e.ops[left] = ops
	if score < int(hit.Score) || score < -dp.MaxScore/2 || ops[0].Type() == sam.CigarDeletion || e.exceedsMaxGap(ops) {
		return
	}
	hit.Cost, hit.Score, hit.Cigar = hit.Cost+hit.Score-int32(score), int32(score), nil
	if hasGap(ops) {
		first := len(e.cigars)
		e.cigars = append(e.cigars, ops...)
		hit.Cigar = slices.Clip(e.cigars[first:])
		slices.Reverse(hit.Cigar)
	}
}

func (e *Extender) exceedsMaxGap(ops sam.Cigar) bool {
	return slices.ContainsFunc(ops, func(op sam.CigarOp) bool { return op.Type() != sam.CigarMatch && op.Len() > e.MaxGap })
}
