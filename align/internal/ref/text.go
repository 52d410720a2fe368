// Package ref is the reference as the search sees it: its text, the jumps in that, and the class of each place.
//
// The one kind of jump so far is a circle's origin, which every alignment takes for free. So a circle
// is unrolled: it has positions of its own, beyond those of the index, at which it repeats turn after
// turn. Whatever reads the text there goes over the origin without knowing of it.
package ref

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Class says what kind of sequence a place is on.
type Class uint8

// A place on the primary Assembly is chosen and weighed as if there were none on an Alt contig.
const (
	Assembly Class = iota
	Alt
)

// Text reads the reference for scoring. It serves one goroutine.
type Text struct {
	*index.Searcher
	CodesAsUnknown bool
	// Contigs is nil if all are linear and of the primary assembly.
	Contigs *Contigs
}

// Contigs holds what the index does not know of its contigs. It is safe for concurrent use.
type Contigs struct {
	// IsAlt is nil, or says for each contig whether it is ALT.
	IsAlt []bool
	// Circles is nil unless some contig is one.
	Circles *Circles
}

// HasAlt reports whether any contig is ALT.
func (t Text) HasAlt() bool { return t.Contigs != nil && t.Contigs.IsAlt != nil }

// HasCircles reports whether any contig is a circle.
func (t Text) HasCircles() bool { return t.Contigs != nil && t.Contigs.Circles != nil }

// ClassOf returns the class of a contig.
func (t Text) ClassOf(contig int) Class {
	if t.HasAlt() && t.Contigs.IsAlt[contig] {
		return Alt
	}
	return Assembly
}

// ClassAt returns the class of a position.
func (t Text) ClassAt(pos index.TextPos) Class {
	if !t.HasAlt() {
		return Assembly
	}
	return t.ClassOf(t.Segment(pos).Contig)
}

// Segment returns the stretch of one contig that holds pos, and that an alignment cannot leave.
func (t Text) Segment(pos index.TextPos) index.Segment {
	if pos >= unrolled {
		return t.Contigs.Circles.at(pos).Segment
	}
	return t.Searcher.Segment(pos)
}

// Prefetch asks for n positions from start on to be loaded.
func (t Text) Prefetch(start index.TextPos, n int) {
	if start >= unrolled {
		c := t.Contigs.Circles.at(start)
		start, _ = c.indexed(c.offset(start))
	}
	t.Searcher.Prefetch(start, n)
}

// Load returns n positions from start on, in the space of dst.
func (t Text) Load(dst []seq.Planes, start index.TextPos, n int) []seq.Planes {
	dst = roomFor(dst, n)
	if start >= unrolled {
		t.Contigs.Circles.at(start).load(dst, start, t.Window)
	} else {
		t.Window(dst[:len(dst)-1], start)
	}
	if t.CodesAsUnknown {
		seq.ForgetCodes(dst)
	}
	return dst
}

// LoadTrue is Load with the reference's own letters, whatever CodesAsUnknown and known variants say.
func (t Text) LoadTrue(dst []seq.Planes, start index.TextPos, n int) []seq.Planes {
	dst = roomFor(dst, n)
	if start >= unrolled {
		t.Contigs.Circles.at(start).load(dst, start, t.PlainWindow)
	} else {
		t.PlainWindow(dst[:len(dst)-1], start)
	}
	return dst
}

func roomFor(dst []seq.Planes, n int) []seq.Planes {
	words := seq.Words(n)
	if words > cap(dst) {
		dst = slices.Grow(dst[:0], words)
	}
	return dst[:words]
}
