package extend

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// narrowGap is the longest gap, in bases, that the one-vector band holds in both directions.
	narrowGap = dp.BandStep/2 - 1
	// A dynamic program adds workPerProgram to Work, and one for every vectorsPerWork.
	workPerProgram, vectorsPerWork = 3, 16
	// farSlack is how many diagonals beyond a long gap's are searched, for short gaps beside it.
	farSlack = 6
	// dropMismatches is how many mismatches' worth an extension may fall beyond the cost of its
	// longest gap: more bridges worse stretches and spends longer on hopeless ones.
	dropMismatches = 4
)

// Gapped improves an extension by dynamic programming on the sides where a gap could help. It may
// stop short once the cost would exceed limit. Long gaps are tried where the narrow band leaves
// the read clipped or, if thorough, wherever they could do better. It returns the CIGAR, or nil if
// there is no gap.
func (e *Extender) Gapped(read *seq.Read, s *Extension, limit int, thorough bool) sam.Cigar {
	read.View(s.Conversion)
	e.ops[left], e.ops[right] = e.ops[left][:0], e.ops[right][:0]
	order := [2]int{left, right}
	if s.sides[right].cost > s.sides[left].cost {
		order = [2]int{right, left}
	}
	for _, which := range order {
		this, other := &s.sides[which], &s.sides[which^1]
		if this.bound < this.cost && s.Bound() <= limit {
			e.improve(read, s, which, -min(narrowGap, e.MaxGap), min(narrowGap, e.MaxGap), limit-int(other.bound))
			this.bound = min(this.cost, max(this.bound, int32(e.Deletion.Cost(narrowGap+1))))
		}
	}
	for _, which := range order {
		this, other := &s.sides[which], &s.sides[which^1]
		if this.bound == this.cost || !thorough && this.query == this.room {
			continue
		}
		// A gap must cost less than the side does now, and less than the rest of the read earns.
		rest := e.Match*int(s.coreEnd-s.coreStart) + int(other.score+max(this.score, 0)) + e.clip(s.Strand, which^1)
		if gap := e.longestGap(min(int(this.cost)-1, limit-int(other.bound), rest)); gap > narrowGap && this.room > narrowGap {
			if lowest, highest := e.farDiagonals(read, s, which, gap); max(-lowest, highest) > narrowGap {
				e.improve(read, s, which, max(lowest-farSlack, -gap), min(highest+farSlack, gap), limit-int(other.bound))
			}
		}
		this.bound = this.cost
	}
	return e.cigar(s)
}

// longestGap is affordableGap within MaxGap.
func (e *Extender) longestGap(budget int) int { return min(e.MaxGap, e.affordableGap(budget)) }

// affordableGap returns the longest gap that a budget pays for.
func (e *Extender) affordableGap(budget int) int {
	deletion, insertion := e.Deletion[0], e.Insertion[0]
	return max((budget-deletion.Open)/deletion.Extend, (budget-insertion.Open)/(insertion.Extend+e.Match))
}

// improve replaces one side of an extension if that is cheaper within the given diagonals.
func (e *Extender) improve(read *seq.Read, s *Extension, which, lowest, highest, limit int) {
	this := &s.sides[which]
	room, gap := int(this.room), max(-lowest, highest)
	queryStart, start := int(s.coreEnd), s.Diagonal+index.TextPos(s.coreEnd)
	length := int(min(index.TextPos(room+highest), s.segment.End-start))
	if which == left {
		end := s.Diagonal + index.TextPos(s.coreStart)
		length = int(min(index.TextPos(room+highest), end-s.segment.Start))
		queryStart, start = 0, end-index.TextPos(length)
	}
	e.window = e.Text.Load(e.window, start, length)
	e.target = seq.Unpack(e.target, e.window, 0, length)
	e.query = seq.Unpack(e.query, read.Planes[s.Strand], queryStart, room)

	clip, perfect := e.clip(s.Strand, which), e.Match*room
	found := e.aligner.Extend(
		dp.Problem{Query: e.query, Target: e.target, Backward: which == left, Lowest: lowest, Highest: highest},
		dp.Ending{
			Clip: clip,
			Drop: e.Deletion.Cost(gap) + dropMismatches*e.MismatchCost(),
			// After a deletion, more of the read is left than the anti-diagonal suggests.
			Need: perfect - min(limit, int(this.cost)-1) - e.Match*highest/2,
		})
	e.Work += e.aligner.Vectors()/vectorsPerWork + workPerProgram
	cost := perfect - found.Score
	if found.Query < room {
		cost += clip
	}
	if cost >= int(this.cost) || gap < narrowGap && max(found.Query-found.Target, found.Target-found.Query) > gap {
		return
	}
	e.trace = e.aligner.Trace(e.trace[:0])
	// The band is never narrower than a vector, so it may hold two gaps that are too long and cancel out.
	if gap < narrowGap && path.LongestGap(e.trace) > max(gap, e.MaxGap) {
		return
	}
	this.query, this.target = int32(found.Query), int32(found.Target)
	this.score, this.cost = int32(found.Score), int32(cost)
	e.ops[which], e.trace = e.trace, e.ops[which]
}

// cigar joins both sides and the core, or returns nil if there is no gap. A trace runs from its far end inwards.
func (e *Extender) cigar(s *Extension) sam.Cigar {
	if !hasGap(e.ops[left]) && !hasGap(e.ops[right]) {
		return nil
	}
	first := len(e.cigars)
	add := func(kind sam.CigarOpType, n int) { e.cigars = path.Append(e.cigars, first, kind, n) }
	if len(e.ops[left]) == 0 {
		add(sam.CigarMatch, int(s.sides[left].query))
	}
	e.cigars = path.Join(e.cigars, first, e.ops[left])
	add(sam.CigarMatch, int(s.coreEnd-s.coreStart))
	for _, op := range slices.Backward(e.ops[right]) {
		add(op.Type(), op.Len())
	}
	if len(e.ops[right]) == 0 {
		add(sam.CigarMatch, int(s.sides[right].query))
	}
	return slices.Clip(e.cigars[first:])
}

func hasGap(ops sam.Cigar) bool {
	return len(ops) > 1 || len(ops) == 1 && ops[0].Type() != sam.CigarMatch
}
