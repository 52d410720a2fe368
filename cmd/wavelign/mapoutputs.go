package main

import (
	"runtime/pprof"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
)

var (
	bamIndexSuffixes = []string{".bai", ".csi"}
	writtenFormats   = map[sink.Format]outfile.Format{sink.SAM: outfile.SAM, sink.BAM: outfile.BAM, sink.PAF: outfile.Other}
)

// outputs are the files that a mapping writes.
type outputs struct {
	path  string
	main  *outfile.File
	stats []*outfile.File
	// all lists main first.
	all []*outfile.File
	// index is the path of the BAM index, if one is written.
	index string
}

func cpuProfileFlag() cli.Flag {
	return &cli.StringFlag{Name: "cpu-profile", Usage: "`FILE` Write a profile for go tool pprof.", Hidden: true}
}

// createOutputs returns what there is to discard even if it fails.
func (m *mapping) createOutputs(profile string) (*outputs, error) {
	o := &outputs{path: m.output}
	var statsPaths []string
	if m.stats != "" {
		statsPaths = sink.StatsPaths(m.stats)
	}
	paths := append([]string{m.output, profile}, statsPaths...)
	for _, suffix := range bamIndexSuffixes {
		if m.sink.Sort && m.sink.Format == sink.BAM && m.output != "-" {
			paths = append(paths, m.output+suffix)
		}
	}
	err := outfile.CheckDistinct(paths, m.inputs())
	if err != nil {
		return o, err
	}
	if o.main, err = o.create(m.output, writtenFormats[m.sink.Format]); err != nil {
		return o, err
	}
	if m.sink.Format == sink.BAM && o.main.IsTerminal() {
		return o, usageErrorf("BAM is not for a terminal; name a file with -o, or add a pipe")
	}
	for _, path := range statsPaths {
		file, err := o.create(path, outfile.Other)
		if err != nil {
			return o, err
		}
		o.stats = append(o.stats, file)
	}
	if profile == "" {
		return o, nil
	}
	file, err := o.create(profile, outfile.Other)
	if err != nil {
		return o, err
	}
	return o, pprof.StartCPUProfile(file)
}

func (o *outputs) create(path string, format outfile.Format) (*outfile.File, error) {
	file, err := outfile.Create(path, format)
	if err == nil {
		o.all = append(o.all, file)
	}
	return file, err
}

// complete gives config the outputs that go beside the main one. It needs config's contigs.
func (o *outputs) complete(config *sink.Config) error {
	for _, file := range o.stats {
		config.Stats = append(config.Stats, file)
	}
	if config.TempDir == "" {
		// The output's disk has room for the records; $TMPDIR is often small, or is memory.
		config.TempDir = o.main.Folder()
	}
	if !config.Sort || config.Format != sink.BAM || !o.main.Named() {
		return nil
	}
	o.index = o.path + sink.IndexSuffix(config.Contigs)
	file, err := o.create(o.index, outfile.Other)
	config.Index = file
	return err
}

// commit names the main output last, so that it vouches for the others.
func (o *outputs) commit() error {
	pprof.StopCPUProfile()
	for _, file := range o.all[1:] {
		file.Touch() // samtools distrusts an index that is older than the last write to its BAM file
	}
	for _, file := range slices.Backward(o.all) {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	for _, suffix := range bamIndexSuffixes {
		if old := o.path + suffix; o.main.Named() && old != o.index && exists(old) {
			stderr.Warnf("%s belongs to an earlier %s; remove it", old, o.path)
		}
	}
	return nil
}

func (o *outputs) discard() {
	pprof.StopCPUProfile()
	for _, file := range o.all {
		file.Discard()
	}
}
