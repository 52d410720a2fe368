package index

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/wavelign/wavelign/index/internal/compact"
	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// convertedPrefix starts the names of the sections that index the converted text: both strands with
// C read as T. They come last in the file.
const convertedPrefix = "bisulfite."

// HasBisulfite reports whether the index was built with BuildOptions.Bisulfite.
func (ix *Index) HasBisulfite() bool { return ix.bisulfite }

// convertedSampleRate gives the fast index of the converted text, which is twice as long, as many
// samples as that of the text. The compact one has too few to spare any.
func convertedSampleRate(o BuildOptions) int64 {
	if o.Layout == Fast {
		return 2 * int64(o.SampleRate)
	}
	return int64(o.SampleRate)
}

// convertedMemory returns the fewest bytes that addConverted can do with, the first index included.
func convertedMemory(text dna.Census, o BuildOptions) int64 {
	converted := text.Converted()
	first, building := dna.IndexBytes(text, int64(o.SampleRate), false), dna.ConvertedBuildMemory(converted, convertedSampleRate(o))
	if o.Layout == Compact {
		_, first = compact.DNABuildBytes(text, int64(o.SampleRate), false)
		building, _ = compact.DNABuildBytes(converted, convertedSampleRate(o), true)
	}
	sorting := construct.UndiscardedBytes(converted.Length) + leanestSort(converted.Length)
	return dna.TextBytes(text) + first + max(sorting, building)
}

// addConverted indexes the converted text, which it spells from the packed one, within options.Memory.
func (ix *Index) addConverted(text dna.Census, options BuildOptions) (err error) {
	debug.FreeOSMemory()
	original, census := dna.TablesOf(ix.layout).Text, text.Converted()
	var arena mem.Arena
	defer arena.Free()
	symbols := mem.Take[fm.Symbol](&arena, census.Length)
	if err := arena.Err(); err != nil {
		return err
	}
	parallel.Ranges(options.Threads, census.Length, mem.HugePageSize, func(start, end int64) {
		original.ExtractConverted(symbols[start:end], fm.Pos(start))
	})

	held := construct.UndiscardedBytes(census.Length)
	for _, section := range ix.layout.Sections() {
		held += int64(len(section.Data))
	}
	progress := options.Progress
	options.Progress = func(stage string, done, total int64) { progress(stage+" for bisulfite reads", done, total) }
	sorting := sortOptions(census.Length, held, options)
	if options.Layout == Fast {
		ix.converted, err = dna.Build(symbols, dna.BuildOptions{
			Census: census, SampleRate: convertedSampleRate(options), Threads: options.Threads,
			Plan: sorting.Plan, Original: original, ReleaseText: arena.Free, Progress: options.Progress,
		})
	} else {
		building := compactOptions(options)
		building.SampleRate, building.Text, building.Converted = convertedSampleRate(options), original, true
		building.Listing = dna.SeedShape(census.Length, true).ChooseListing(census.Length, dna.ConvertedCodes(ix.layout))
		sorting.Recall = original.ExtractConverted
		ix.converted, err = buildCompactDNA(symbols, arena.Free, sorting, building)
	}
	ix.bisulfite = true
	return err
}

// layoutSections returns the sections of the layout and of the converted text's index.
func (ix *Index) layoutSections() []fm.Section {
	sections := ix.layout.Sections()
	if ix.converted != nil {
		for _, section := range ix.converted.Sections() {
			sections = append(sections, fm.Section{Name: convertedPrefix + section.Name, Data: section.Data})
		}
	}
	return sections
}

// loadConverted opens the index of the converted text, if it is among the sections.
func (ix *Index) loadConverted(sections []fm.Section) (err error) {
	var own []fm.Section
	for _, section := range sections {
		if name, found := strings.CutPrefix(section.Name, convertedPrefix); found {
			own = append(own, fm.Section{Name: name, Data: section.Data})
		}
	}
	switch original := dna.TablesOf(ix.layout).Text; {
	case own == nil:
		return nil
	case original == nil:
		return badSection("text.words")
	case ix.kind == Fast:
		ix.converted, err = dna.OpenConverted(own, original)
	default:
		ix.converted, err = compact.OpenConverted(own, original)
	}
	return aboutConverted(err)
}

func (ix *Index) verifyConverted() error {
	if ix.converted == nil {
		return nil
	}
	return aboutConverted(ix.converted.Verify())
}

func aboutConverted(err error) error {
	if err != nil {
		return fmt.Errorf("in its part for bisulfite reads, %w", err)
	}
	return nil
}
