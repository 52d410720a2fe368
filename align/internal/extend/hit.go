// Package extend turns a seed's place into an alignment: first without gaps, and by dynamic
// programming only where a gap could do better.
package extend

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Hit is an alignment of one strand of a read to the indexed text.
type Hit struct {
	Start, End index.TextPos
	// Origin is the text position at which the contig's offsets start.
	Origin index.TextPos
	// Cigar holds M, I and D; it is nil when there is no gap.
	Cigar  sam.Cigar
	Contig int32
	// QueryStart and QueryEnd lie on the strand.
	QueryStart, QueryEnd int32
	Score                int32
	// Cost is how far the hit falls short of a perfect one of the whole read, clipping included.
	Cost int32
	// LocalScore is what Score would be if clipping were free.
	LocalScore int32
	Fit        model.Fit
	// Unlocated is the number of a seed's occurrences that this one, a sample, stands for.
	Unlocated int32
	Strand    seq.Strand
	// Scanned records that the read's mate has been looked for beside this hit.
	Scanned bool
	// Polished records that it has been through Polish.
	Polished bool
}

// StartDiagonal returns where the strand's first base would lie, going by the hit's start.
func (h *Hit) StartDiagonal() index.TextPos { return h.Start - index.TextPos(h.QueryStart) }

// EndDiagonal returns where the strand's first base would lie, going by the hit's end.
func (h *Hit) EndDiagonal() index.TextPos { return h.End - index.TextPos(h.QueryEnd) }

// diagonals returns the lowest and the highest diagonal that the hit takes.
func (h *Hit) diagonals() (lowest, highest index.TextPos) {
	diagonal := h.StartDiagonal()
	lowest, highest = diagonal, diagonal
	for _, op := range h.Cigar {
		consumes := op.Type().Consumes()
		diagonal += index.TextPos(op.Len() * (consumes.Reference - consumes.Query))
		lowest, highest = min(lowest, diagonal), max(highest, diagonal)
	}
	return lowest, highest
}

// IsPlain reports whether the hit has neither a gap nor a clipped end.
func (h *Hit) IsPlain(read *seq.Read) bool {
	return h.Cigar == nil && int(h.QueryEnd-h.QueryStart) == read.Length
}

// AsSequenced returns the aligned bases, counted from the 5' end of a read of the given length.
func (h *Hit) AsSequenced(length int) (start, end int) {
	if h.Strand == seq.Reverse {
		return length - int(h.QueryEnd), length - int(h.QueryStart)
	}
	return int(h.QueryStart), int(h.QueryEnd)
}

// Competes reports whether two hits explain mostly the same bases of a read, and not two parts of it.
func (h *Hit) Competes(other *Hit, length int) bool {
	start, end := h.AsSequenced(length)
	otherStart, otherEnd := other.AsSequenced(length)
	return 2*(min(end, otherEnd)-max(start, otherStart)) >= min(end-start, otherEnd-otherStart)
}

// Lot draws a number from a read's hash, so that each of its places is as likely to win a tie.
func (h *Hit) Lot(hash uint64) uint64 { return seq.Mix(hash + uint64(h.Start)<<1 + uint64(h.Strand)) }

// Place sets the hit's contig.
func (h *Hit) Place(segment *index.Segment) {
	h.Contig, h.Origin = int32(segment.Contig), segment.Start-index.TextPos(segment.Offset)
}

// Ops returns the hit's CIGAR, in space if it has no gap.
func (h *Hit) Ops(space *[1]sam.CigarOp) sam.Cigar {
	if h.Cigar != nil {
		return h.Cigar
	}
	return dp.AppendOp(space[:0], 0, sam.CigarMatch, int(h.QueryEnd-h.QueryStart))
}

// Text reads the reference for scoring.
type Text struct {
	*index.Searcher
	CodesAsUnknown bool
	Veil           *Veil
}

// Load returns n positions from start on, in the space of dst.
func (t Text) Load(dst []seq.Planes, start index.TextPos, n int) []seq.Planes {
	dst = roomFor(dst, n)
	if t.Window(dst[:len(dst)-1], start); t.CodesAsUnknown {
		seq.ForgetCodes(dst)
	}
	return dst
}

// LoadTrue is Load with the reference's own letters, whatever CodesAsUnknown and known variants say.
func (t Text) LoadTrue(dst []seq.Planes, start index.TextPos, n int) []seq.Planes {
	dst = roomFor(dst, n)
	t.PlainWindow(dst[:len(dst)-1], start)
	return dst
}

func roomFor(dst []seq.Planes, n int) []seq.Planes {
	words := seq.Words(n)
	return slices.Grow(dst[:0], words)[:words]
}
