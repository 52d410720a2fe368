package main

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/lanes"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/reads"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
)

var (
	outputFormats = map[string]sink.Format{"sam": sink.SAM, "bam": sink.BAM, "cram": sink.CRAM, "paf": sink.PAF}
	// unwrittenExtensions promise a format that map does not write.
	unwrittenExtensions = []string{".gz", ".bgz", ".zst", ".bz2", ".xz"}
)

func mapCommand() *cli.Command {
	return &cli.Command{
		Name:      "map",
		Usage:     "map reads to a reference",
		ArgsUsage: "REF READS [MATES]",
		Description: `Writes every read once as a primary record, in the order of the input unless --sort is given.
REF is an index, or a FASTA file with REF.wvi beside it; with no index, one is built in memory.
READS is FASTQ, FASTA or BAM, plain or compressed, or - for standard input.
BAM may be sorted by coordinate, and its reads are then shuffled. Several BAM files are one sample's lanes.

Example:
  wavelign map ref.fa reads_1.fq.gz reads_2.fq.gz > out.sam
  wavelign map --sort --markdup -R '@RG\tID:a\tSM:anna' -o anna.bam ref.fa a_1.fq.gz a_2.fq.gz
  wavelign map --sort --lanes lanes.csv -o anna.bam ref.fa
  wavelign map --sort --markdup -o anna.cram new.fa old.bam top-up.bam
  wavelign map --bisulfite directional --trim --drop-tails --sort --markdup -o meth.bam ref.fa m_1.fq.gz m_2.fq.gz`,
		Flags: slices.Concat([]cli.Flag{
			threadsFlag(),
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "`FILE` Write to this file, in the format of its extension.", DefaultText: "standard output"},
			&cli.StringFlag{Name: "format", Aliases: []string{"O"}, Usage: "`sam|bam|cram|paf` Write this format, whatever the extension."},
		}, trimFlags(), []cli.Flag{
			bisulfiteFlag(),
			ancientFlag(),
			circularFlag(),
			&cli.BoolFlag{Name: "sort", Usage: "Sort by coordinate. A BAM or CRAM file gets its index beside it."},
			&cli.BoolFlag{Name: "markdup", Usage: "Flag duplicates. This needs --sort."},
			&cli.StringFlag{Name: "umi", Usage: "`name|TAG` Tell molecules apart by the UMI at the end of each read's name, or in this tag. This needs --markdup."},
			&cli.IntFlag{Name: "optical-distance", Usage: "`N` Tag duplicates within this distance on the flow cell as optical: 100 suits most, and 2500 patterned ones. This needs --markdup.", DefaultText: "off"},
			&cli.IntFlag{Name: "min-mapq", Usage: "`N` Leave out the records with a lower MAPQ, and so unmapped reads too.", DefaultText: "0"},
			&cli.StringFlag{Name: "unmapped", Usage: "`PREFIX` Move the fragments with no mapped read to PREFIX_1.fq.gz and PREFIX_2.fq.gz, or PREFIX.fq.gz for single reads."},
			&cli.StringFlag{Name: "stats", Usage: "`FILE` Write statistics to this file as JSON. MultiQC finds a name that ends in _mqc.json."},
			sizeFlag("memory", "`SIZE` Sort, and pair the mates of a sorted BAM file, within this much memory, not counting the index. The default is 2G, or less if the job has less."),
			&cli.StringFlag{Name: "tmp-dir", Usage: "`FOLDER` Put the temporary files of sorting and pairing here.", DefaultText: "the output's folder, or $TMPDIR"},
			&cli.StringFlag{Name: "lanes", Usage: "`FILE` Take the files of reads and their read groups from this table."},
			readTypeFlag(),
			differencesFlag(),
			&cli.BoolFlag{Name: "eqx", Usage: "Write = and X in place of M in CIGARs."},
			&cli.BoolFlag{Name: "codes-as-unknown", Usage: "Treat IUPAC ambiguity codes as N."},
			&cli.StringFlag{Name: "alt", Usage: "`FILE` Take the contigs that this file lists for ALT contigs.", DefaultText: "REF.alt, if it exists"},
			phred64Flag(),
			mmapFlag(),
			quietFlag(),
			cpuProfileFlag(),
			cpuStagesFlag(),
		}, hitsFlags(), mappingFlags(false)),
		Action: runMap,
	}
}

func runMap(c *cli.Context) error {
	m := newMapping(c)
	if err := m.takeReads(c); err != nil {
		return err
	}
	if err := m.takeLongReadFlags(c); err != nil {
		return err
	}
	m.align.EQX, m.align.CodesAsUnknown = c.Bool("eqx"), c.Bool("codes-as-unknown")
	if err := m.takeTrimFlags(c); err != nil {
		return err
	}
	m.circular = *c.Generic("circular").(*flagValues)
	m.reads.Phred64 = c.Bool("phred64")
	if err := m.takeOutputFlags(c); err != nil {
		return err
	}
	if err := m.takeMappingFlags(c); err != nil {
		return err
	}
	if err := m.takeHitsFlags(c); err != nil {
		return err
	}
	if err := m.takeLibraryFlags(c); err != nil {
		return err
	}
	return m.run(c)
}

