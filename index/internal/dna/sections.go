package dna

import (
	"fmt"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
)

// maxLength bounds the text, far above any genome, so that sizes cannot overflow.
const maxLength = 1 << 39

// bwtShape is the section of the BWT's scalars.
type bwtShape struct {
	First   [Symbols + 1]fm.Row
	Primary fm.Row
}

// codedShape is the section of the coded k-mer table's scalars.
type codedShape struct{ Entries, BucketShift int64 }

func section[E any](name string, elements []E) fm.Section {
	return fm.Section{Name: name, Data: mem.Bytes(elements)}
}

// Sections returns the BWT's part of the file.
func (b *BWT) Sections() []fm.Section {
	return []fm.Section{
		section("bwt.shape", []bwtShape{{b.First, b.Primary}}),
		section("bwt.lines", b.Lines),
		section("bwt.supers", b.Supers),
		section("bwt.rare-flags", b.rareLines),
		section("bwt.rare-masks", b.rareMasks),
		section("bwt.rare-lines", b.rare.lines),
		section("bwt.rare-supers", b.rare.supers),
	}
}

// Sections returns the text's part of the file.
func (t *Text) Sections() []fm.Section {
	return []fm.Section{section("text.words", t.words), section("text.rare-flags", t.rareWords), section("text.rare", t.rare)}
}

// SampleSections returns the samples' part of the file.
func SampleSections(samples packed.Array, rate int64) []fm.Section {
	return []fm.Section{section("sa.rate", []int64{rate}), section("sa.samples", samples.Data)}
}

// Sections returns the k-mer table's part of the file.
func (t *Kmers) Sections() []fm.Section {
	return []fm.Section{section("kmers.groups", t.groups), section("kmers.wide", t.wide)}
}

// Sections returns the coded k-mer table's part of the file.
func (c *CodedKmers) Sections() []fm.Section {
	return []fm.Section{
		section("coded.shape", []codedShape{{c.count, int64(c.bucketShift)}}),
		section("coded.starts", c.starts.Data),
		section("coded.entries", c.entries.Data),
	}
}

// Sections returns everything that Open needs.
func (ix *Index) Sections() []fm.Section {
	sections := append(ix.Text.Sections(), ix.BWT.Sections()...)
	sections = append(sections, SampleSections(ix.Samples, ix.SampleRate)...)
	sections = append(sections, ix.Kmers.Sections()...)
	return append(sections, ix.Coded.Sections()...)
}

// opener finds sections by name and remembers the first that does not fit.
type opener struct {
	sections []fm.Section
	err      error
}

func (o *opener) require(name string, ok bool) bool {
	if !ok && o.err == nil {
		o.err = fmt.Errorf("section %s is missing or does not fit the others", name)
	}
	return o.err == nil
}

// anyCount is the count of a section whose length nothing else fixes.
const anyCount = -1

func elements[E any](o *opener, name string, count int64) []E {
	for _, s := range o.sections {
		if s.Name == name {
			found, ok := mem.Cast[E](s.Data)
			o.require(name, ok && (count == anyCount || int64(len(found)) == count))
			return found
		}
	}
	o.require(name, false)
	return nil
}

func single[E any](o *opener, name string) (value E) {
	if found := elements[E](o, name, 1); len(found) == 1 {
		return found[0]
	}
	return value
}

func (o *opener) packed(name string, count int64, width uint) packed.Array {
	array, ok := packed.View(elements[byte](o, name, anyCount), count, width)
	o.require(name, ok)
	return array
}

// Open views sections as an index, checking that their sizes agree. It copies nothing.
func Open(sections []fm.Section) (*Index, error) {
	o := &opener{sections: sections}
	ix := &Index{BWT: o.bwt(), SampleRate: single[int64](o, "sa.rate")}
	if !o.require("sa.rate", ix.SampleRate > 0 && ix.SampleRate < 1<<31) {
		return nil, o.err
	}
	length := int64(ix.BWT.Rows()) - 1
	count, width := SampleShape(length, ix.SampleRate)
	ix.Samples = o.packed("sa.samples", count, width)
	ix.Text = o.text(length)
	ix.Kmers = &Kmers{K: KmerLength(length), wide: elements[groupBounds](o, "kmers.wide", anyCount)}
	ix.Kmers.groups = elements[kmerGroup](o, "kmers.groups", groupCount(ix.Kmers.K))
	ix.Coded = o.coded(ix.BWT, ix.Kmers.K)
	if o.err != nil {
		return nil, o.err
	}
	return ix, nil
}

func (o *opener) bwt() *BWT {
	shape := single[bwtShape](o, "bwt.shape")
	b := &BWT{First: shape.First, Primary: shape.Primary}
	ordered := b.First[0] == 1
	for symbol := range Symbols {
		ordered = ordered && b.First[symbol] <= b.First[symbol+1]
	}
	if !o.require("bwt.shape", ordered && b.Rows() <= maxLength && b.Primary >= 0 && b.Primary < b.Rows()) {
		return nil
	}
	rows := int64(b.Rows())
	rare := rows - int64(b.First[FirstCode]-b.First[A])
	b.Lines = elements[Line](o, "bwt.lines", lineCount(rows))
	b.Supers = elements[Super](o, "bwt.supers", superCount(rows))
	b.rareLines = elements[flagWord](o, "bwt.rare-flags", flagWords(lineCount(rows)))
	b.rareMasks = elements[[2]uint64](o, "bwt.rare-masks", anyCount)
	b.rare.lines = elements[rareLine](o, "bwt.rare-lines", rare>>6+1)
	b.rare.supers = elements[[Symbols]int64](o, "bwt.rare-supers", rare>>rareSuperShift+1)
	o.require("bwt.rare-masks", b.rareLines.counts(len(b.rareMasks)))
	return b
}

func (o *opener) text(length int64) *Text {
	t := &Text{
		length:    length,
		words:     elements[textWord](o, "text.words", textWords(length)),
		rareWords: elements[flagWord](o, "text.rare-flags", flagWords(textWords(length))),
		rare:      elements[Planes](o, "text.rare", anyCount),
	}
	o.require("text.rare", t.rareWords.counts(len(t.rare)))
	t.summarise()
	return t
}

func (o *opener) coded(bwt *BWT, k int) *CodedKmers {
	shape := single[codedShape](o, "coded.shape")
	if !bwt.HasCodes() || !o.require("coded.shape", shape.BucketShift >= 0 && shape.BucketShift <= int64(2*k)) {
		return &CodedKmers{}
	}
	c := &CodedKmers{count: shape.Entries, bucketShift: uint(shape.BucketShift)}
	c.starts = o.packed("coded.starts", 4*groupCount(k)>>c.bucketShift+1, packed.WidthFor(uint64(c.count)))
	c.entries = o.packed("coded.entries", c.count, entryWidth(bwt.Rows(), c.bucketShift))
	return c
}
