package compact

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
)

func options(sampleRate int) Options {
	return Options{SampleRate: int64(sampleRate), Threads: 2, Progress: func(string, int64, int64) {}}
}

func inPieces(text []byte) construct.Options {
	return construct.Options{Plan: construct.Plan{Threads: 1, PieceLength: int64(len(text)/2 + 1)}}
}

func build(text []byte, sampleRate int) (fm.Layout, error) {
	bwt, err := construct.BuildBytes(text, inPieces(text))
	if err != nil {
		return nil, err
	}
	return Build(bwt, options(sampleRate))
}

func buildForMapping(text []byte, sampleRate int) (fm.Layout, error) {
	bwt, err := construct.Build(text, inPieces(text))
	if err != nil {
		return nil, err
	}
	o := options(sampleRate)
	o.Text = dna.PackText(text, dna.Census{Length: int64(len(text))})
	return Build(bwt, o)
}

var subject = fmtest.Subject{
	Alphabet: 256,
	Build:    build,
	Open:     func(sections []fm.Section) (fm.Layout, error) { return Open(sections) },
}

func TestConformance(t *testing.T) { fmtest.Run(t, subject) }

func TestConformanceForMapping(t *testing.T) {
	fmtest.Run(t, fmtest.Subject{Alphabet: dna.Symbols, Build: buildForMapping, Open: subject.Open})
}

// Each symbol of this text has two predecessors, so H_0 is 4 bits and H_1 is 1.
func TestBoostingFindsTheContexts(t *testing.T) {
	const length = 200_000
	text := fmtest.Markov(rand.New(rand.NewPCG(1, 1)), length, 16)
	subject.Check(t, text, 32)

	layout, err := build(text, 32)
	if err != nil {
		t.Fatal(err)
	}
	var bits int64
	for _, section := range layout.(*Index).bwt.Sections() {
		bits += 8 * int64(len(section.Data))
	}
	// The directory takes a sixteenth, and the fixed tables a tenth of a bit.
	if layout.Blocks() < 8 || bits > length*120/100 {
		t.Errorf("%d blocks take %d bits; want close to %d", layout.Blocks(), bits, length)
	}
}

// Near copies make long runs in the BWT.
func TestRepeatsTakeLittleRoom(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	text := bytes.Repeat(fmtest.Uniform(random, 2000, 4), 100)
	for range 100 {
		text[random.IntN(len(text))] = byte(random.IntN(4))
	}
	layout, _ := build(text, 32)
	for _, section := range layout.Sections() {
		if section.Name == "trees.pieces" && 8*len(section.Data) > len(text)/4 {
			t.Errorf("%d symbols take %d bytes, want under a quarter of a bit each", len(text), len(section.Data))
		}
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
