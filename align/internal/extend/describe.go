package extend

import (
	"math/bits"
	"slices"
	"strconv"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// Description is a hit as SAM spells it.
type Description struct {
	// Cigar covers the whole read, with its gaps as far left as they go.
	Cigar sam.Cigar
	MD    []byte
	// IntronEnds holds the first two and the last two letters of each intron.
	IntronEnds []byte
	// Edits counts as NM does; CompatibleEdits lets a base match the codes that stand for it
	// and the alleles of known variants.
	Edits, CompatibleEdits int
}

// Describer holds the space of many Descriptions.
type Describer struct {
	Text ref.Text
	// EQX spells matches as = and mismatches as X.
	EQX bool

	// window holds the reference's own letters, and alleles those with its known variants, if it has any.
	window, alleles []seq.Planes
	ops             sam.Cigar
	cigars          sam.Cigar
	md              []byte
	// first is where the CIGAR being written starts, and run the matches that MD has yet to count.
	first, run int
}

// Reset ends the life of all Descriptions.
func (d *Describer) Reset() { d.cigars, d.md = d.cigars[:0], d.md[:0] }

// Describe spells out a hit.
func (d *Describer) Describe(read *seq.Read, hit *Hit) (out Description) {
	if hit.Exact && !d.EQX {
		return d.describeExact(read.Length)
	}
	d.window = d.Text.LoadTrue(d.window, hit.Start, int(hit.End-hit.Start))
	if d.Text.HasVariants() {
		d.alleles = d.Text.Load(d.alleles, hit.Start, int(hit.End-hit.Start))
	}
	// The tags count conversions and damage as differences.
	query := read.Sequenced[hit.Strand]
	var space [1]sam.CigarOp
	ops := hit.Path(&space)
	if len(ops) > 1 {
		ops = d.leftAligned(ops, query, int(hit.QueryStart))
	}
	d.first, d.run = len(d.cigars), 0
	firstMD := len(d.md)
	d.cigars = path.AppendClip(d.cigars, d.first, int(hit.QueryStart))
	for _, step := range path.Steps(ops, int(hit.QueryStart)) {
		if step.Kind == path.Block {
			d.describeMatch(&out, query, step.Query, step.Target, step.Length)
			continue
		}
		d.add(step.Kind, step.Length)
		if step.IsGap() {
			out.Edits, out.CompatibleEdits = out.Edits+step.Length, out.CompatibleEdits+step.Length
		}
		if step.Kind == path.Intron {
			for _, t := range [4]int{step.Target, step.Target + 1, step.TargetEnd() - 2, step.TargetEnd() - 1} {
				out.IntronEnds = append(out.IntronEnds, seq.Letter(d.window, t))
			}
		}
		if step.Kind == path.Deletion {
			d.endRun()
			d.md = append(d.md, '^')
			for t := step.Target; t < step.TargetEnd(); t++ {
				d.md = append(d.md, seq.Letter(d.window, t))
			}
		}
	}
	d.endRun()
	d.cigars = path.AppendClip(d.cigars, d.first, read.Length-int(hit.QueryEnd))
	if d.Text.CodesAsUnknown {
		out.CompatibleEdits = out.Edits
	}
	out.Cigar, out.MD = slices.Clip(d.cigars[d.first:]), slices.Clip(d.md[firstMD:])
	return out
}

// Unsure counts the columns of the hit that was described last in which either letter is not A, C, G or T.
func (d *Describer) Unsure(read *seq.Read, hit *Hit) (columns int) {
	if hit.Exact {
		return 0
	}
	unsure := func(planes []seq.Planes, at int) uint64 {
		var space seq.Planes
		p := seq.Shifted(&space, planes, at)
		return ^seq.Known(p) | seq.Ambiguous(p)
	}
	isPlain := read.Plain
	for done, length := 0, int(hit.End-hit.Start); isPlain && done < length; done += 64 {
		isPlain = unsure(d.window, done)&seq.LowBits(length-done) == 0
	}
	if isPlain {
		return 0
	}
	var space [1]sam.CigarOp
	for _, step := range path.Steps(hit.Path(&space), int(hit.QueryStart)) {
		for done := 0; done < step.Length && step.Kind != path.Intron; done += 64 {
			var found uint64
			if step.Kind != path.Deletion {
				found = unsure(read.Sequenced[hit.Strand], step.Query+done)
			}
			if step.Kind != path.Insertion {
				found |= unsure(d.window, step.Target+done)
			}
			columns += bits.OnesCount64(found & seq.LowBits(step.Length-done))
		}
	}
	return columns
}

// describeExact spares half of a good run's reads another look at the text.
func (d *Describer) describeExact(length int) Description {
	firstMD := len(d.md)
	d.first, d.run = len(d.cigars), length
	d.add(path.Block, length)
	d.endRun()
	return Description{Cigar: slices.Clip(d.cigars[d.first:]), MD: slices.Clip(d.md[firstMD:])}
}

func (d *Describer) add(kind sam.CigarOpType, n int) {
	d.cigars = path.Append(d.cigars, d.first, kind, n)
}

func (d *Describer) endRun() {
	switch n := d.run; {
	case n < 10:
		d.md = append(d.md, byte('0'+n))
	case n < 100:
		d.md = append(d.md, byte('0'+n/10), byte('0'+n%10))
	case n < 1000:
		d.md = append(d.md, byte('0'+n/100), byte('0'+n/10%10), byte('0'+n%10))
	default:
		d.md = strconv.AppendInt(d.md, int64(n), 10)
	}
	d.run = 0
}

func (d *Describer) describeMatch(out *Description, query []seq.Planes, q, t, n int) {
	if !d.EQX {
		d.add(sam.CigarMatch, n)
	}
	from := 0
	for done := 0; done < n; done += 64 {
		var spaces [3]seq.Planes
		a, b := seq.Shifted(&spaces[0], query, q+done), seq.Shifted(&spaces[1], d.window, t+done)
		within := seq.LowBits(n - done)
		incompatible := ^seq.Compatible(a, b) & within
		unexplained := incompatible
		if d.alleles != nil {
			unexplained &^= seq.Compatible(a, seq.Shifted(&spaces[2], d.alleles, t+done))
		}
		out.CompatibleEdits += bits.OnesCount64(unexplained)
		for edits := incompatible | (seq.Ambiguous(a)|seq.Ambiguous(b))&within; edits != 0; edits &= edits - 1 {
			at := done + bits.TrailingZeros64(edits)
			d.run += at - from
			d.endRun()
			d.md = append(d.md, seq.Letter(d.window, t+at))
			if d.EQX {
				d.add(sam.CigarEqual, at-from)
				d.add(sam.CigarMismatch, 1)
			}
			from = at + 1
			out.Edits++
		}
	}
	d.run += n - from
	if d.EQX {
		d.add(sam.CigarEqual, n-from)
	}
}

// leftAligned slides each gap left over the repeats of its own letters, as variant callers expect.
// A gap stays behind at least one aligned base.
func (d *Describer) leftAligned(ops sam.Cigar, query []seq.Planes, q int) sam.Cigar {
	d.ops = d.ops[:0]
	for _, step := range path.Steps(ops, q) {
		slide := 0
		if last := len(d.ops) - 1; step.IsGap() && last >= 0 && d.ops[last].Type() == path.Block {
			letters, at := query, step.Query
			if step.Kind == path.Deletion {
				letters, at = d.window, step.Target
			}
			room := d.ops[last].Len()
			for slide+1 < room && seq.Alleles(letters, at-slide-1) == seq.Alleles(letters, at+step.Length-slide-1) {
				slide++
			}
			d.ops[last] = sam.NewCigarOp(path.Block, room-slide)
		}
		d.ops = path.Append(d.ops, 0, step.Kind, step.Length)
		d.ops = path.Append(d.ops, 0, path.Block, slide)
	}
	return d.ops
}
