// Package methyl calls the methylation of the cytosines under a bisulfite read, in the letters of
// Bismark's XM tag (Krueger and Andrews 2011).
//
// A cytosine's context comes from the reference alone, so that all reads agree on it whatever their
// gaps and clips. It is unknown where it depends on N, an ambiguity code or what lies past the end of a linear contig.
package methyl

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// NoCall stands for a base that is no reading of a cytosine.
const NoCall = '.'

// letters holds CHH, CHG, CpG and the unknown context, first for a converted cytosine, then for a methylated one.
const letters = "hxzuHXZU"

// flank is how many bases after a cytosine make its context.
const flank = 2

// Strand is the original strand that was converted.
type Strand struct {
	// The planes in which the forward strand shows this one's cytosines, guanines and thymines.
	cytosine, guanine, thymine int
	// step leads along the forward strand towards this one's 3' end.
	step int
}

// The two strands.
var (
	Top    = &Strand{seq.C, seq.G, seq.T, 1}
	Bottom = &Strand{seq.G, seq.C, seq.A, -1}
)

// Caller holds the space of many calls.
type Caller struct {
	Text ref.Text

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
	first := len(c.calls)
	// = and X take turns at every conversion, so the blocks in a row are called as one.
	var block path.Step
	for _, step := range path.Steps(cigar, 0) {
		if step.Kind == path.Block {
			block.Length += step.Length
			continue
		}
		c.appendStretch(query, block.Query, flank+block.Target, block.Length, strand)
		block = path.Step{Query: step.QueryEnd(), Target: step.TargetEnd()}
		if step.Kind == path.Insertion {
			c.calls = AppendNoCalls(c.calls, step.Length)
		}
	}
	c.appendStretch(query, block.Query, flank+block.Target, block.Length, strand)
	return slices.Clip(c.calls[first:])
}

// appendStretch appends the calls of n bases with no gap, from q in the query and t in the window.
func (c *Caller) appendStretch(query []seq.Planes, q, t, n int, strand *Strand) {
	first := len(c.calls)
	c.calls = slices.Grow(c.calls, n+64)[:first+n]
	for done := 0; done < n; done += 64 {
		read, here := seq.At(query, q+done), seq.At(c.window, t+done)
		next, afterNext := seq.At(c.window, t+done+strand.step), seq.At(c.window, t+done+2*strand.step)
		isCpG := next[strand.guanine]
		isCHG := afterNext[strand.guanine] &^ isCpG
		isUnknown := ^(seq.Known(&next) & seq.Known(&afterNext)) &^ isCpG
		methylated := read[strand.cytosine]
		called := here[strand.cytosine] & (methylated | read[strand.thymine]) &^ seq.Ambiguous(&read) & seq.LowBits(n-done)

		// Nearly all calls are h or x, which are written eight at a time.
		calls := (*[64]byte)(c.calls[first+done:][:64])
		for at, all, inCHG := 0, called, called&isCHG; at < min(n-done, 64); at, all, inCHG = at+8, all>>8, inCHG>>8 {
			binary.LittleEndian.PutUint64(calls[at&56:], NoCall*eachByte+spread(all)*('h'-NoCall)+spread(inCHG)*('x'-'h'))
		}
		low, high := isCHG|isUnknown, isCpG|isUnknown
		for rare := called & (high | methylated); rare != 0; rare &= rare - 1 {
			at := bits.TrailingZeros64(rare) & 63
			calls[at] = letters[low>>at&1|high>>at&1<<1|methylated>>at&1<<2]
		}
	}
}

const eachByte = 0x0101010101010101

// spread moves each of the lowest eight bits to the bottom of a byte of its own.
func spread(word uint64) uint64 {
	return ((word&0xff*eachByte)&0x8040201008040201 + 0x7f*eachByte) >> 7 & eachByte
}

// AppendNoCalls appends NoCall n times.
func AppendNoCalls(calls []byte, n int) []byte {
	const many = "................................................................................................................................"
	for ; n > 0; n -= len(many) {
		calls = append(calls, many[:min(n, len(many))]...)
	}
	return calls
}
