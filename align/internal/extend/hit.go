// Package extend turns a seed's place into an alignment: first without gaps, and by dynamic
// programming only where a gap could do better.
package extend

import (
	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Hit is an alignment of one strand of a read to the indexed text.
type Hit struct {
	Start, End index.TextPos
	// Origin is the text position at which the contig's offsets start.
	Origin index.TextPos
	// Cigar is the path from QueryStart to QueryEnd; it is nil when that is one block.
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
	// Period is the length of the contig if that is a circle, or else 0.
	Period int32
	Strand seq.Strand
	Class  ref.Class
	// Conversion is that of the read as it was sequenced.
	Conversion seq.Conversion
	// Scanned records that the read's mate has been looked for beside this hit.
	Scanned bool
	// Exact says that the hit is the whole read, and that the reference has the same plain bases.
	Exact bool
	// Polished records that it has been through Polish.
	Polished bool
}

// StartDiagonal returns where the strand's first base would lie, going by the hit's start.
func (h *Hit) StartDiagonal() index.TextPos { return h.Start - index.TextPos(h.QueryStart) }

// EndDiagonal returns where the strand's first base would lie, going by the hit's end.
func (h *Hit) EndDiagonal() index.TextPos { return h.End - index.TextPos(h.QueryEnd) }

// diagonals returns the lowest and the highest diagonal that the hit takes.
func (h *Hit) diagonals() (lowest, highest index.TextPos) {
	lowest, highest = h.StartDiagonal(), h.StartDiagonal()
	for _, step := range path.Steps(h.Cigar, int(h.QueryStart)) {
		diagonal := h.Start + index.TextPos(step.TargetEnd()-step.QueryEnd())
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
	// A fit may go on over poor bases at which the alignment stops.
	return shareHalf(start, end, otherStart, otherEnd) || shareHalf(h.Fit.Start, h.Fit.End, other.Fit.Start, other.Fit.End)
}

// shareHalf reports whether two stretches share some bases, and half of the shorter one's.
func shareHalf[T int | int32](start, end, otherStart, otherEnd T) bool {
	shared := min(end, otherEnd) - max(start, otherStart)
	return shared > 0 && 2*shared >= min(end-start, otherEnd-otherStart)
}

// Lot draws a number from a read's hash, so that each of its places is as likely to win a tie.
func (h *Hit) Lot(hash uint64) uint64 { return seq.Mix(hash + uint64(h.Start)<<1 + uint64(h.Strand)) }

// Way returns the shortest way from one position to another on the hit's contig, which may lead over its origin.
func (h *Hit) Way(from, to index.TextPos) index.TextPos {
	return ref.Shortest(to-from, index.TextPos(h.Period))
}

// Overlap returns how many bases of the reference two hits on one contig share. It is negative if they lie apart.
func (h *Hit) Overlap(other *Hit) index.TextPos {
	start := h.Way(h.Start, other.Start)
	return min(h.End-h.Start, start+other.End-other.Start) - max(0, start)
}

// Place sets what the hit knows of its contig.
func (h *Hit) Place(text ref.Text, segment *index.Segment) {
	h.Contig, h.Origin = int32(segment.Contig), segment.Start-index.TextPos(segment.Offset)
	h.Class, h.Period = ref.Assembly, 0
	if text.Contigs != nil {
		h.Class, h.Period = text.ClassOf(segment.Contig), int32(text.Period(h.Origin))
	}
}

// Path returns the hit's CIGAR, in space if it is one block.
func (h *Hit) Path(space *[1]sam.CigarOp) sam.Cigar {
	if h.Cigar != nil {
		return h.Cigar
	}
	return path.Append(space[:0], 0, path.Block, int(h.QueryEnd-h.QueryStart))
}

// DiagonalOf returns the diagonal of one of the hit's blocks.
func (h *Hit) DiagonalOf(block path.Step) index.TextPos {
	return h.Start + index.TextPos(block.Target-block.Query)
}

// AppendTurns appends the pieces of a hit on a circle that each lie within one turn, with the Origin of that turn.
// They keep the hit's scores.
func (h *Hit) AppendTurns(pieces []Hit) []Hit {
	period := index.TextPos(h.Period)
	offsetOf := func(pos index.TextPos) index.TextPos { return ((pos-h.Origin)%period + period) % period }
	piece, toOrigin := *h, period-offsetOf(h.Start)
	if h.End-h.Start <= toOrigin {
		piece.Origin = h.Start - offsetOf(h.Start)
		return append(pieces, piece)
	}
	var space [1]sam.CigarOp
	for cut := range path.Cut(h.Path(&space), int(h.QueryStart), int(toOrigin), int(period)) {
		piece.Start, piece.End = h.Start+index.TextPos(cut.First.Target), h.Start+index.TextPos(cut.Last.TargetEnd())
		piece.QueryStart, piece.QueryEnd = int32(cut.First.Query), int32(cut.Last.QueryEnd())
		piece.Origin, piece.Cigar = piece.Start-offsetOf(piece.Start), cut.Cigar
		pieces = append(pieces, piece)
	}
	return pieces
}

// PositionOf returns where a base of the hit's strand lies. A clipped one lies on the diagonal of the nearest end.
func (h *Hit) PositionOf(base int) index.TextPos {
	diagonal := h.StartDiagonal()
	for _, step := range path.Steps(h.Cigar, int(h.QueryStart)) {
		if step.Kind == path.Block && step.Query <= base {
			diagonal = h.DiagonalOf(step)
		}
	}
	return diagonal + index.TextPos(base)
}

// FivePrime returns where the first base of a read of the given length lies, or would if it were not clipped.
func (h *Hit) FivePrime(length int) index.TextPos {
	if h.Strand == seq.Reverse {
		return h.EndDiagonal() + index.TextPos(length-1)
	}
	return h.StartDiagonal()
}
