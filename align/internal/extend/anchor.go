package extend

import (
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Reanchor moves each candidate's anchor into the longest exact match on its diagonal. A scan's
// anchor is the first tile that matched, which may lie apart from all that aligns.
func (e *Extender) Reanchor(read *seq.Read, candidates []Candidate) {
	for i := range candidates {
		e.compare(read, &candidates[i])
		e.anchorInLongestRun(read, &candidates[i])
	}
}

// anchorInLongestRun is Reanchor for the candidate that was compared last. The anchor stays on its contig.
func (e *Extender) anchorInLongestRun(read *seq.Read, c *Candidate) {
	segment := e.Text.Segment(c.Diagonal + index.TextPos(c.Anchor))
	end := int(min(index.TextPos(read.Length), segment.End-c.Diagonal))
	if middle, length := e.longestRun(int(max(0, segment.Start-c.Diagonal)), end); length > 0 {
		c.Anchor = middle
	}
}

// longestRun returns the middle and the length of the first longest exact match between start and
// end, on the diagonal that was compared last.
func (e *Extender) longestRun(start, end int) (middle int16, length int) {
	for at := start; at+length < end; {
		next := e.bad.Next(at, end)
		if next-at > length {
			middle, length = int16(at+next)/2, next-at
		}
		at = next + 1
	}
	return middle, length
}

// AppendResumed appends a candidate for each clipped end in which a hit's diagonal matches again, as it does beyond
// a run of N. A seed there would have been taken for one of the hit's own.
func (e *Extender) AppendResumed(candidates []Candidate, read *seq.Read, hit *Hit) []Candidate {
	segment := e.Text.Segment(hit.Start)
	resume := func(diagonal index.TextPos, start, end int) {
		start, end = max(start, int(max(0, segment.Start-diagonal))), int(min(index.TextPos(end), segment.End-diagonal))
		if end-start < resumedLength {
			return
		}
		c := Candidate{Diagonal: diagonal, Strand: hit.Strand, Conversion: hit.Conversion, Votes: 1}
		e.compare(read, &c)
		if middle, length := e.longestRun(start, end); length >= resumedLength {
			c.Anchor = middle
			candidates = append(candidates, c)
		}
	}
	resume(hit.StartDiagonal(), 0, int(hit.QueryStart))
	resume(hit.EndDiagonal(), int(hit.QueryEnd), read.Length)
	return candidates
}
