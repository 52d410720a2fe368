package index

import (
	"runtime/debug"

	"github.com/wavelign/wavelign/index/internal/boost"
	"github.com/wavelign/wavelign/index/internal/compact"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/transform"
)

// compactDNALayout is the compact layout with a second, slower way to the same bytes, for genomes
// whose suffix array does not fit in memory: it builds the fast layout and compresses that.
func compactDNALayout() layoutKind {
	whole := compactLayout(dna.Symbols)
	kind := whole
	kind.leastMemory = func(text dna.Census, sampleRate int) int64 {
		return min(whole.leastMemory(text, sampleRate), leanCompactMemory(text, sampleRate))
	}
	kind.build = func(text *textWriter, options BuildOptions) (fm.Layout, error) {
		if whole.leastMemory(text.census, options.SampleRate) <= options.Memory {
			return whole.build(text, options)
		}
		return buildLeanCompact(text, options)
	}
	return kind
}

func leanCompactMemory(text dna.Census, sampleRate int) int64 {
	fast := fastDNALayout.leastMemory(text, sampleRate)
	reading := dna.BuildMemory(text, int64(sampleRate)) + transform.Bytes(text.Length, transform.Options{SampleRate: sampleRate})
	compressing := transform.Bytes(text.Length, transform.Options{SampleRate: sampleRate, WithLCP: true}) +
		compact.BuildBytes(text.Length, dna.Symbols, sampleRate)
	return max(fast, reading, compressing)
}

func buildLeanCompact(text *textWriter, options BuildOptions) (fm.Layout, error) {
	fast, err := fastDNALayout.build(text, options)
	if err != nil {
		return nil, err
	}
	t, err := transform.FromDNA(fast.(*dna.Index), options.Threads)
	if err != nil {
		return nil, err
	}
	defer t.Free()
	debug.FreeOSMemory() // the fast layout's room is needed at once
	if err := t.DeriveLCP(func(passes int64) { options.Progress("finding contexts", passes, boost.MaxContext) }); err != nil {
		return nil, err
	}
	return compact.Build(t, func(rows int64) { options.Progress("compressing", rows, t.Rows()) })
}
