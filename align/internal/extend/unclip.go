package extend

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Unclip carries a hit on along its outer diagonals to the ends of the read, or of the contig if that comes first.
func (e *Extender) Unclip(read *seq.Read, hit *Hit) {
	length := int32(read.Length)
	if hit.QueryEnd-hit.QueryStart == length {
		return
	}
	segment := e.Text.Segment(hit.Start)
	before := int32(min(index.TextPos(hit.QueryStart), hit.Start-segment.Start))
	after := int32(min(index.TextPos(length-hit.QueryEnd), segment.End-hit.End))
	hit.Score += e.scoreAlong(read, hit.Strand, hit.StartDiagonal(), hit.QueryStart-before, hit.QueryStart)
	hit.Score += e.scoreAlong(read, hit.Strand, hit.EndDiagonal(), hit.QueryEnd, hit.QueryEnd+after)
	hit.Start, hit.QueryStart = hit.Start-index.TextPos(before), hit.QueryStart-before
	hit.End, hit.QueryEnd = hit.End+index.TextPos(after), hit.QueryEnd+after
	hit.Cost = int32(e.Match)*length - hit.Score +
		int32(e.clip(hit.Strand, left))*min(1, hit.QueryStart) + int32(e.clip(hit.Strand, right))*min(1, length-hit.QueryEnd)
	if hit.Cigar != nil {
		first := len(e.cigars)
		e.cigars = dp.AppendOp(e.cigars, first, sam.CigarMatch, int(before))
		for _, op := range hit.Cigar {
			e.cigars = dp.AppendOp(e.cigars, first, op.Type(), op.Len())
		}
		e.cigars = dp.AppendOp(e.cigars, first, sam.CigarMatch, int(after))
		hit.Cigar = slices.Clip(e.cigars[first:])
	}
}

// scoreAlong returns the score of a strand's bases from start to end on a diagonal.
func (e *Extender) scoreAlong(read *seq.Read, strand seq.Strand, diagonal index.TextPos, start, end int32) int32 {
	if start == end {
		return 0
	}
	e.compare(read, &Candidate{Diagonal: diagonal, Strand: strand})
	bad, unknown := e.bad.Count(int(start), int(end)), e.unknown.Count(int(start), int(end))
	return int32(e.Match*(int(end-start)-bad) - e.Mismatch*(bad-unknown) - e.Unknown*unknown)
}
