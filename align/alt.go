package align

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/short"
)

// WithAlt returns a Mapper that takes the contigs with the given indexes for alternative
// haplotypes (ALT) of the others, which are the primary assembly. The rules are those of bwa mem:
//
//   - A place on the primary assembly is chosen, paired and given its MAPQ as if there were no ALT contigs.
//   - A place on an ALT contig becomes a further part of the read if none on the primary assembly
//     is as good for the same bases, and otherwise a rival. Its MAPQ weighs it against all places.
//   - Such a part is the primary one only if the read has no place on the primary assembly.
func (m *Mapper) WithAlt(contigs []int) (*Mapper, error) {
	aware, isAlt := *m, make([]bool, len(m.index.Contigs()))
	aware.alt = nil
	for _, contig := range contigs {
		if contig < 0 || contig >= len(isAlt) {
			return nil, fmt.Errorf("the reference has no contig number %d", contig)
		}
		isAlt[contig], aware.alt = true, &isAlt
	}
	return &aware, nil
}

// altContigs says for each contig whether it is ALT, or returns nil if none is.
func (m *Mapper) altContigs() []bool {
	if m.alt == nil {
		return nil
	}
	return *m.alt
}

// altPass maps a batch twice: with the ALT contigs hidden, and then, for the fragments that had a
// seed on one, with all contigs. The second pass only adds to the results of the first.
type altPass struct {
	isAlt []bool
	veil  extend.Veil
	// wanted marks the reads of the second pass, and fragments holds those of one read group.
	wanted    []bool
	fragments []short.Fragment
	// places holds all that the second pass found for one read, best first.
	places []Alignment
	// space holds the parts and rivals of the results that were changed.
	space []Alignment
}

// addAlt runs the second pass. Its results follow those of the first in the collector.
func (w *Worker) addAlt(reads []Read) {
	p, c := &w.alt, &w.collector
	p.wanted, p.space, p.veil.Contigs = slices.Grow(p.wanted[:0], len(reads))[:len(reads)], p.space[:0], nil
	clear(p.wanted)
	for _, number := range c.metVeil {
		p.wanted[number] = true
	}
	// Which limit holds is known only once the rivals are.
	w.limitRivals(max(c.options.MaxRivals, c.options.MaxAltRivals))
	defer w.limitRivals(c.options.MaxRivals)
	offset := c.grow(len(reads))
	results, wide := c.results[:offset], c.results[offset:]
	for _, i := range w.longReads {
		if p.wanted[i] {
			w.long.Map(offset+i, reads[i].input())
			p.merge(&results[i], &wide[i], c.options)
		}
	}
	for group, fragments := range w.groups.fragments {
		p.fragments = p.fragments[:0]
		for _, f := range fragments {
			if p.wanted[f.Number] || f.Paired && p.wanted[f.Number+1] {
				f.Number += offset
				p.fragments = append(p.fragments, f)
			}
		}
		w.mapShort(p.fragments, w.groups.libraries[group].Library)
		for _, f := range p.fragments {
			i := f.Number - offset
			if p.merge(&results[i], &wide[i], c.options); !f.Paired {
				continue
			}
			p.merge(&results[i+1], &wide[i+1], c.options)
			if wide[i].Proper && sameLead(&results[i], &wide[i]) && sameLead(&results[i+1], &wide[i+1]) {
				results[i].Proper, results[i+1].Proper = true, true
			}
		}
	}
}

func (w *Worker) limitRivals(most int) { w.short.MaxRivals, w.long.MaxRivals = most, most }

func sameLead(a, b *Result) bool {
	return len(a.Parts) > 0 && len(b.Parts) > 0 && a.Parts[0].coincides(&b.Parts[0])
}

// merge adds to a read's result on the primary assembly what the whole reference gave.
func (p *altPass) merge(result, wide *Result, options *Options) {
	p.places = append(p.places[:0], wide.Parts...)
	for i := range wide.Parts {
		p.places = append(p.places, wide.Parts[i].Rivals...)
	}
	for i := range p.places {
		p.places[i].OnAlt, p.places[i].Rivals = p.isAlt[p.places[i].Contig], nil
	}
	if !slices.ContainsFunc(p.places, func(a Alignment) bool { return a.OnAlt }) {
		return
	}
	start := len(p.space)
	p.space = append(p.space, result.Parts...)
	for _, place := range p.places {
		if place.OnAlt && addsToParts(&place, p.space[start:]) {
			p.space = append(p.space, place)
		}
	}
	parts := slices.Clip(p.space[start:])
	slices.SortStableFunc(p.places, func(a, b Alignment) int { return cmp.Compare(b.Score, a.Score) })
	for i := range parts {
		part := &parts[i]
		for _, other := range parts[len(result.Parts):] {
			if !part.OnAlt && other.competes(part) {
				part.AltScore = max(part.AltScore, other.Score)
			}
		}
		// A place is listed under the best part for its bases, and on ALT contigs never as a record.
		if part.AltScore == 0 && !options.AllRivals {
			p.listRivals(part, options)
		}
	}
	if result.Parts = parts; len(parts) > 0 {
		result.Rivals = parts[0].Rivals
	}
}

// addsToParts reports whether a place on an ALT contig is the first there for its bases, and beats
// the primary assembly.
func addsToParts(place *Alignment, parts []Alignment) bool {
	return !slices.ContainsFunc(parts, func(part Alignment) bool {
		return part.competes(place) && (part.OnAlt || part.Score >= place.Score)
	})
}

// listRivals gives a part its rivals from all contigs, if it or one of them is on an ALT contig.
func (p *altPass) listRivals(part *Alignment, options *Options) {
	start, most := len(p.space), options.MaxRivals
	involvesAlt := part.OnAlt
	for _, place := range p.places {
		if place.competes(part) && !place.coincides(part) && extend.IsClose(place.Score, part.Score, options.rivalShare()) {
			if place.MapQ = 0; place.OnAlt {
				involvesAlt, most = true, options.MaxAltRivals
			}
			p.space = append(p.space, place)
		}
	}
	if rivals := slices.Clip(p.space[start:]); involvesAlt && len(rivals) <= most {
		part.Rivals = rivals
	}
}

// coincides reports whether two alignments are of one place, though one end may be clipped otherwise.
func (a *Alignment) coincides(b *Alignment) bool {
	return a.Contig == b.Contig && a.Reverse == b.Reverse && (a.Start == b.Start || a.End == b.End)
}

// competes reports whether two alignments of a read share half of the shorter one's bases.
func (a *Alignment) competes(b *Alignment) bool {
	aStart, aEnd := a.onRead()
	bStart, bEnd := b.onRead()
	return 2*(min(aEnd, bEnd)-max(aStart, bStart)) >= min(aEnd-aStart, bEnd-bStart)
}

// onRead returns the aligned stretch of the read as it was sequenced.
func (a *Alignment) onRead() (start, end int) {
	clip := func(op sam.CigarOp) int {
		if op.Type() == sam.CigarSoftClipped {
			return op.Len()
		}
		return 0
	}
	before, after := clip(a.Cigar[0]), clip(a.Cigar[len(a.Cigar)-1])
	if a.Reverse {
		before, after = after, before
	}
	_, length := a.Cigar.Lengths()
	return before, length - after
}
