package dna

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/section"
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

// Sections returns the BWT's part of the file.
func (b *BWT) Sections() []fm.Section {
	return []fm.Section{
		section.Of("bwt.shape", []bwtShape{{b.First, b.Primary}}),
		section.Of("bwt.lines", b.Lines),
		section.Of("bwt.supers", b.Supers),
		section.Of("bwt.rare-flags", b.rareLines),
		section.Of("bwt.rare-masks", b.rareMasks),
		section.Of("bwt.rare-lines", b.rare.lines),
		section.Of("bwt.rare-supers", b.rare.supers),
	}
}

// Sections returns the text's part of the file.
func (t *Text) Sections() []fm.Section {
	sections := []fm.Section{section.Of("text.words", t.words), section.Of("text.rare-flags", t.rareWords), section.Of("text.rare", t.rare)}
	if t.alleles != nil {
		sections = append(sections, section.Of("text.alleles", t.alleles), section.Of("text.spills", t.spills))
	}
	return sections
}

// SampleSections returns the samples' part of the file.
func SampleSections(samples packed.Array, rate int64) []fm.Section {
	return []fm.Section{section.Of("sa.rate", []int64{rate}), section.Of("sa.samples", samples.Data)}
}

// Sections returns the k-mer table's part of the file.
func (t *Kmers) Sections() []fm.Section {
	if t.Converted {
		return []fm.Section{section.Of("kmers.triples", t.triples), section.Of("kmers.wide", t.wide)}
	}
	return []fm.Section{section.Of("kmers.groups", t.groups), section.Of("kmers.wide", t.wide)}
}

// Sections returns the coded k-mer table's part of the file.
func (c *CodedKmers) Sections() []fm.Section {
	return []fm.Section{
		section.Of("coded.shape", []codedShape{{c.count, int64(c.bucketShift)}}),
		section.Of("coded.starts", c.starts.Data),
		section.Of("coded.entries", c.entries.Data),
	}
}

// listingShape is the section of a Listing's scalars.
type listingShape struct{ Stride, EndBases int64 }

// Sections returns the Listing's part of the file, which is none if it is nil.
func (l *Listing) Sections() []fm.Section {
	if l == nil {
		return nil
	}
	return []fm.Section{section.Of("listing.shape", []listingShape{{int64(l.Stride), int64(l.ends.K)}}), section.Of("listing.ends", l.listed)}
}

// Sections returns everything that Open needs.
func (ix *Index) Sections() []fm.Section {
	var sections []fm.Section
	if !ix.Kmers.Converted {
		sections = ix.Text.Sections()
	}
	sections = append(sections, ix.BWT.Sections()...)
	sections = append(sections, SampleSections(ix.Samples, ix.SampleRate)...)
	sections = append(sections, ix.Kmers.Sections()...)
	sections = append(sections, ix.Listing.Sections()...)
	return append(sections, ix.Coded.Sections()...)
}

// Open views sections as an index, checking that their sizes agree. It copies nothing.
func Open(sections []fm.Section) (*Index, error) { return open(sections, nil) }

// OpenConverted is Open for the index of the converted form of a text.
func OpenConverted(sections []fm.Section, original *Text) (*Index, error) {
	return open(sections, original)
}

func open(sections []fm.Section, original *Text) (*Index, error) {
	r := &section.Reader{Sections: sections}
	ix := &Index{BWT: openBWT(r), SampleRate: section.Value[int64](r, "sa.rate")}
	if !r.Require("sa.rate", ix.SampleRate > 0 && ix.SampleRate < 1<<31) {
		return nil, r.Err
	}
	length := int64(ix.BWT.Rows()) - 1
	count, width := SampleShape(length, ix.SampleRate)
	ix.Samples = r.Packed("sa.samples", count, width)
	ix.Text = OpenOrBorrowText(r, length, original)
	shape := SeedShape(length, original != nil)
	ix.Listing = OpenListing(r, shape)
	ix.Kmers = OpenKmers(r, shape.plainKmers(ix.Listing.strideOrZero()), length)
	ix.Coded = OpenCoded(r, shape, ix.Listing, length, ix.BWT.HasCodes())
	if r.Err != nil {
		return nil, r.Err
	}
	return ix, nil
}

