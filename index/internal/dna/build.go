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
	return bwtBytes(c) + packed.Size(SampleShape(c.Length, sampleRate)) + shape.TableBytes() + shape.CodedBytes(c.Length, c.Codes)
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
	transform, err := construct.Build(text, sorting)
	if err != nil {
		return nil, err
	}
	ix := &Index{Text: o.Original, SampleRate: o.SampleRate}
	if o.Original == nil {
		ix.Text = PackText(text, o.RareWords)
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
	shape := SeedShape(o.Length, o.Original != nil)
	ix.Kmers, ix.Coded = ix.BWT.listKmers(shape, o.Threads), shape.ListCoded(ix.BWT, o.Threads)
	return ix, nil
}
