package index

import (
	"github.com/wavelign/wavelign/index/internal/compact"
	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/multiway"
	"github.com/wavelign/wavelign/index/internal/transform"
)

// layoutKind is how one implementation of fm.Layout is built and opened.
type layoutKind struct {
	defaultSampleRate int
	// leastMemory returns the fewest bytes that build can do with, the text included.
	leastMemory func(text dna.Census, sampleRate int) int64
	// build keeps within options.Memory. The layout must not refer to the text.
	build func(text *textWriter, options BuildOptions) (fm.Layout, error)
	open  func(sections []fm.Section) (fm.Layout, error)
}

func layoutFor(layout Layout, alphabet Alphabet) layoutKind {
	symbols := len(alphabet.code().letters)
	switch {
	case layout == Compact && alphabet == DNA:
		return compactDNALayout()
	case layout == Compact:
		return compactLayout(symbols)
	case alphabet == DNA:
		return fastDNALayout
	}
	return multiwayLayout(symbols)
}

var fastDNALayout = layoutKind{
	defaultSampleRate: 4,
	leastMemory: func(text dna.Census, sampleRate int) int64 {
		sorting := text.Length + construct.LeanestPlan(text.Length).Bytes(text.Length)
		return max(sorting, dna.BuildMemory(text, int64(sampleRate)))
	},
	build: func(text *textWriter, options BuildOptions) (fm.Layout, error) {
		length := text.census.Length
		return dna.Build(text.symbols[:length], dna.BuildOptions{
			Census: text.census, SampleRate: int64(options.SampleRate), Threads: options.Threads,
			Plan:        construct.FastestPlan(length, options.Memory-length, options.Threads),
			ReleaseText: text.release, Progress: options.Progress,
		})
	},
	open: func(sections []fm.Section) (fm.Layout, error) { return dna.Open(sections) },
}

// sparseSampleRate is the default, in text positions, wherever size counts for more than in mapping.
const sparseSampleRate = 32

func compactLayout(symbols int) layoutKind {
	return layoutKind{
		defaultSampleRate: sparseSampleRate,
		leastMemory: func(text dna.Census, sampleRate int) int64 {
			options := transform.Options{SampleRate: sampleRate, WithLCP: true}
			return withTransform(text.Length, options, compact.BuildBytes(text.Length, symbols, sampleRate))
		},
		build: func(text *textWriter, options BuildOptions) (fm.Layout, error) {
			t, err := sortWhole(text, options)
			if err != nil {
				return nil, err
			}
			defer t.Free()
			text.release()
			return compact.Build(t, func(rows int64) { options.Progress("compressing", rows, t.Rows()) })
		},
		open: func(sections []fm.Section) (fm.Layout, error) { return compact.Open(sections) },
	}
}

func multiwayLayout(symbols int) layoutKind {
	return layoutKind{
		defaultSampleRate: sparseSampleRate,
		leastMemory: func(text dna.Census, sampleRate int) int64 {
			return withTransform(text.Length, transform.Options{SampleRate: sampleRate}, multiway.BuildBytes(text.Length, symbols))
		},
		build: func(text *textWriter, options BuildOptions) (fm.Layout, error) {
			t, err := sortWhole(text, options)
			if err != nil {
				return nil, err
			}
			defer t.Free()
			return multiway.Build(text.symbols[:t.Length], t), nil
		},
		open: func(sections []fm.Section) (fm.Layout, error) { return multiway.Open(sections) },
	}
}

// withTransform returns the peak memory of sortWhole followed by a step that takes afterwards bytes.
func withTransform(length int64, options transform.Options, afterwards int64) int64 {
	return length + max(transform.SortBytes(length, options), transform.Bytes(length, options)+afterwards)
}

func sortWhole(text *textWriter, options BuildOptions) (*transform.Transform, error) {
	options.Progress("sorting suffixes", 0, 0)
	return transform.Sort(text.symbols[:text.census.Length], transform.Options{
		SampleRate: options.SampleRate, Threads: options.Threads, WithLCP: options.Layout == Compact,
	})
}
