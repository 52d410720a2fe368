package extend

import (
	"math/bits"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Comparison lists where a read differs from a hit's place. It carries the alignment on over the
// clipped ends, without gaps, as far as the contig goes. Bases count from the read's 5' end.
type Comparison struct {
	Start, End  int32
	Differences []model.Difference
	// Codes counts the aligned bases that match an ambiguity code.
	Codes int
}

// Compare prices each of a hit's differences by the evidence. The result is valid until the next call.
func (e *Extender) Compare(read *seq.Read, hit *Hit, qualities []byte, evidence *model.Evidence) (c Comparison) {
	length := int32(read.Length)
	before, after := hit.QueryStart, length-hit.QueryEnd
	if before+after > 0 {
		segment := e.Text.Segment(hit.Start)
		before = int32(min(index.TextPos(before), hit.Start-segment.Start))
		after = int32(min(index.TextPos(after), segment.End-hit.End))
	}
	e.window = e.Text.Load(e.window, hit.Start-index.TextPos(before), int(hit.End-hit.Start)+int(before+after))
	found, planes := e.differences[:0], read.Planes[hit.Strand&1]
	q, t := hit.QueryStart-before, int32(0)
	// A base of the strand is origin + step*q from the 5' end.
	origin, step := int32(0), int32(1)
	if hit.Strand == seq.Reverse {
		origin, step = length-1, -1
	}
	match := func(n int32) {
		for done := int32(0); done < n; done += 64 {
			a, b := seq.At(planes, int(q+done)), seq.At(e.window, int(t+done))
			within, compatible := seq.LowBits(int(n-done)), seq.Compatible(&a, &b)
			c.Codes += bits.OnesCount64(seq.Ambiguous(&b) & compatible & within)
			known := seq.Known(&a) & seq.Known(&b)
			for bad := ^compatible & within; bad != 0; bad &= bad - 1 {
				at := origin + step*(q+done+int32(bits.TrailingZeros64(bad)))
				d := model.Difference{Start: at, End: at + 1, Penalty: evidence.Mismatch[qualities[at]]}
				if known&bad&-bad == 0 {
					d.Penalty, d.Unknown = evidence.Random[qualities[at]], true
				}
				found = append(found, d)
			}
		}
		q, t = q+n, t+n
	}
	run := hit.QueryEnd - q
	if hit.Cigar != nil {
		run = before
	}
	for _, op := range hit.Cigar {
		n, inserted := int32(op.Len()), op.Type() == sam.CigarInsertion
		if op.Type() == sam.CigarMatch {
			run += n
			continue
		}
		match(run)
		d := model.Difference{Start: q, End: q, Penalty: evidence.Gap(int(n), inserted), Gap: true}
		if run = 0; inserted {
			d.End, q = q+n, q+n
		} else {
			t += n
		}
		if hit.Strand == seq.Reverse {
			d.Start, d.End = length-d.End, length-d.Start
		}
		found = append(found, d)
	}
	match(run + after)
	c.Start, c.End = hit.QueryStart-before, hit.QueryEnd+after
	if hit.Strand == seq.Reverse {
		c.Start, c.End = length-c.End, length-c.Start
		slices.Reverse(found)
	}
	e.differences, c.Differences = found, found
	return c
}

// Flaws returns in mask the bases that no exact seed on the place can hold: those outside the fit,
// inserted or mismatched, and the one after each deletion.
func (c *Comparison) Flaws(mask seq.Mask, fit *model.Fit, length int) seq.Mask {
	mask = mask.Cleared(length)
	mask.Fill(0, int(fit.Start))
	mask.Fill(int(fit.End), length)
	for _, d := range c.Differences {
		mask.Fill(int(d.Start), int(max(d.End, d.Start+1)))
	}
	return mask
}
