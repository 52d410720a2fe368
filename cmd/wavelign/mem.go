package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/console"
)

const bwaVerbosity = 3

// The flags that tune the internals of bwa mem 0.7.19, its undocumented ones included.
const (
	bwaTuningValues   = "dryDWmsQNGXF"
	bwaTuningSwitches = "1"
)

// bwaOtherCommands are those for which wavelign has no stand-in.
var bwaOtherCommands = []string{
	"aln", "samse", "sampe", "bwasw", "fastmap", "pemerge", "shm", "fa2pac", "pac2bwt", "pac2bwtgen", "bwtupdate", "bwt2sa", "maxk",
}

// bwaReadType is what a value of -x stands for: a way to align, and bwa's scale of scores for it.
type bwaReadType struct {
	strategy          align.Strategy
	mismatch, gapOpen int
}

var bwaReadTypes = map[string]bwaReadType{
	"pacbio": {align.ONT, 1, 1}, "pbref": {align.ONT, 1, 1}, "ont2d": {align.ONT, 1, 1}, "intractg": {align.HiFi, 9, 16},
}

func memCommand() *cli.Command {
	flags := []cli.Flag{
		&cli.GenericFlag{Name: "threads", Aliases: []string{"t"}, Value: &boundedInt{1, 1, maxThreads}, Usage: threadsUsage},
		&cli.StringFlag{Name: "output", Aliases: []string{"o", "f"}, Usage: "`FILE` Write SAM to this file.", DefaultText: "standard output"},
		&cli.StringFlag{Name: "x", Usage: "`pacbio|ont2d|intractg` Treat all reads as this type."},
		&cli.GenericFlag{Name: "v", Value: &boundedInt{bwaVerbosity, 1, maxSetting}, Usage: "`LEVEL` Print errors at 1, warnings too at 2, notes at 3 and details at 4."},
		&cli.StringFlag{Name: "K", Usage: "`N` Has no effect, because the output never depends on the threads."},
		phred64Flag(),
		mmapFlag(),
		cpuProfileFlag(),
	}
	for _, letter := range bwaTuningValues {
		flags = append(flags, &cli.StringFlag{Name: string(letter), Hidden: true})
	}
	for _, letter := range bwaTuningSwitches {
		flags = append(flags, &cli.BoolFlag{Name: string(letter), Hidden: true})
	}
	return &cli.Command{
		Name:      "mem",
		Usage:     "map reads with the flags and defaults of bwa mem",
		ArgsUsage: "REF READS [MATES]",
		Description: `Takes every flag of bwa mem 0.7.19 and writes SAM, so a pipeline can call wavelign, or a link to it
named bwa, in bwa's place. -d -r -y -D -W -m -s -Q -N -G -X -F and -1 tune bwa's internals and have no effect.

Example:
  wavelign mem -t8 -M -R '@RG\tID:a\tSM:anna' ref.fa reads_1.fq.gz reads_2.fq.gz > out.sam`,
		Flags:  slices.Concat(flags, mappingFlags(true)),
		Action: runMem,
	}
}

func runMem(c *cli.Context) error {
	stderr.SetLevel(console.Level(c.Int("v") - 1))
	m := newMapping(c)
	if err := m.takeOperands(c); err != nil {
		return err
	}
	if lane := &m.lanes[0]; lane.Mates != "" && c.Bool("interleaved") {
		stderr.Warnf("%s is not read, because -p takes both mates from the first file", lane.Mates)
		m.otherInputs, lane.Mates = append(m.otherInputs, lane.Mates), ""
	}
	if extension := strings.ToLower(filepath.Ext(m.output)); extension != ".sam" && promisesFormat(extension) {
		stderr.Warnf("%s will hold plain SAM, as with bwa; wavelign map goes by the extension", m.output)
	}
	m.asBWA, m.reads.AsBWA = true, true
	m.reads.Phred64 = c.Bool("phred64")
	if err := m.takeMappingFlags(c); err != nil {
		return err
	}
	if err := m.takeBWAReadType(c); err != nil {
		return err
	}
	var idle []string
	for _, letter := range bwaTuningValues + bwaTuningSwitches {
		if c.IsSet(string(letter)) {
			idle = append(idle, "-"+string(letter))
		}
	}
	if len(idle) > 0 {
		stderr.Notef("flags that tune bwa's internals have no effect here: %s", strings.Join(idle, " "))
	}
	return m.run(c)
}

// takeBWAReadType applies -x, and has long reads scored on the scale that bwa would use.
func (m *mapping) takeBWAReadType(c *cli.Context) error {
	scale := &m.align.LongScale
	*scale = m.align.Scoring
	if !c.IsSet("x") {
		return nil
	}
	readType, known := bwaReadTypes[c.String("x")]
	if !known {
		return usageErrorf("-x %q: expected pacbio, ont2d or intractg", c.String("x"))
	}
	m.align.Strategy = readType.strategy
	if !c.IsSet("mismatch") {
		scale.Mismatch = readType.mismatch
	}
	if !c.IsSet("gap-open") {
		scale.DeletionOpen, scale.InsertionOpen = readType.gapOpen, readType.gapOpen
	}
	return nil
}
