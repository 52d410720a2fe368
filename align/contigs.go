package align

import (
	"fmt"

	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/index"
)

// WithAlt returns a Mapper that takes the contigs with the given indexes for alternative
// haplotypes (ALT) of the others, which are the primary assembly. The rules are those of bwa mem:
//
//   - A place on the primary assembly is chosen, paired and given its MAPQ as if there were no ALT contigs.
//   - A place on an ALT contig becomes a further part of the read if none on the primary assembly
//     is as good for the same bases, and otherwise a rival. Its MAPQ weighs it against all places.
//   - Such a part is the primary one only if the read has no place on the primary assembly.
func (m *Mapper) WithAlt(contigs []int) (*Mapper, error) {
	aware, err := m.copyFor(contigs)
	if err != nil {
		return nil, err
	}
	aware.contigs.IsAlt = nil
	if len(contigs) > 0 {
		aware.contigs.IsAlt = make([]bool, len(m.index.Contigs()))
	}
	for _, contig := range contigs {
		aware.contigs.IsAlt[contig] = true
	}
	return aware, nil
}

// WithCircular returns a Mapper that takes the contigs with the given indexes for circles. A read
// over the origin of one gets a part on either side, with the MAPQ of the whole, and a pair may be
// proper by way of the origin.
func (m *Mapper) WithCircular(contigs []int) (*Mapper, error) {
	aware, err := m.copyFor(contigs)
	if err != nil {
		return nil, err
	}
	seeds, err := m.options.shortSearcher(m.index)
	if err != nil {
		return nil, err
	}
	aware.contigs.Circles = nil
	if len(contigs) > 0 {
		aware.contigs.Circles = ref.NewCircles(seeds, m.options.Bisulfite != NotBisulfite, m.index.Contigs(), contigs)
	}
	return aware, nil
}

// copyFor returns a copy of the Mapper in which the given contigs can be changed.
func (m *Mapper) copyFor(contigs []int) (*Mapper, error) {
	for _, contig := range contigs {
		if contig < 0 || contig >= len(m.index.Contigs()) {
			return nil, fmt.Errorf("the reference has no contig number %d", contig)
		}
	}
	aware := *m
	aware.contigs = new(*m.contigs)
	return &aware, nil
}

// text returns the reference as a Searcher shows it.
func (m *Mapper) text(searcher *index.Searcher) ref.Text {
	text := ref.Text{Searcher: searcher, CodesAsUnknown: m.options.CodesAsUnknown}
	if m.contigs.IsAlt != nil || m.contigs.Circles != nil {
		text.Contigs = m.contigs
	}
	return text
}
