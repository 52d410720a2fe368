package main

import (
	"cmp"
	"encoding/json"
	"runtime/pprof"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/stats"
)

var writtenFormats = map[sink.Format]outfile.Format{sink.SAM: outfile.SAM, sink.BAM: outfile.BAM, sink.CRAM: outfile.CRAM, sink.PAF: outfile.Other}

// outputs are the files that a mapping writes.
type outputs struct {
	path  string
	main  *outfile.File
	stats []*outfile.File
	// abundance is nil unless the table is asked for.
	abundance *outfile.File
	// unmapped is empty, or has a file for each of sink.UnmappedPaths.
	unmapped []*outfile.File
	// unused holds those of unmapped for which the input had no reads.
	unused []*outfile.File
	// all lists main first.
	all []*outfile.File
	// index is the path of the BAM or CRAM index, if one is written.
	index string
	// stages, if not nil, gets the reading of meter.
	stages *outfile.File
	meter  *cores.Meter
}

func cpuProfileFlag() cli.Flag {
	return &cli.StringFlag{Name: "cpu-profile", Usage: "`FILE` Write a profile for go tool pprof.", Hidden: true}
}

func cpuStagesFlag() cli.Flag {
	return &cli.StringFlag{Name: "cpu-stages", Usage: "`FILE` Write the CPU time of the stages that threads cannot share, as JSON.", Hidden: true}
}

// createOutputs returns what there is to discard even if it fails.
func (m *mapping) createOutputs(profile, stages string) (*outputs, error) {
	o := &outputs{path: m.output}
	var statsPaths []string
	if m.stats != "" {
		statsPaths = stats.Paths(m.stats, m.sink.Library)
	}
	var unmappedPaths []string
	if m.unmapped != "" {
		unmappedPaths = sink.UnmappedPaths(m.unmapped)
	}
	paths := slices.Concat([]string{m.output, m.abundance, profile, stages}, statsPaths, unmappedPaths)
	for _, suffix := range sink.IndexSuffixes {
		if m.sink.Sort && m.sink.Format.IsBinary() && m.output != "-" {
			paths = append(paths, m.output+suffix)
		}
	}
	err := outfile.CheckDistinct(paths, m.inputs())
	if err != nil {
		return o, err
	}
	o.main, err = outfile.Create(m.output, writtenFormats[m.sink.Format])
	if err != nil {
		return o, err
	}
	o.all = append(o.all, o.main)
	if m.sink.Format.IsBinary() && o.main.IsTerminal() {
		return o, usageErrorf("%s is not for a terminal; name a file with -o, or add a pipe", writtenFormats[m.sink.Format])
	}
	if o.stats, err = o.createAll(statsPaths, outfile.Other); err != nil {
		return o, err
	}
	if o.unmapped, err = o.createAll(unmappedPaths, outfile.FASTQ); err != nil {
		return o, err
	}
	if m.abundance != "" {
		if o.abundance, err = o.create(m.abundance, outfile.Other); err != nil {
			return o, err
		}
	}
	if stages != "" {
		if o.stages, err = o.create(stages, outfile.Other); err != nil {
			return o, err
		}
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
	file, err := outfile.CreateCompanion(path, format)
	if err == nil {
		o.all = append(o.all, file)
	}
	return file, err
}

func (o *outputs) createAll(paths []string, format outfile.Format) (files []*outfile.File, err error) {
	files = make([]*outfile.File, len(paths))
	for i := 0; err == nil && i < len(paths); i++ {
		files[i], err = o.create(paths[i], format)
	}
	return files, err
}

// dropUnusedFASTQ gives up the files for unmapped single reads, or those for pairs, if the input had none.
func (o *outputs) dropUnusedFASTQ(s sink.Summary, expectsPairs bool) {
	hasPairs := s.Paired > 0 || s.Reads == 0 && expectsPairs
	for role, file := range o.unmapped {
		if role == int(align.Single) && hasPairs && s.Paired == s.Reads || role != int(align.Single) && !hasPairs {
			file.Discard()
			o.unused = append(o.unused, file)
			o.all = slices.DeleteFunc(o.all, func(f *outfile.File) bool { return f == file })
		}
	}
}

// complete gives config the outputs that go beside the main one. It needs config's contigs.
func (o *outputs) complete(config *sink.Config) error {
	for _, file := range o.stats {
		config.Stats = append(config.Stats, file)
	}
	for _, file := range o.unmapped {
		config.Unmapped = append(config.Unmapped, file)
	}
	if config.TempDir == "" {
		// The output's disk has room for the records; $TMPDIR is often small, or is memory.
		config.TempDir = o.main.Folder()
	}
	if !config.Sort || !config.Format.IsBinary() || !o.main.Named() {
		return nil
	}
	o.index = o.path + config.IndexSuffix()
	file, err := o.create(o.index, outfile.Other)
	config.Index = file
	return err
}

func (o *outputs) startMeter() (err error) {
	if o.stages != nil {
		o.meter, err = cores.StartMeter()
	}
	return err
}

func (o *outputs) writeStages() error {
	if o.meter == nil {
		return nil
	}
	reading, err := o.meter.Stop()
	if err != nil {
		return err
	}
	return json.NewEncoder(o.stages).Encode(reading)
}

// commit names the outputs, and sees to it that no file of an earlier run passes for one of them.
func (o *outputs) commit() error {
	if err := cmp.Or(o.main.Flush(), o.writeStages()); err != nil {
		return err
	}
	pprof.StopCPUProfile()
	if err := outfile.Commit(o.all...); err != nil {
		return err
	}
	for _, file := range o.unused {
		removed, err := file.RemoveEarlier()
		if err != nil {
			return err
		}
		if removed {
			stderr.Notef("removed the earlier %s, as this run has no such reads", file.Name())
		}
	}
	for _, suffix := range sink.IndexSuffixes {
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
