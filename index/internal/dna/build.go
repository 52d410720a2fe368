package dna

import (
	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
)

// Census counts what a text holds.
type Census struct {
	// Rare counts the symbols that are no base, and Codes the ambiguity codes among them.
	Length, Rare, Codes int64
	// RareWords counts the words of the packed text that hold a rare symbol.
	RareWords int64
	// Variants says that some bases have other alleles, from WithAllele. They count as codes, but
	// make no word rare.
	Variants bool
}

// AddVariants counts the sites that have been given other alleles.
func (c *Census) AddVariants(sites int64) {
	c.Rare, c.Codes, c.Variants = c.Rare+sites, c.Codes+sites, sites > 0
}

// HeldWhileSorting returns the bytes that Build holds beside its plan for sorting.
func (c Census) HeldWhileSorting() int64 {
	if c.Variants {
		return c.Length + TextBytes(c)
	}
	return c.Length
}

// BuildOptions configures Build.
type BuildOptions struct {
	Census
	SampleRate int64
	Threads    int
	// Plan cuts up the sorting.
	Plan construct.Plan
	// Original, if set, is the text of which the one to index is the converted form. That is then
	// discarded as it is sorted.
	Original *Text
	// ReleaseText is called as soon as the text is no longer needed.
	ReleaseText func()
	Progress    func(stage string, done, total int64)
}

// BuildMemory returns the most bytes that Build holds once the suffixes are sorted. The text,
// at a byte a symbol, is included until it is released.
func BuildMemory(c Census, sampleRate int64) int64 {
	return TextBytes(c) + max(construct.TransformBytes(c.Length)+max(c.Length, bwtBytes(c)), IndexBytes(c, sampleRate, false))
}

func bwtBytes(c Census) int64 {
	const lineBytes, maskBytes = 64, 16
	lines := lineCount(c.Length + 1)
	return (lineBytes+1)*lines + maskBytes*min(c.Rare, lines) + c.Rare + c.Rare/256
}

// IndexBytes returns the most memory that an index takes beside its packed text, from when its BWT is built.
func IndexBytes(c Census, sampleRate int64, converted bool) int64 {
	shape := SeedShape(c.Length, converted)
	kmers := shape.plainKmers(shape.stride(c.Length, c.Codes))
	return bwtBytes(c) + packed.Size(SampleShape(c.Length, sampleRate)) + kmers.TableBytes() + shape.CodedBytes(c.Length, c.Codes)
}

// ConvertedBuildMemory is BuildMemory for a converted text, without the original.
func ConvertedBuildMemory(c Census, sampleRate int64) int64 {
	// The transform shrinks as the lines grow, and only their side tables can outrun it.
	return max(construct.TransformBytes(c.Length)+bwtBytes(c)-c.Length/2, IndexBytes(c, sampleRate, true))
}

// discardedWords of the transform are given back at a time: a huge page of it.
const discardedWords = mem.HugePageSize / mem.LineSize

// Build is FromSuffixArray without the suffix array. Each stage frees what the next does not need.
func Build(text []fm.Symbol, o BuildOptions) (*Index, error) {
	sorting := construct.Options{
		Plan:       o.Plan,
		SampleRate: o.SampleRate,
		Progress:   func(done int64) { o.Progress("sorting suffixes", done, o.Length) },
	}
	if o.Original != nil {
		sorting.Discard, sorting.Recall = mem.Discard, o.Original.ExtractConverted
	}
	ix := &Index{Text: o.Original, SampleRate: o.SampleRate}
	if o.Variants {
		ix.Text = PackText(text, o.Census) // before the sort, which needs the codes
	}
	transform, err := construct.Build(text, sorting)
	if err != nil {
		return nil, err
	}
	if ix.Text == nil {
		ix.Text = PackText(text, o.Census)
	}
	o.ReleaseText()

	builder := NewBWTBuilder(o.Length + 1)
	builder.reserve(o.Rare + 1)
	for i := range o.Length>>6 + 1 {
		planes, marks := transform.Word(i)
		builder.setWord(i, planes, marks)
		if i%discardedWords == 0 {
			transform.Discard(fm.Row(i << 6))
		}
	}
	transform.Free()
	ix.BWT = builder.Finish(transform.Primary)

	ix.sample(transform.Anchors, o.Threads, func(done int64) { o.Progress("sampling positions", done, o.Length) })
	o.Progress("listing k-mers", 0, 0)
	ix.chooseTables(SeedShape(o.Length, o.Original != nil), o.Threads)
	return ix, nil
}

func (ix *Index) chooseTables(seeds KmerShape, threads int) {
	ix.ListKmers(seeds, seeds.ChooseListing(ix.Len(), int64(ix.BWT.First[N]-ix.BWT.First[FirstCode])), threads)
}

// ListKmers builds the tables of k-mers for a Listing.
func (ix *Index) ListKmers(seeds KmerShape, listing *Listing, threads int) {
	ix.Kmers = ix.BWT.listKmers(seeds.plainKmers(listing.strideOrZero()), threads)
	ix.Coded, ix.Listing = seeds.ListCoded(ix.BWT, listing, threads), listing
}