func openBWT(r *section.Reader) *BWT {
	shape := section.Value[bwtShape](r, "bwt.shape")
	b := &BWT{First: shape.First, Primary: shape.Primary}
	ordered := b.First[0] == 1
	for symbol := range Symbols {
		ordered = ordered && b.First[symbol] <= b.First[symbol+1]
	}
	if !r.Require("bwt.shape", ordered && b.Rows() <= maxLength && b.Primary >= 0 && b.Primary < b.Rows()) {
		return nil
	}
	rows := int64(b.Rows())
	rare := rows - int64(b.First[FirstCode]-b.First[A])
	b.Lines = section.Slice[Line](r, "bwt.lines", lineCount(rows))
	b.Supers = section.Slice[Super](r, "bwt.supers", superCount(rows))
	b.rareLines = section.Slice[flagWord](r, "bwt.rare-flags", flagWords(lineCount(rows)))
	b.rareMasks = section.Slice[[2]uint64](r, "bwt.rare-masks", section.AnyCount)
	b.rare.lines = section.Slice[rareLine](r, "bwt.rare-lines", rare>>6+1)
	b.rare.supers = section.Slice[[Symbols]int64](r, "bwt.rare-supers", rare>>rareSuperShift+1)
	r.Require("bwt.rare-masks", b.rareLines.counts(len(b.rareMasks)))
	return b
}

// OpenOrBorrowText views the sections of a text or, given the original, checks that its converted form has that
// length and returns it. The result is of no use if r fails.
func OpenOrBorrowText(r *section.Reader, length int64, original *Text) *Text {
	if original != nil {
		r.Require("text.words", length == 2*original.length)
		return original
	}
	t := &Text{
		length:    length,
		words:     section.Slice[textWord](r, "text.words", textWords(length)),
		rareWords: section.Slice[flagWord](r, "text.rare-flags", flagWords(textWords(length))),
		rare:      section.Slice[Planes](r, "text.rare", section.AnyCount),
	}
	r.Require("text.rare", t.rareWords.counts(len(t.rare)))
	if r.Has("text.alleles") {
		t.alleles = section.Slice[alleleSlots](r, "text.alleles", textWords(length))
		t.spills = section.Slice[Planes](r, "text.spills", section.AnyCount)
	}
	t.summarise()
	return t
}

// OpenKmers views the sections of a table of k-mers. The result is of no use if r fails.
func OpenKmers(r *section.Reader, shape KmerShape, length int64) *Kmers {
	t := &Kmers{KmerShape: shape, wide: section.Slice[groupBounds](r, "kmers.wide", section.AnyCount)}
	if shape.Converted {
		t.triples, t.endBits = section.Slice[tripleGroup](r, "kmers.triples", shape.groups()), tripleEndBits(fm.Row(length+1))
	} else {
		t.groups = section.Slice[kmerGroup](r, "kmers.groups", shape.groups())
	}
	return t
}

// OpenListing views the sections of a Listing, if there is one. The result is nil if r fails.
func OpenListing(r *section.Reader, kmers KmerShape) *Listing {
	if !r.Has("listing.shape") {
		return nil
	}
	shape := section.Value[listingShape](r, "listing.shape")
	if !r.Require("listing.shape", shape.Stride >= 1 && shape.Stride < int64(len(strides)) && uint64(shape.EndBases) <= uint64(kmers.K)) {
		return nil
	}
	l := kmers.emptyListing(int(shape.Stride), int(shape.EndBases))
	l.listed = section.Slice[flagWord](r, "listing.ends", flagWords(l.ends.Count()))
	if r.Err != nil || !r.Require("listing.ends", l.listed.counts(int(l.listed.rank(l.ends.Count())))) {
		return nil
	}
	return l
}

// OpenCoded views the sections of the coded k-mers of a text. The result is of no use if r fails.
func OpenCoded(r *section.Reader, kmers KmerShape, listing *Listing, length int64, hasCodes bool) *CodedKmers {
	shape := section.Value[codedShape](r, "coded.shape")
	if !hasCodes || !r.Require("coded.shape", shape.BucketShift >= 0 && shape.BucketShift <= int64(2*kmers.K)) {
		return &CodedKmers{}
	}
	c := newCodedKmers(listing, uint(shape.BucketShift))
	c.count = shape.Entries
	c.starts = r.Packed("coded.starts", bucketCount(listing.slotsBelow(kmers.Count()), c.bucketShift)+1, packed.WidthFor(uint64(c.count)))
	c.entries = r.Packed("coded.entries", c.count, entryWidth(fm.Row(length+1), c.bucketShift, listing != nil))
	return c
}
