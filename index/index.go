// Package index builds and queries FM-indexes of genomes, proteins and plain text.
//
// [Build] makes an index in memory, [BuildFile] writes one to a file and [Open] reads that file.
// An index replaces its text: it counts and locates patterns and gives back any part of the input.
// Coordinates are zero-based and half-open.
//
// There are two layouts, which answer alike. [Compact] is the boosted wavelet-tree FM-index of
// Ferragina, Manzini, Mäkinen and Navarro. [Fast], the default, is neither boosted nor compressed.
package index

import (
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/file"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/seek"
)

// FormatVersion is the version of the file format that BuildFile writes.
const FormatVersion = file.Version

// Contig is one sequence of the reference. An index of plain text has one, named "text".
type Contig struct {
	// Name is the FASTA header up to its first white space.
	Name string
	// Description is the rest of the header.
	Description string
	// Length counts every letter, N included.
	Length int64
	// MD5 is the digest of the letters in upper case, as SAM's M5 tag defines it.
	MD5 [16]byte
}

// Index is an FM-index of one reference. Its methods are safe for concurrent use, except Close.
type Index struct {
	layout     fm.Layout
	kind       Layout
	alphabet   Alphabet
	sampleRate int

	// converted is the index of the converted text. If bisulfite is set without it, Open skipped it.
	converted fm.Layout
	bisulfite bool

	// variants is nil unless the index was built with a VCF.
	variants *Variants

	contigs  []Contig
	segments segmentMap
	// lowerCase lists the stretches that the reference had in lower case,
	// and uracil those in which it spelt T as U.
	lowerCase, uracil spans

	// parts lists the sections of the file; it is nil for an index that was built in memory.
	parts []part
	// path and checksum identify that file.
	path     string
	checksum uint32
	// watch is nil unless that file is mapped.
	watch *file.Watch
	// arena holds whatever lies outside the Go heap.
	arena mem.Arena
}

// part is the size of one section of the index file.
type part struct {
	name  string
	bytes int64
}

// Contigs returns the sequences in the order of the reference. The caller must not change them.
func (ix *Index) Contigs() []Contig { return ix.contigs }

// Alphabet returns the kind of text that was indexed.
func (ix *Index) Alphabet() Alphabet { return ix.alphabet }

// Layout returns the layout that the index was built with.
func (ix *Index) Layout() Layout { return ix.kind }

// HasAmbiguityCodes reports whether a DNA reference holds an IUPAC code for two or three bases,
// or the index has one for a known variant.
func (ix *Index) HasAmbiguityCodes() bool { return ix.alphabet == DNA && seek.HasCodes(ix.layout) }

// QueryOnly reports whether a DNA index lacks the sections that make mapping fast: it is a compact
// one that was built without them, or by the first release.
func (ix *Index) QueryOnly() bool { return ix.alphabet == DNA && dna.TablesOf(ix.layout).Text == nil }

// Close frees the index's memory. No query may run during or after it; Contigs stay valid.
func (ix *Index) Close() error {
	ix.layout, ix.converted, ix.segments, ix.lowerCase, ix.uracil = nil, nil, segmentMap{}, spans{}, spans{}
	ix.arena.Free()
	if ix.watch != nil {
		ix.watch.Close()
		ix.watch = nil
	}
	return nil
}
