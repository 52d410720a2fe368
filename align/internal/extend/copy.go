package extend

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Copy puts a hit's path on another place: the one on the given strand where a base of that strand lies at
// pos. It reports false if the path would leave the contig there, or cost more than limit.
func (e *Extender) Copy(copied *Hit, read *seq.Read, hit *Hit, strand seq.Strand, base int, pos index.TextPos, limit int) bool {
	e.Work++
	*copied = Hit{Cigar: hit.Cigar, QueryStart: hit.QueryStart, QueryEnd: hit.QueryEnd, Strand: strand, Conversion: hit.Conversion}
	first := len(e.cigars)
	if strand != hit.Strand {
		start, end := read.Flip(int(hit.QueryStart), int(hit.QueryEnd))
		copied.QueryStart, copied.QueryEnd = int32(start), int32(end)
	}
	if strand != hit.Strand && hit.Cigar != nil {
		e.cigars = append(e.cigars, hit.Cigar...)
		copied.Cigar = slices.Clip(e.cigars[first:])
		slices.Reverse(copied.Cigar)
	}
	copied.Start = pos - copied.PositionOf(base)
	copied.End = copied.Start + hit.End - hit.Start
	segment := e.Text.Segment(pos)
	if segment.Start <= copied.Start && copied.End <= segment.End {
		whole, best := e.rescorer.Score(read, copied, &e.Scoring)
		copied.Score, copied.LocalScore = int32(whole), int32(best)
		e.setCost(copied, read)
		if int(copied.Cost) <= limit {
			e.place(copied, &segment)
			return true
		}
	}
	e.cigars = e.cigars[:first]
	return false
}
