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
