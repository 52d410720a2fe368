// Package methyl calls the methylation of the cytosines under a bisulfite read, in the letters of
// Bismark's XM tag (Krueger and Andrews 2011).
//
// A cytosine's context comes from the reference alone, so that all reads agree on it whatever their
// gaps and clips. It is unknown where it depends on N, an ambiguity code or what lies past a contig's end.
package methyl

import (
	"math/bits"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// NoCall stands for a base that is no reading of a cytosine.
const NoCall = '.'

// letters holds CHH, CHG, CpG and the unknown context, first for a converted cytosine, then for a methylated one.
const letters = "hxzuHXZU"

// flank is how many bases after a cytosine make its context.
const flank = 2

// The planes of the bases.
const (
	baseA = iota
	baseC
	baseG
	baseT
)

// Strand is the original strand that was converted.
type Strand struct {
	// The planes in which the forward strand shows this one's cytosines, guanines and thymines.
	cytosine, guanine, thymine int
	// step leads along the forward strand towards this one's 3' end.
	step int
}

// The two strands.
var (
	Top    = &Strand{baseC, baseG, baseT, 1}
	Bottom = &Strand{baseG, baseC, baseA, -1}
)

// Caller holds the space of many calls.
type Caller struct {
	Text extend.Text

	window []seq.Planes
	calls  []byte
}

// Reset ends the life of all calls.
func (c *Caller) Reset() { c.calls = c.calls[:0] }

// Call returns a letter for each base that cigar does not clip. The query holds the read's own
// bases along the reference, and its alignment covers [start, end).
func (c *Caller) Call(query []seq.Planes, start, end index.TextPos, cigar sam.Cigar, strand *Strand) []byte {
	c.window = c.Text.LoadTrue(c.window, start-flank, int(end-start)+2*flank)
	seq.ForgetCodes(c.window)
	first, q, t := len(c.calls), 0, flank
	for i := 0; i < len(cigar); i++ {
		n := cigar[i].Len()
		switch cigar[i].Type() {
		case sam.CigarSoftClipped:
			q += n
		case sam.CigarInsertion:
			c.calls, q = AppendNoCalls(c.calls, n), q+n
		case sam.CigarDeletion:
			t += n
		default:
			for ; i+1 < len(cigar) && isAligned(cigar[i+1]); i++ {
				n += cigar[i+1].Len() // = and X take turns at every conversion
			}
			c.calls = AppendNoCalls(c.calls, n)
			c.callStretch(c.calls[len(c.calls)-n:], query, q, t, strand)
			q, t = q+n, t+n
		}
	}
	return slices.Clip(c.calls[first:])
}

func isAligned(op sam.CigarOp) bool {
	consumes := op.Type().Consumes()
	return consumes.Query == consumes.Reference
}

// callStretch fills in the calls of a stretch with no gap, from q in the query and t in the window.
func (c *Caller) callStretch(calls []byte, query []seq.Planes, q, t int, strand *Strand) {
	for done := 0; done < len(calls); done += 64 {
		read, here := seq.At(query, q+done), seq.At(c.window, t+done)
		next, afterNext := seq.At(c.window, t+done+strand.step), seq.At(c.window, t+done+2*strand.step)
		isCpG := next[strand.guanine]
		isCHG := afterNext[strand.guanine] &^ isCpG
		isUnknown := ^(seq.Known(&next) & seq.Known(&afterNext)) &^ isCpG
		low, high, methylated := isCHG|isUnknown, isCpG|isUnknown, read[strand.cytosine]
		called := here[strand.cytosine] & (methylated | read[strand.thymine]) &^ seq.Ambiguous(&read)
		for called &= seq.LowBits(len(calls) - done); called != 0; called &= called - 1 {
			at := bits.TrailingZeros64(called) & 63
			calls[done+at] = letters[low>>at&1|high>>at&1<<1|methylated>>at&1<<2]
		}
	}
}

// AppendNoCalls appends NoCall n times.
func AppendNoCalls(calls []byte, n int) []byte {
	const many = "................................................................................................................................"
	for ; n > 0; n -= len(many) {
		calls = append(calls, many[:min(n, len(many))]...)
	}
	return calls
}
