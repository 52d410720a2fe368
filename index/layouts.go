package index

import (
	"runtime/debug"

	"github.com/wavelign/wavelign/index/internal/compact"
	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/multiway"
	"github.com/wavelign/wavelign/index/internal/transform"
)

// layoutKind is how one implementation of fm.Layout is built and opened.
type layoutKind struct {
	defaultSampleRate int
	// leastMemory returns the fewest bytes that build can do with, the text included.
	leastMemory func(text dna.Census, sampleRate int64) int64
	// build keeps within options.Memory. The layout must not refer to the text.
	build func(text *textWriter, options BuildOptions) (fm.Layout, error)
	open  func(sections []fm.Section) (fm.Layout, error)
}

// The default sample rates, in text positions.
const (
	fastSampleRate = 4
	// mappingSampleRate keeps the compact layout of a human genome near 5.5 bits a base.
	mappingSampleRate = 24
	// sparseSampleRate holds wherever size counts for more than in mapping.
	sparseSampleRate = 32
)

func layoutFor(options BuildOptions) layoutKind {
	symbols := len(options.Alphabet.code().letters)
	switch {
	case options.Layout == Compact && options.Alphabet == DNA:
		return compactDNALayout(options.QueryOnly)
	case options.Layout == Compact:
		return compactLayout(symbols)
	case options.Alphabet == DNA:
		return fastDNALayout
	}
	return multiwayLayout(symbols)
}

func leanestSort(length int64) int64 { return construct.LeanestPlan(length).Bytes(length) }

// sortOptions plans the sorting of a text within options.Memory, of which held bytes are taken.
func sortOptions(length, held int64, options BuildOptions) construct.Options {
	return construct.Options{
		Plan:     construct.FastestPlan(length, options.Memory-held, options.Threads),
		Progress: func(done int64) { options.Progress("sorting suffixes", done, length) },
	}
}

var fastDNALayout = layoutKind{
	defaultSampleRate: fastSampleRate,
	leastMemory: func(text dna.Census, sampleRate int64) int64 {
		return max(text.HeldWhileSorting()+leanestSort(text.Length), dna.BuildMemory(text, sampleRate))
	},
	build: func(text *textWriter, options BuildOptions) (fm.Layout, error) {
		length := text.census.Length
		return dna.Build(text.symbols[:length], dna.BuildOptions{
			Census: text.census, SampleRate: int64(options.SampleRate), Threads: options.Threads,
			Plan:        sortOptions(length, text.census.HeldWhileSorting(), options).Plan,
			ReleaseText: text.release, Progress: options.Progress,
		})
	},
	open: func(sections []fm.Section) (fm.Layout, error) { return dna.Open(sections) },
}

func openCompact(sections []fm.Section) (fm.Layout, error) { return compact.Open(sections) }

func compactOptions(options BuildOptions) compact.Options {
	return compact.Options{SampleRate: int64(options.SampleRate), Threads: options.Threads, Progress: options.Progress}
}

// compactDNALayout packs the text and then lets the transform grow into the room of its bytes.
func compactDNALayout(queryOnly bool) layoutKind {
	held := func(text dna.Census) int64 { return dna.TextBytes(text) + construct.UndiscardedBytes(text.Length) }
	kind := layoutKind{
		defaultSampleRate: mappingSampleRate,
		leastMemory: func(text dna.Census, sampleRate int64) int64 {
			building, _ := compact.DNABuildBytes(text, sampleRate, false)
			return max(held(text)+leanestSort(text.Length), dna.TextBytes(text)+building)
		},
		build: func(text *textWriter, options BuildOptions) (fm.Layout, error) {
			symbols := text.symbols[:text.census.Length]
			packed := dna.PackText(symbols, text.census)
			sorting := sortOptions(text.census.Length, held(text.census), options)
			sorting.Recall = packed.Extract
			building := compactOptions(options)
			building.Listing = dna.SeedShape(text.census.Length, false).ChooseListing(text.census.Length, text.census.Codes)
			if !queryOnly {
				building.Text = packed
			}
			return buildCompactDNA(symbols, text.release, sorting, building)
		},
		open: openCompact,
	}
	if queryOnly {
		kind.defaultSampleRate = sparseSampleRate
	}
	return kind
}

// buildCompactDNA discards the symbols as it sorts them, and then releases them.
func buildCompactDNA(symbols []fm.Symbol, release func(), sorting construct.Options, building compact.Options) (fm.Layout, error) {
	sorting.Discard = mem.Discard
	bwt, err := construct.Build(symbols, sorting)
	if err != nil {
		return nil, err
	}
	release()
	bwt.DiscardMarks()
	debug.FreeOSMemory()
	return compact.Build(bwt, building)
}

// heldWithBytes is what sorting a text of any bytes takes beyond its plan: the text, and a larger transform.
func heldWithBytes(length int64) int64 {
	return length + construct.ByteTransformBytes(length) - construct.TransformBytes(length)
}

func sortBytes(text *textWriter, options BuildOptions) (*construct.ByteBWT, error) {
	length := text.census.Length
	return construct.BuildBytes(text.symbols[:length], sortOptions(length, heldWithBytes(length), options))
}

func compactLayout(symbols int) layoutKind {
	return layoutKind{
		defaultSampleRate: sparseSampleRate,
		leastMemory: func(text dna.Census, sampleRate int64) int64 {
			return max(heldWithBytes(text.Length)+leanestSort(text.Length), compact.BuildBytes(text.Length, symbols, sampleRate))
		},
		build: func(text *textWriter, options BuildOptions) (fm.Layout, error) {
			bwt, err := sortBytes(text, options)
			if err != nil {
				return nil, err
			}
			text.release()
			return compact.Build(bwt, compactOptions(options))
		},
		open: openCompact,
	}
}

func multiwayLayout(symbols int) layoutKind {
	return layoutKind{
		defaultSampleRate: sparseSampleRate,
		leastMemory: func(text dna.Census, sampleRate int64) int64 {
			length := text.Length
			sampling, inverting := transform.Shape{Length: length, SampleRate: sampleRate}.SamplingBytes()
			planting := length + construct.ByteTransformBytes(length) + sampling + inverting + multiway.BuildBytes(length, symbols)
			return max(heldWithBytes(length)+leanestSort(length), planting)
		},
		build: func(text *textWriter, options BuildOptions) (fm.Layout, error) {
			bwt, err := sortBytes(text, options)
			if err != nil {
				return nil, err
			}
			defer bwt.Free()
			length := text.census.Length
			sampling, err := transform.Sample(bwt, int64(options.SampleRate), options.Threads,
				func(done int64) { options.Progress("sampling positions", done, length) })
			if err != nil {
				return nil, err
			}
			defer sampling.Free()
			return multiway.Build(text.symbols[:length], bwt.Symbols, sampling)
		},
		open: func(sections []fm.Section) (fm.Layout, error) { return multiway.Open(sections) },
	}
}
