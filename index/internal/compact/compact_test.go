package compact

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
	"github.com/wavelign/wavelign/index/internal/transform"
	"github.com/wavelign/wavelign/index/internal/wavelet"
)

func build(text []byte, sampleRate int) (fm.Layout, error) {
	t, err := transform.Sort(text, transform.Options{SampleRate: sampleRate, WithLCP: true})
	if err != nil {
		return nil, err
	}
	defer t.Free()
	return Build(t, nil)
}

var subject = fmtest.Subject{
	Alphabet: 256,
	Build:    build,
	Open:     func(sections []fm.Section) (fm.Layout, error) { return Open(sections) },
}

func TestConformance(t *testing.T) { fmtest.Run(t, subject) }

// Each symbol of this text has two predecessors, so H_0 is 4 bits and H_1 is 1.
func TestBoostingFindsTheContexts(t *testing.T) {
	const length = 200_000
	text := fmtest.Markov(rand.New(rand.NewPCG(1, 1)), length, 16)
	subject.Check(t, text, 32)

	sorted, err := transform.Sort(text, transform.Options{SampleRate: 32, WithLCP: true})
	if err != nil {
		t.Fatal(err)
	}
	defer sorted.Free()
	ix, err := Build(sorted, nil)
	if err != nil {
		t.Fatal(err)
	}
	boosted, whole := ix.bwt.Bits(), wavelet.NewEncoder(sorted.Symbols).Cost(0, length+1)
	if ix.Blocks() < 8 || boosted >= whole || boosted > length*106/100 {
		t.Errorf("%d blocks take %d bits and one takes %d; want close to %d", ix.Blocks(), boosted, whole, length)
	}
}

func TestDamageWithManyBlocks(t *testing.T) {
	text := fmtest.Markov(rand.New(rand.NewPCG(2, 2)), 12_000, 4)
	if layout, _ := build(text, 8); layout.Blocks() < 2 {
		t.Fatalf("the text gives %d block, want several", layout.Blocks())
	}
	subject.CheckDamage(t, text, 8, 12)
}

// The suffix trees of these texts are as deep as they are long.
func TestDeepContexts(t *testing.T) {
	fibonacci, previous := []byte("ab"), []byte("a")
	for len(fibonacci) < 10_000 {
		fibonacci, previous = append(bytes.Clone(fibonacci), previous...), fibonacci
	}
	subject.Check(t, fibonacci, 32)
	subject.Check(t, append(bytes.Repeat([]byte("a"), 10_000), 'b'), 32)
}

func BenchmarkQueries(b *testing.B) { fmtest.Benchmark(b, subject) }
