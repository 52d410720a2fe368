package dna

import (
	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/fm"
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
	// ReleaseText is called as soon as the text is no longer needed.
	ReleaseText func()
	Progress    func(stage string, done, total int64)
}

// BuildMemory returns the most bytes that Build holds once the suffixes are sorted. The text,
// at a byte a symbol, is included until it is released.
func BuildMemory(c Census, sampleRate int64) int64 {
	const lineBytes, maskBytes = 64, 16
	text, lines := TextBytes(c), lineCount(c.Length+1)
	bwt := (lineBytes+1)*lines + maskBytes*min(c.Rare, lines) + c.Rare + c.Rare/256
	tables := packed.Size(SampleShape(c.Length, sampleRate)) + KmerTableBytes(KmerLength(c.Length)) + CodedTableBytes(c.Length, c.Codes)
	return text + max(construct.TransformBytes(c.Length)+max(c.Length, bwt), bwt+tables)
}

// Build is FromSuffixArray without the suffix array. Each stage frees what the next does not need.
func Build(text []fm.Symbol, o BuildOptions) (*Index, error) {
	transform, err := construct.Build(text, construct.Options{
		Plan:       o.Plan,
		SampleRate: o.SampleRate,
		Progress:   func(done int64) { o.Progress("sorting suffixes", done, o.Length) },
	})
	if err != nil {
		return nil, err
	}
	ix := &Index{Text: PackText(text, o.RareWords), SampleRate: o.SampleRate}
	o.ReleaseText()

	builder := NewBWTBuilder(o.Length + 1)
	builder.reserve(o.Rare + 1)
	for i := range o.Length>>6 + 1 {
		planes, marks := transform.Word(i)
		builder.setWord(i, planes, marks)
	}
	transform.Free()
	ix.BWT = builder.Finish(transform.Primary)

	ix.sample(transform.Anchors, o.Threads, func(done int64) { o.Progress("sampling positions", done, o.Length) })
	o.Progress("listing k-mers", 0, 0)
	ix.Kmers = BuildKmers(ix.BWT, o.Threads)
	ix.Coded = BuildCodedKmers(ix.BWT, o.Threads)
	return ix, nil
}
