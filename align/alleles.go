package align

import (
	"math/bits"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/align/internal/short"
)

// allelePass keeps a filter on MAPQ from favouring the alleles of known variants.
//
// In a repeat such an allele sets a short read apart from the other copies, which have the plain base,
// while a read of the same place with the plain base stays in doubt. So a read with a known allele is
// mapped again with the plain base, and gets the lower of the two MAPQs. The idea is that of WASP.
type allelePass struct {
	text extend.Text
	// swaps holds what to change in each read of the batch. The second pass numbers its reads after these.
	swaps [][]swap

	plain, known []seq.Planes
	letters      []byte
	fragments    []short.Fragment
}

// swap puts a base at an offset in a read as it was sequenced.
type swap struct {
	at   int
	base byte
}

// newAllelePass returns nil unless the reads are ancient and the index has known variants.
func newAllelePass(options *Options, text extend.Text) *allelePass {
	if !options.Ancient || options.CodesAsUnknown || !text.HasVariants() {
		return nil
	}
	return &allelePass{text: text}
}

// watching returns a Reporter that notes the known alleles of each read before it calls report.
func (p *allelePass) watching(report extend.Reporter) extend.Reporter {
	return func(number int, read *seq.Read, outcome *extend.Outcome) {
		if number < len(p.swaps) && len(outcome.Parts) > 0 && outcome.Parts[0].MapQ > 0 {
			p.swaps[number] = p.appendSwaps(p.swaps[number][:0], read, outcome.Parts[0].Hit)
		}
		report(number, read, outcome)
	}
}

func (p *allelePass) reset(reads int) {
	p.swaps = slices.Grow(p.swaps[:0], reads)[:reads]
	for i := range p.swaps {
		p.swaps[i] = p.swaps[i][:0]
	}
}

// appendSwaps finds the bases that are not the plain ones, but are a known allele or its damaged form.
func (p *allelePass) appendSwaps(swaps []swap, read *seq.Read, hit *extend.Hit) []swap {
	span := int(hit.End - hit.Start)
	p.plain, p.known = p.text.LoadTrue(p.plain, hit.Start, span), p.text.Load(p.known, hit.Start, span)
	var space [1]sam.CigarOp
	q, t := int(hit.QueryStart), 0
	for _, op := range hit.Ops(&space) {
		for done := 0; op.Type() == sam.CigarMatch && done < op.Len(); done += 64 {
			scored, sequenced := seq.At(read.Planes[hit.Strand], q+done), seq.At(read.Sequenced[hit.Strand], q+done)
			plain, others := seq.At(p.plain, t+done), seq.At(p.known, t+done)
			for base := range others {
				others[base] &^= plain[base]
			}
			found := seq.Compatible(&scored, &others) &^ seq.Compatible(&sequenced, &plain) & seq.LowBits(op.Len()-done)
			for ; found != 0; found &= found - 1 {
				offset := done + bits.TrailingZeros64(found)
				at, _ := read.On(hit.Strand, q+offset, q+offset+1)
				base := bits.TrailingZeros8(seq.Alleles(p.plain, t+offset)) & 3
				swaps = append(swaps, swap{at, [2]string{"ACGT", "TGCA"}[hit.Strand][base]})
			}
		}
		consumes := op.Type().Consumes()
		q, t = q+consumes.Query*op.Len(), t+consumes.Reference*op.Len()
	}
	return swaps
}

// withPlainBases returns a copy of a read's letters with its swaps made.
func (p *allelePass) withPlainBases(letters []byte, swaps []swap) []byte {
	first := len(p.letters)
	p.letters = append(p.letters, letters...)
	for _, s := range swaps {
		p.letters[first+s.at] = s.base
	}
	return slices.Clip(p.letters[first:])
}

// evenAlleles runs the second pass, and leaves nothing of it in the collector but lower MAPQs.
func (w *Worker) evenAlleles() {
	p, c := w.alleles, &w.collector
	swaps, metVeil := p.swaps, len(c.metVeil)
	offset := c.grow(len(swaps))
	for group, fragments := range w.groups.fragments {
		p.fragments, p.letters = p.fragments[:0], p.letters[:0]
		for _, f := range fragments {
			if len(swaps[f.Number]) == 0 && (!f.Paired || len(swaps[f.Number+1]) == 0) {
				continue
			}
			for i := range readsIn(&f) {
				f.Reads[i].Letters = p.withPlainBases(f.Reads[i].Letters, swaps[f.Number+i])
			}
			f.Number += offset
			p.fragments = append(p.fragments, f)
		}
		w.mapShort(p.fragments, w.groups.libraries[group].Library)
		for _, f := range p.fragments {
			for i := range readsIn(&f) {
				limitMapQ(&c.results[f.Number+i-offset], &c.results[f.Number+i])
			}
		}
	}
	c.results, c.metVeil = c.results[:offset], c.metVeil[:metVeil]
}

func readsIn(f *short.Fragment) int {
	if f.Paired {
		return 2
	}
	return 1
}

// limitMapQ gives no part of a result a higher MAPQ than its place has in the other one.
func limitMapQ(result, other *Result) {
	for i := range result.Parts {
		part, most := &result.Parts[i], 0
		if at := slices.IndexFunc(other.Parts, func(a Alignment) bool { return a.coincides(part) }); at >= 0 {
			most = other.Parts[at].MapQ
		}
		part.MapQ = min(part.MapQ, most)
	}
}
