package extend

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Veil hides some contigs from the search: a seed's occurrence on one leads to no alignment.
type Veil struct {
	// Contigs says for each contig whether it is hidden. While it is nil, none is.
	Contigs []bool
}

// Veiled reports whether any contig is hidden.
func (t Text) Veiled() bool { return t.Veil != nil && t.Veil.Contigs != nil }

// Hides reports whether a position that a seed of the read led to is hidden, and if so marks the read.
func (t Text) Hides(read *seq.Read, pos index.TextPos) bool {
	hidden := t.Veil.Contigs[t.Segment(pos).Contig]
	read.MetVeil = read.MetVeil || hidden
	return hidden
}

// DropHidden removes the hidden ones of a read's candidates, from the given one on.
func (t Text) DropHidden(read *seq.Read, candidates []Candidate, first int) []Candidate {
	kept := slices.DeleteFunc(candidates[first:], func(c Candidate) bool { return t.Hides(read, c.Diagonal+index.TextPos(c.Anchor)) })
	return candidates[:first+len(kept)]
}
