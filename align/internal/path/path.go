// Package path reads and writes the course of an alignment: blocks of paired bases, and the joins between them.
//
// A path is stored as a CIGAR. Its joins are insertions, deletions and introns. A circle's origin takes no
// operation, as the text simply goes on there; [Cut] parts a path at one for the formats that need that.
package path

import (
	"iter"
	"slices"

	"github.com/biogo/hts/sam"
)

// The kinds of step.
const (
	Block     = sam.CigarMatch
	Insertion = sam.CigarInsertion
	Deletion  = sam.CigarDeletion
	Intron    = sam.CigarSkipped
	Clip      = sam.CigarSoftClipped
)

// These have a bit for each kind of operation that takes bases of the read, and of the reference.
const (
	paired    = 1<<sam.CigarMatch | 1<<sam.CigarEqual | 1<<sam.CigarMismatch
	useQuery  = paired | 1<<Insertion | 1<<Clip
	useTarget = paired | 1<<Deletion | 1<<Intron
)

// Step is a block, a join or a clipped end.
type Step struct {
	Kind sam.CigarOpType
	// Query and Target are where it starts, in the read and in the reference.
	Query, Target int
	Length        int
}

// QueryEnd returns where the step ends in the read.
func (s Step) QueryEnd() int { return s.Query + s.Length*(useQuery>>s.Kind&1) }

// TargetEnd returns where the step ends in the reference.
func (s Step) TargetEnd() int { return s.Target + s.Length*(useTarget>>s.Kind&1) }

// IsGap reports whether the step is an insertion or a deletion.
func (s Step) IsGap() bool { return s.Kind == Insertion || s.Kind == Deletion }

// Steps yields a step for each operation of a CIGAR that starts at the given base of the read, and at
// base 0 of the reference. = and X are blocks.
func Steps(cigar sam.Cigar, query int) iter.Seq2[int, Step] {
	return func(yield func(int, Step) bool) {
		target := 0
		for i, op := range cigar {
			step := Step{op.Type(), query, target, op.Len()}
			if paired>>step.Kind&1 != 0 {
				step.Kind = Block
			}
			if !yield(i, step) {
				return
			}
			query, target = step.QueryEnd(), step.TargetEnd()
		}
	}
}

// Append adds n of an operation to a CIGAR, joining it to the last one if they are alike.
// Operations before first are left alone.
func Append(cigar sam.Cigar, first int, kind sam.CigarOpType, n int) sam.Cigar {
	if n == 0 {
		return cigar
	}
	// An operation is its length above four bits of type.
	if last := len(cigar) - 1; last >= first && cigar[last].Type() == kind {
		cigar[last] += sam.CigarOp(n << 4)
		return cigar
	}
	return append(cigar, sam.CigarOp(n<<4)|sam.CigarOp(kind))
}

// Join is Append for all of another CIGAR.
func Join(cigar sam.Cigar, first int, ops sam.Cigar) sam.Cigar {
	if len(ops) == 0 {
		return cigar
	}
	return append(Append(cigar, first, ops[0].Type(), ops[0].Len()), ops[1:]...)
}

// MaxLength is the most bases that one operation can have.
const MaxLength = 1<<28 - 1

// AppendClip is Append for a clipped end, which in a huge read may need several operations.
func AppendClip(cigar sam.Cigar, first, n int) sam.Cigar {
	for ; n > MaxLength; n -= MaxLength {
		cigar = append(cigar, sam.NewCigarOp(Clip, MaxLength))
		first = len(cigar)
	}
	return Append(cigar, first, Clip, n)
}

// Clips returns the soft-clipped bases at either end of a CIGAR.
func Clips(cigar sam.Cigar) (before, after int) {
	for i := 0; i < len(cigar) && cigar[i].Type() == Clip; i++ {
		before += cigar[i].Len()
	}
	for i := len(cigar) - 1; i >= 0 && cigar[i].Type() == Clip; i-- {
		after += cigar[i].Len()
	}
	return before, after
}

// LongestGap returns the length of the longest insertion or deletion, or 0.
func LongestGap(cigar sam.Cigar) (longest int) {
	for _, step := range Steps(cigar, 0) {
		if step.IsGap() {
			longest = max(longest, step.Length)
		}
	}
	return longest
}

// Piece is a stretch of a path that starts and ends with a block.
type Piece struct {
	Cigar sam.Cigar
	// First and Last are its outer blocks.
	First, Last Step
}

// Cut yields the pieces of a path that lie between cuts of the reference. The first cut is before the base
// at offset, and the others follow at the given distance. A join that touches a cut is in neither piece.
func Cut(cigar sam.Cigar, query, offset, distance int) iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		var piece Piece
		// closed counts the piece's operations up to its latest block.
		closed, cut := 0, offset
		for _, step := range Steps(cigar, query) {
			for step.Kind == Block && step.Length > 0 {
				if step.Target >= cut {
					piece.Cigar = piece.Cigar[:closed]
					if closed > 0 && !yield(piece) {
						return
					}
					piece, closed = Piece{}, 0
					cut += (1 + (step.Target-cut)/distance) * distance
				}
				piece.Last = Step{Block, step.Query, step.Target, min(step.Length, cut-step.Target)}
				if closed == 0 {
					piece.First = piece.Last
				}
				piece.Cigar = Append(piece.Cigar, 0, Block, piece.Last.Length)
				closed = len(piece.Cigar)
				step = Step{Block, piece.Last.QueryEnd(), piece.Last.TargetEnd(), step.Length - piece.Last.Length}
			}
			if closed > 0 {
				piece.Cigar = Append(piece.Cigar, 0, step.Kind, step.Length)
			}
		}
		if closed > 0 {
			piece.Cigar = slices.Clip(piece.Cigar[:closed])
			yield(piece)
		}
	}
}

// Outline appends a short CIGAR with the same clips and lengths: a block, and one join of each kind at most.
func Outline(dst, cigar sam.Cigar) sam.Cigar {
	var sums [Clip + 1]int
	for _, step := range Steps(cigar, 0) {
		if step.Kind < Clip {
			sums[step.Kind] += step.Length
		}
	}
	first, cancelled := len(dst), min(sums[Insertion], sums[Deletion])
	before, after := Clips(cigar)
	dst = AppendClip(dst, first, before)
	dst = Append(dst, first, Block, sums[Block]+cancelled)
	dst = Append(dst, first, Insertion, sums[Insertion]-cancelled)
	dst = Append(dst, first, Deletion, sums[Deletion]-cancelled)
	dst = Append(dst, first, Intron, sums[Intron])
	return AppendClip(dst, first, after)
}
