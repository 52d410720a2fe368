package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/abundance"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/lanes"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/reads"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
	"github.com/wavelign/wavelign/index"
)

// mapping is one run of map or mem.
type mapping struct {
	reference string
	lanes     []reads.Lane
	// otherInputs are further files that no output may overwrite.
	otherInputs   []string
	output, stats string
	// unmapped is the prefix of the files for fragments with no mapped read, or empty.
	unmapped string
	// abundance is the path of the table of abundances, or empty.
	abundance string
	// circular holds the values of --circular.
	circular []string
	alt      altList
	// asBWA takes whatever value bwa takes for a flag.
	asBWA bool

	reads reads.Options
	align align.Options
	sink  sink.Config
}

func newMapping(c *cli.Context) *mapping {
	m := &mapping{
		reference: c.Args().First(),
		output:    cmp.Or(c.String("output"), "-"),
		reads:     reads.Options{Cores: cores.NewPool(threads(c)), Warnf: stderr.Warnf},
		align:     align.DefaultOptions(),
		sink:      sink.Config{Version: programVersion(), CommandLine: os.Args, Threads: threads(c)},
	}
	if outfile.SharedWithLog(m.output) {
		stderr.Hold()
	}
	return m
}

func (m *mapping) takeOperands(c *cli.Context) error {
	if err := wantArgs(c, 2, 3); err != nil {
		return err
	}
	if slices.Contains(c.Args().Slice(), "") {
		return usageErrorf("a file name is empty")
	}
	m.lanes = []reads.Lane{{Reads: c.Args().Get(1), Mates: c.Args().Get(2)}}
	m.sink.Sample = lanes.Stem(m.lanes[0].Reads)
	return nil
}

func (m *mapping) inputs() []string {
	return slices.Concat(referenceFiles(m.reference), reads.Paths(m.lanes), m.otherInputs)
}

// run does first whatever can fail quickly, so that a mistake costs no time.
func (m *mapping) run(c *cli.Context) error {
	start := time.Now()
	if err := m.checkUsage(); err != nil {
		return err
	}
	outputs, err := m.createOutputs(c.String("cpu-profile"), c.String("cpu-stages"))
	defer outputs.discard()
	if err != nil {
		return err
	}
	// Sorting puts the records of lanes back in order; nothing does that for unmapped reads or abundances.
	m.reads.AnyLaneOrder = m.sink.Sort && m.unmapped == "" && m.abundance == ""
	source, err := reads.Open(m.lanes, m.reads)
	if err != nil {
		return err
	}
	defer source.Close()
	ix, err := m.openIndexForLibrary(c)
	if err != nil {
		return err
	}
	defer ix.Close()
	mapper, err := align.New(ix, m.align)
	if err != nil {
		return fmt.Errorf("%s: %w", m.reference, err)
	}
	if mapper, err = m.withCircular(mapper, ix.Contigs()); err != nil {
		return err
	}
	if mapper, err = m.applyAlt(mapper, ix.Contigs()); err != nil {
		return err
	}
	stderr.Detailf("%d contigs ready after %.2f s; options %+v", len(ix.Contigs()), time.Since(start).Seconds(), m.align)

	if waiting := outputs.main.BypassCache(m.sink.Threads); waiting > 0 {
		// Go is slow to take the processor from a goroutine that waits for the disk. Cores still limits the busy ones.
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + waiting)
	}
	out, err := m.openSink(c, ix, source, outputs)
	if err != nil {
		return err
	}
	defer out.Abort()
	if err := outputs.startMeter(); err != nil {
		return err
	}
	if err := whileIndexHolds(c, ix, func() error { return m.mapAndWrite(source, ix, mapper, out, outputs) }); err != nil {
		return err
	}
	outputs.dropUnusedFASTQ(out.Summary(), m.lanes[0].Mates != "" || m.reads.Interleaved)
	if err := outputs.commit(); err != nil {
		return err
	}
	m.summarize(out.Summary(), time.Since(start).Seconds())
	return nil
}

func (m *mapping) mapAndWrite(source *reads.Source, ix *index.Index, mapper *align.Mapper, out *sink.Sink, outputs *outputs) error {
	var table *abundance.Table
	if outputs.abundance != nil {
		table = abundance.New(ix.Contigs(), m.sink.Circular)
	}
	if err := m.mapAll(source, ix, mapper, out, table); err != nil {
		return err
	}
	if table != nil {
		if err := table.Write(outputs.abundance); err != nil {
			return err
		}
	}
	if m.sink.Sort {
		stderr.Notef("writing the sorted records")
	}
	return out.Close()
}

func (m *mapping) checkUsage() error {
	if err := cmp.Or(m.sink.Check(), m.align.Validate()); err != nil {
		return usageError{err}
	}
	inputs := m.inputs()
	if first := slices.Index(inputs, "-"); first >= 0 && slices.Contains(inputs[first+1:], "-") {
		return usageErrorf("standard input can be read only once; use -p if it holds both mates")
	}
	for _, path := range reads.Paths(m.lanes) {
		if strings.HasSuffix(path, indexSuffix) {
			return fmt.Errorf("%s is an index, not reads; give the reference first and the reads after it", path)
		}
		if exists(path+indexSuffix) && !exists(m.reference+indexSuffix) && !strings.HasSuffix(m.reference, indexSuffix) {
			stderr.Warnf("%s has an index and %s has none; check that the reference comes first and the reads after it", path, m.reference)
		}
	}
	return nil
}

// fastaPath returns the absolute path of the FASTA file that REF stands for, or "" if there is none.
func fastaPath(ref string) string {
	path, err := filepath.Abs(strings.TrimSuffix(ref, indexSuffix))
	if err != nil || isStream(ref) || !outfile.Holds(path, outfile.FASTA) {
		return ""
	}
	return path
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (m *mapping) openSink(c *cli.Context, ix *index.Index, source *reads.Source, outputs *outputs) (*sink.Sink, error) {
	lines, err := source.HeaderLines()
	if err != nil {
		return nil, err
	}
	config := m.sink
	config.Contigs, config.HasCodes = ix.Contigs(), ix.HasAmbiguityCodes() && !m.align.CodesAsUnknown
	if config.Format == sink.CRAM {
		config.Bases, config.ReferencePath = ix.Extract, fastaPath(m.reference)
		m.checkReferenceOfCRAM(config.ReferencePath)
	}
	config.HeaderLines = slices.Concat(lines, config.HeaderLines, heldAsComments(config.Format))
	if err := outputs.complete(&config); err != nil {
		return nil, err
	}
	m.shareMemory(c, ix, source, &config)
	return sink.New(outputs.main, config)
}
