package index

import (
	"errors"

	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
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
	if layout == Fast && alphabet == DNA {
		return fastDNALayout
	}
	missing := errors.New("this layout is not available")
	return layoutKind{
		defaultSampleRate: 32,
		leastMemory:       func(dna.Census, int) int64 { return 0 },
		build:             func(*textWriter, BuildOptions) (fm.Layout, error) { return nil, missing },
		open:              func([]fm.Section) (fm.Layout, error) { return nil, missing },
	}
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
