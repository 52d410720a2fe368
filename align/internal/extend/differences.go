package extend

import (
	"math/bits"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Comparison lists where a read differs from a hit's place. It carries the alignment on over the
// clipped ends, without gaps, as far as the contig goes and they resemble it. Bases count from the read's 5' end.
type Comparison struct {
	Start, End  int32
	Differences []model.Difference
	// Codes counts the aligned bases that match an ambiguity code.
	Codes int
	// CytosineOnThymine says that a converted read has C on a T of the treated strand, which its score does not count.
	CytosineOnThymine bool
}

// compared identifies a hit without gaps.
type compared struct {
	read                 *seq.Read
	start, end           index.TextPos
	queryStart, queryEnd int32
	strand               seq.Strand
	conversion           seq.Conversion
}

// is stands in for ==, which would compare memory that was only just written.
func (c compared) is(other *compared) bool {
	return c.read == other.read && c.start == other.start && c.end == other.end &&
		c.queryStart == other.queryStart && c.queryEnd == other.queryEnd && c.strand == other.strand && c.conversion == other.conversion
}

// Compare prices each of a hit's differences by the evidence. The result is valid until the next call.
func (e *Extender) Compare(read *seq.Read, hit *Hit, qualities []byte, evidence *model.Evidence) *Comparison {
	c, key := &e.comparison, compared{read, hit.Start, hit.End, hit.QueryStart, hit.QueryEnd, hit.Strand, hit.Conversion}
	if key.is(&e.compared) && hit.Cigar == nil {
		// Most reads have one hit, which is compared once for its fit and again for its seeds.
		return c
	}
	read.View(hit.Conversion)
	c.Codes, c.CytosineOnThymine, e.compared = 0, false, key
	if hit.Cigar != nil {
		e.compared = compared{}
	}
	length := int32(read.Length)
	before, after := hit.QueryStart, length-hit.QueryEnd
	if before+after > 0 {
		segment := e.Text.Segment(hit.Start)
		before = int32(min(index.TextPos(before), hit.Start-segment.Start))
		after = int32(min(index.TextPos(after), segment.End-hit.End))
	}
	e.window = e.Text.Load(e.window, hit.Start-index.TextPos(before), int(hit.End-hit.Start)+int(before+after))
	c.Differences = c.Differences[:0]
	// first is where the hit starts in the window.
	first := before
	if before+after > strayWindow {
		before, after = e.onDiagonal(read, hit, before, after)
	}
	// q and t are where the bases start that are yet to be compared.
	q, t := hit.QueryStart-before, first-before
	for _, step := range path.Steps(hit.Cigar, int(hit.QueryStart)) {
		if step.Kind == path.Block {
			continue
		}
		c.addMismatches(read, hit.Strand, e.window, q, t, int32(step.Query)-q, qualities, evidence)
		q, t = int32(step.QueryEnd()), first+int32(step.TargetEnd())
		if step.IsGap() {
			start, end := read.On(hit.Strand, step.Query, step.QueryEnd())
			penalty := evidence.Gap(step.Length, step.Kind == path.Insertion)
			c.Differences = append(c.Differences, model.Difference{Start: int32(start), End: int32(end), Penalty: penalty, Gap: true})
		}
	}
	c.addMismatches(read, hit.Strand, e.window, q, t, hit.QueryEnd+after-q, qualities, evidence)
	c.Start, c.End = hit.QueryStart-before, hit.QueryEnd+after
	if hit.Strand == seq.Reverse {
		c.Start, c.End = length-c.End, length-c.Start
		slices.Reverse(c.Differences)
	}
	return c
}

// A clipped end has left its diagonal where strayMismatches of strayWindow bases differ.
const strayWindow, strayMismatches = 16, 10

// onDiagonal shortens the clipped ends of a hit to where they leave their diagonals. e.window holds
// the text from before bases ahead of the hit on.
func (e *Extender) onDiagonal(read *seq.Read, hit *Hit, before, after int32) (int32, int32) {
	strays := func(q, t int32) bool {
		var spaces [2]seq.Planes
		a, b := seq.Shifted(&spaces[0], read.Planes[hit.Strand&1], int(q)), seq.Shifted(&spaces[1], e.window, int(t))
		return bits.OnesCount64(^seq.Compatible(a, b)&seq.LowBits(strayWindow)) >= strayMismatches
	}
	back, on, end := int32(strayWindow), int32(strayWindow), before+int32(hit.End-hit.Start)
	for back < before && !strays(hit.QueryStart-back, before-back) {
		back += strayWindow
	}
	for on < after && !strays(hit.QueryEnd+on-strayWindow, end+on-strayWindow) {
		on += strayWindow
	}
	return min(before, back), min(after, on)
}

// addMismatches compares n bases, from q on in a strand of the read and from t on in text.
func (c *Comparison) addMismatches(read *seq.Read, strand seq.Strand, text []seq.Planes, q, t, n int32, qualities []byte, evidence *model.Evidence) {
	found, planes := c.Differences, read.Planes[strand&1]
	if evidence.Damage != nil {
		planes = read.Sequenced[strand&1]
	}
	// Base i of the strand is origin + step*i from the 5' end.
	origin, step := int32(0), int32(1)
	if strand == seq.Reverse {
		origin, step = int32(read.Length)-1, -1
	}
	for done := int32(0); done < n; done += 64 {
		var spaces [2]seq.Planes
		a, b := seq.Shifted(&spaces[0], planes, int(q+done)), seq.Shifted(&spaces[1], text, int(t+done))
		within, compatible := seq.LowBits(int(n-done)), seq.Compatible(a, b)
		c.Codes += bits.OnesCount64(seq.Ambiguous(b) & compatible & within)
		if read.Conversion != seq.Unconverted {
			c.CytosineOnThymine = c.CytosineOnThymine || read.CytosinesOnThymines(strand, int(q+done), b)&within != 0
		}
		known := seq.Known(a) & seq.Known(b)
		for bad := ^compatible & within; bad != 0; bad &= bad - 1 {
			at := origin + step*(q+done+int32(bits.TrailingZeros64(bad)))
			d := seq.Grow(&found)
			d.Gap, d.Unknown, d.Deaminated = false, false, false
			d.Start, d.End, d.Penalty = at, at+1, evidence.Mismatch[qualities[at]]
			if known&bad&-bad == 0 {
				d.Penalty, d.Unknown = evidence.Random[qualities[at]], true
			} else if evidence.Damage != nil {
				priceDamage(d, read, strand, bad&-bad, a, b, qualities, evidence)
			}
		}
	}
	c.Differences = found
}

// priceDamage lowers the penalty of the mismatch at one bit of the planes, if damage could have made it.
func priceDamage(d *model.Difference, read *seq.Read, strand seq.Strand, bit uint64, query, text *seq.Planes, qualities []byte, evidence *model.Evidence) {
	kind := model.CToT
	switch {
	case query[seq.A]&text[seq.G]&bit != 0:
		kind = model.GToA
	case query[seq.T]&text[seq.C]&bit == 0:
		return
	}
	site := model.SiteOf(int(d.Start), read.Length, read.Second)
	d.Penalty, d.Deaminated = evidence.Deaminated(kind^model.Deamination(strand), site, qualities[d.Start]), true
}

// Flaws returns in mask the bases that no exact seed on the place can hold: those outside the fit,
// inserted or mismatched, and the one after each deletion.
func (c *Comparison) Flaws(mask seq.Mask, fit *model.Fit, length int) seq.Mask {
	mask = mask.Cleared(length)
	mask.Fill(0, int(fit.Start))
	mask.Fill(int(fit.End), length)
	for _, d := range c.Differences {
		mask[d.Start>>6] |= 1 << (d.Start & 63)
		if d.Gap {
			mask.Fill(int(d.Start), int(d.End))
		}
	}
	return mask
}

// MarkVariants adds to a mask, which may be empty, the bases that a hit puts on the sites of known variants.
// It reports whether any is new.
func (e *Extender) MarkVariants(mask *seq.Mask, read *seq.Read, hit *Hit) (grew bool) {
	span := int(hit.End - hit.Start)
	e.window, e.plain = e.Text.Load(e.window, hit.Start, span), e.Text.LoadTrue(e.plain, hit.Start, span)
	var space [1]sam.CigarOp
	for _, step := range path.Steps(hit.Path(&space), int(hit.QueryStart)) {
		for done := 0; step.Kind == path.Block && done < step.Length; done += 64 {
			known, plain := seq.At(e.window, step.Target+done), seq.At(e.plain, step.Target+done)
			sites := seq.Ambiguous(&known) &^ seq.Ambiguous(&plain) & seq.LowBits(step.Length-done)
			for ; sites != 0; sites &= sites - 1 {
				at := step.Query + done + bits.TrailingZeros64(sites)
				at, _ = read.On(hit.Strand, at, at+1)
				if len(*mask) == 0 {
					*mask = mask.Cleared(read.Length)
				}
				grew = grew || !mask.Has(at)
				mask.Or(at, 1)
			}
		}
	}
	return grew
}
