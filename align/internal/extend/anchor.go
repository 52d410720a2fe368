package extend

import (
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Reanchor moves each candidate's anchor into the longest exact match on its diagonal. A scan's
// anchor is the first tile that matched, which may lie apart from all that aligns.
func (e *Extender) Reanchor(read *seq.Read, candidates []Candidate) {
	for i := range candidates {
		c, longest := &candidates[i], 0
		e.compare(read, *c)
		segment := e.Text.Segment(c.Diagonal + index.TextPos(c.Anchor))
		end := int(min(index.TextPos(read.Length), segment.End-c.Diagonal))
		for at := int(max(0, segment.Start-c.Diagonal)); at+longest < end; {
			next := e.bad.Next(at, end)
			if next-at > longest {
				longest, c.Anchor = next-at, int32(at+next)/2
			}
			at = next + 1
		}
	}
}
