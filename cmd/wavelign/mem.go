package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/console"
)

// bwa mem's defaults where those of map differ.
const (
	bwaSeedLength = 19
	bwaMinScore   = 30
	bwaVerbosity  = 3
)

// The flags that tune the internals of bwa mem 0.7.17, its undocumented ones included.
const (
	bwaTuningValues   = "dryDWmsQNGX"
	bwaTuningSwitches = "1"
)

// bwaOtherCommands are those for which wavelign has no stand-in.
var bwaOtherCommands = []string{
	"aln", "samse", "sampe", "bwasw", "fastmap", "pemerge", "shm", "fa2pac", "pac2bwt", "pac2bwtgen", "bwtupdate", "bwt2sa",
}

var bwaReadTypes = map[string]align.Strategy{"pacbio": align.ONT, "pbref": align.ONT, "ont2d": align.ONT, "intractg": align.HiFi}

func memCommand() *cli.Command {
	flags := []cli.Flag{
		&cli.IntFlag{Name: "threads", Aliases: []string{"t"}, Value: 1, Usage: "keep `N` threads busy"},
		&cli.StringFlag{Name: "output", Aliases: []string{"o", "f"}, Usage: "write SAM to `FILE`", DefaultText: "standard output"},
		&cli.StringFlag{Name: "x", Usage: "treat all reads as `pacbio|ont2d|intractg`"},
		&cli.IntFlag{Name: "v", Value: bwaVerbosity, Usage: "print errors at `LEVEL` 1, warnings too at 2, notes at 3 and details at 4"},
		&cli.BoolFlag{Name: "j", Usage: "treat ALT contigs like all others, as is always done, and give no warning"},
		&cli.StringFlag{Name: "K", Usage: "ignore `BASES`: the output never depends on the threads"},
		&cli.BoolFlag{Name: "phred64", Usage: "convert qualities from Phred+64"},
		mmapFlag(),
		cpuProfileFlag(),
	}
	for _, letter := range bwaTuningValues {
		flags = append(flags, &cli.Float64Flag{Name: string(letter), Hidden: true})
	}
	for _, letter := range bwaTuningSwitches {
		flags = append(flags, &cli.BoolFlag{Name: string(letter), Hidden: true})
	}
	return &cli.Command{
		Name:      "mem",
		Usage:     "map reads with the flags and defaults of bwa mem",
		ArgsUsage: "REF READS [MATES]",
		Description: `Takes every flag of bwa mem 0.7.17 and writes SAM, so a pipeline can call wavelign, or a link to it
named bwa, in bwa's place. -d -r -y -D -W -m -s -Q -N -G -X and -1 tune bwa's internals and have no effect.

Example:
  wavelign mem -t8 -M -R '@RG\tID:a\tSM:anna' ref.fa reads_1.fq.gz reads_2.fq.gz > out.sam`,
		Flags:  slices.Concat(flags, mappingFlags(true)),
		Action: runMem,
	}
}

func runMem(c *cli.Context) error {
	stderr.SetLevel(console.Level(max(c.Int("v"), 1) - 1))
	m := newMapping(c)
	if err := m.takeOperands(c); err != nil {
		return err
	}
	if lane := &m.lanes[0]; lane.Mates != "" && c.Bool("interleaved") {
		stderr.Warnf("%s is not read, because -p takes both mates from the first file", lane.Mates)
		m.otherInputs, lane.Mates = append(m.otherInputs, lane.Mates), ""
	}
	m.align.MinScore, m.reads.Phred64, m.altAccepted = bwaMinScore, c.Bool("phred64"), c.Bool("j")
	if c.IsSet("x") {
		var known bool
		if m.align.Strategy, known = bwaReadTypes[c.String("x")]; !known {
			return usageErrorf("-x %q: expected pacbio, ont2d or intractg", c.String("x"))
		}
	} else {
		m.align.MinSeedLength = bwaSeedLength
	}
	if err := m.takeMappingFlags(c); err != nil {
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
