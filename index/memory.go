package index

import (
	"cmp"
	"fmt"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// SpareMemory returns how many more bytes the process can use without harm to the machine, and without
// passing the limits of its control groups. A build keeps to it unless told otherwise.
func SpareMemory() int64 { return mem.Spare() }

// memoryLimit is the cap on a build, either chosen by the caller or found from the machine.
type memoryLimit struct {
	bytes  int64
	chosen bool
}

func mebibytes(bytes int64) int64 { return (bytes + 1<<20 - 1) >> 20 }

func (l memoryLimit) String() string {
	if l.chosen {
		return fmt.Sprintf("which is over the cap of %d MiB", l.bytes>>20)
	}
	return fmt.Sprintf("and only %d MiB are free", l.bytes>>20)
}

// chooseLayout settles the layout and the sample rate, or says why the build cannot fit beside
// the bytes that are already held.
func (l memoryLimit) chooseLayout(options BuildOptions, text dna.Census, held int64) (BuildOptions, error) {
	plan := func(layout Layout) (BuildOptions, int64) {
		o := options
		o.Layout = layout
		kind := layoutFor(o)
		o.SampleRate = cmp.Or(o.SampleRate, kind.defaultSampleRate)
		least := kind.leastMemory(text, int64(o.SampleRate))
		if o.Bisulfite {
			least = max(least, convertedMemory(text, o))
		}
		return o, held + least
	}
	asked, needed := plan(options.Layout)
	if needed <= l.bytes {
		return asked, nil
	}
	smaller, least := plan(Compact)
	if options.CompactIfNeeded && least <= l.bytes {
		options.Warn(fmt.Sprintf("building the compact layout, as the fast one needs %d MiB of memory, %v", mebibytes(needed), l))
		return smaller, nil
	}
	advice := "make room, or insist with wavelign index"
	if l.chosen {
		advice = "allow it with"
	}
	other := ""
	if mebibytes(least) < mebibytes(needed) {
		other = fmt.Sprintf("; --layout compact needs %d MiB", mebibytes(least))
	}
	return options, fmt.Errorf("the build needs %d MiB of memory, %v; %s --memory %[1]dM%[4]s", mebibytes(needed), l, advice, other)
}

// compactBitsPerBase is about what the compact layout of a large genome takes with its sections for mapping,
// and convertedCompactBitsPerBase what those for bisulfite reads add.
const (
	compactBitsPerBase          = 5.8
	convertedCompactBitsPerBase = 6.5
)

// smallerLayout says what to use in place of an index that does not fit, given the sizes of its sections.
func smallerLayout(sizes map[string]int64) string {
	const basesPerByte = 4
	if _, isFast := sizes["bwt.lines"]; isFast {
		compact := int64(float64(sizes["text.words"]*basesPerByte) * compactBitsPerBase / 8)
		for _, shared := range []string{"text.rare", "text.alleles", "text.spills", "coded.starts", "coded.entries", convertedPrefix + "coded.entries"} {
			compact += sizes[shared]
		}
		if _, converted := sizes[convertedPrefix+"bwt.lines"]; converted {
			compact += int64(float64(sizes["text.words"]*basesPerByte) * convertedCompactBitsPerBase / 8)
			return fmt.Sprintf("the compact layout would take about %d MiB: build it with wavelign index --bisulfite --layout compact", mebibytes(compact))
		}
		return fmt.Sprintf("the compact layout would take about %d MiB: build it with wavelign index --layout compact", mebibytes(compact))
	}
	if _, isFast := sizes["multiway.shape"]; isFast {
		return "the compact layout is several times smaller: build it with wavelign index --layout compact"
	}
	return "no layout is smaller, but a higher --sa-sample saves a little, and --mmap reads only what is needed"
}