// takeOutputFlags applies the flags for all that follows the alignment.
func (m *mapping) takeOutputFlags(c *cli.Context) (err error) {
	if m.sink.Format, err = outputFormat(c); err != nil {
		return err
	}
	m.sink.Sort, m.sink.MarkDuplicates = c.Bool("sort"), c.Bool("markdup")
	m.sink.Duplicates = markdup.Rules{UMI: c.String("umi"), OpticalDistance: c.Int("optical-distance")}
	m.reads.ListComments = m.sink.Duplicates.OpticalDistance > 0
	if m.sink.Duplicates.UMI != "" {
		m.reads.UMIOf = m.sink.Duplicates.UMIOf
	}
	m.sink.Memory, m.sink.TempDir = sizeOf(c, "memory"), c.String("tmp-dir")
	m.sink.MinMapQ, m.stats, m.unmapped = c.Int("min-mapq"), c.String("stats"), c.String("unmapped")
	switch {
	case m.sink.Format == sink.CRAM && c.Bool("eqx"):
		return usageErrorf("--eqx does not go with CRAM, which holds M in place of = and X; write BAM")
	case m.sink.MinMapQ < 0 || m.sink.MinMapQ > math.MaxUint8:
		return usageErrorf("--min-mapq %d: expected a whole number from 0 to %d", m.sink.MinMapQ, math.MaxUint8)
	case m.sink.Duplicates.OpticalDistance < 0:
		return usageErrorf("--optical-distance %d: expected a whole number of 0 or more", m.sink.Duplicates.OpticalDistance)
	case c.IsSet("umi") && c.String("umi") == "":
		return usageErrorf("--umi is empty; give name, or a tag such as RX")
	case c.IsSet("unmapped") && (m.unmapped == "" || m.unmapped == "-" || strings.HasSuffix(m.unmapped, "/")):
		return usageErrorf("--unmapped %q: expected the start of the files' names, such as microbes", m.unmapped)
	}
	return nil
}

// takeReads finds the files of reads in the operands or in the table of lanes.
func (m *mapping) takeReads(c *cli.Context) error {
	if err := checkInterleavedFlag(c); err != nil {
		return err
	}
	table := c.String("lanes")
	if table == "" {
		if m.takeBAMLanes(c.Args().Tail()) {
			return nil
		}
		if c.NArg() == 3 && c.Bool("interleaved") {
			return usageErrorf("-p takes one file that holds both mates, and two were given; leave out -p")
		}
		return m.takeOperands(c)
	}
	switch {
	case c.NArg() != 1:
		return usageErrorf("with --lanes, give only REF: the table names the reads")
	case c.IsSet("read-group"):
		return usageErrorf("-R does not go with --lanes: the table names the read groups")
	}
	var err error
	m.lanes, err = lanes.Read(table, stderr.Warnf)
	m.otherInputs, m.sink.Sample = append(m.otherInputs, table), lanes.Stem(table)
	return err
}

// takeBAMLanes makes a lane of each file, if there are several and all are BAM.
func (m *mapping) takeBAMLanes(paths []string) bool {
	if len(paths) < 2 || slices.ContainsFunc(paths, func(path string) bool { return !reads.IsBAM(path) }) {
		return false
	}
	for _, path := range paths {
		m.lanes = append(m.lanes, reads.Lane{Reads: path, Listed: true})
	}
	m.sink.Sample = lanes.Stem(paths[0])
	return true
}

func outputFormat(c *cli.Context) (sink.Format, error) {
	if c.IsSet("format") {
		format, known := outputFormats[strings.ToLower(c.String("format"))]
		if !known {
			hint := ""
			if strings.Trim(c.String("format"), "0123456789,") == "" {
				hint = hintFor("-O")
			}
			return 0, usageErrorf("-O %q: expected sam, bam, cram or paf%s", c.String("format"), hint)
		}
		return format, nil
	}
	extension := strings.ToLower(filepath.Ext(c.String("output")))
	if slices.Contains(unwrittenExtensions, extension) {
		return 0, usageErrorf("-o %s: the output is .sam, .bam, .cram or .paf; for %s, pipe it to another program", c.String("output"), extension)
	}
	if format, known := outputFormats[strings.TrimPrefix(extension, ".")]; known {
		return format, nil
	}
	return sink.SAM, nil
}

// promisesFormat reports whether a file with this extension is expected to have a certain format.
func promisesFormat(extension string) bool {
	_, written := outputFormats[strings.TrimPrefix(extension, ".")]
	return written || slices.Contains(unwrittenExtensions, extension)
}

func phred64Flag() cli.Flag {
	return &cli.BoolFlag{Name: "phred64", Usage: "Convert qualities from Phred+64."}
}
