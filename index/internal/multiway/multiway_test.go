package multiway

import (
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
	"github.com/wavelign/wavelign/index/internal/transform"
)

func build(text []byte, sampleRate int) (fm.Layout, error) {
	bwt, err := construct.BuildBytes(text, construct.Options{Plan: construct.LeanestPlan(int64(len(text)))})
	if err != nil {
		return nil, err
	}
	defer bwt.Free()
	sampling, err := transform.Sample(bwt, int64(sampleRate), 1, func(int64) {})
	if err != nil {
		return nil, err
	}
	defer sampling.Free()
	return Build(text, bwt.Symbols, sampling)
}

var subject = fmtest.Subject{
	Alphabet: 256,
	Build:    build,
	Open:     func(sections []fm.Section) (fm.Layout, error) { return Open(sections) },
}

func TestConformance(t *testing.T) { fmtest.Run(t, subject) }

// Each block of this text holds other symbols, so most steps meet a block that lacks theirs.
func TestBlocksWithDifferentAlphabets(t *testing.T) {
	text := fmtest.Markov(rand.New(rand.NewPCG(1, 1)), 5*blockRows, 60)
	subject.Check(t, text, 16)
	layout, _ := build(text, 16)
	if ix := layout.(*Index); ix.ChildLines > ix.rootLines()/2 {
		t.Errorf("children take %d lines beside the roots' %d: the trees do not adapt to their blocks", ix.ChildLines, ix.rootLines())
	}
}

// Evenly spread bytes are the worst case for size: no symbol is a leaf of the root.
func TestEvenBytesFitTheMemoryBound(t *testing.T) {
	text := fmtest.Uniform(rand.New(rand.NewPCG(2, 2)), 3*blockRows-1, 256)
	subject.Check(t, text, 32)
	layout, _ := build(text, 32)
	size := -len(layout.(*Index).samples.Data)
	for _, section := range layout.Sections() {
		size += len(section.Data)
	}
	if bound := BuildBytes(int64(len(text)), 256); int64(size) > bound {
		t.Errorf("the index takes %d bytes, over the bound of %d", size, bound)
	}
}

func BenchmarkQueries(b *testing.B) { fmtest.Benchmark(b, subject) }
