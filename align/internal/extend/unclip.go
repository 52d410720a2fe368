package extend

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// unclip carries a hit on along its outer diagonals to the ends of the read, or of the contig if that comes first.
func (e *Extender) unclip(read *seq.Read, hit *Hit) {
	length := int32(read.Length)
	if hit.QueryEnd-hit.QueryStart == length {
		return
	}
	segment := e.Text.Segment(hit.Start)
	before := int32(min(index.TextPos(hit.QueryStart), hit.Start-segment.Start))
	after := int32(min(index.TextPos(length-hit.QueryEnd), segment.End-hit.End))
	hit.Score += e.scoreAlong(read, hit, hit.StartDiagonal(), hit.QueryStart-before, hit.QueryStart)
	hit.Score += e.scoreAlong(read, hit, hit.EndDiagonal(), hit.QueryEnd, hit.QueryEnd+after)
	hit.Start, hit.QueryStart = hit.Start-index.TextPos(before), hit.QueryStart-before
	hit.End, hit.QueryEnd = hit.End+index.TextPos(after), hit.QueryEnd+after
	e.setCost(hit, read)
	if hit.Cigar != nil {
		first := len(e.cigars)
		e.cigars = path.Append(e.cigars, first, sam.CigarMatch, int(before))
		e.cigars = path.Join(e.cigars, first, hit.Cigar)
		e.cigars = path.Append(e.cigars, first, sam.CigarMatch, int(after))
		hit.Cigar = slices.Clip(e.cigars[first:])
	}
}

// scoreAlong returns the score of the bases of a hit's strand from start to end on a diagonal.
func (e *Extender) scoreAlong(read *seq.Read, hit *Hit, diagonal index.TextPos, start, end int32) int32 {
	if start == end {
		return 0
	}
	e.compare(read, &Candidate{Diagonal: diagonal, Strand: hit.Strand, Conversion: hit.Conversion})
	bad, unknown := e.bad.Count(int(start), int(end)), e.unknown.Count(int(start), int(end))
	return int32(e.Match*(int(end-start)-bad) - e.Mismatch*(bad-unknown) - e.Unknown*unknown)
}
