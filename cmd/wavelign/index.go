package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
	"github.com/wavelign/wavelign/index"
)

// bwaAlgorithms are the values that the -a of bwa index takes.
var bwaAlgorithms = []string{"auto", "bwtsw", "is", "rb2"}

func indexCommand() *cli.Command {
	return &cli.Command{
		Name:      "index",
		Usage:     "build the index of a reference",
		ArgsUsage: "REF.fa",
		Description: `Writes REF.fa.wvi, which holds the whole reference and is all that the other commands need.
REF.fa may be compressed. The index of a layout is the same for any -t and --memory.

Example:
  wavelign index genome.fa.gz
  wavelign index --vcf common.vcf.gz --min-af 0.01 genome.fa
  wavelign index --layout compact --alphabet protein -o proteins.wvi proteins.fa`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "`FILE` Write the index to this file.", DefaultText: "REF.fa.wvi"},
			threadsFlag(),
			&cli.StringFlag{Name: "layout", DefaultText: "fast if it fits in memory", Usage: "`fast|compact` Choose the layout. A compact index is a third of the size, and slower."},
			&cli.BoolFlag{Name: "query-only", Usage: "Build a compact index without the sections that make mapping fast. That about halves it."},
			&cli.BoolFlag{Name: "bisulfite", Usage: "Add what map --bisulfite needs. That more than doubles the index, which still serves other reads."},
			&cli.StringFlag{Name: "vcf", Usage: "`FILE` Index the SNPs of this VCF too, so that reads match each allele. The output still refers to the plain reference."},
			&cli.Float64Flag{Name: "min-af", Usage: "`F` Leave out the alleles of --vcf with a frequency below this, or with none.", DefaultText: "to keep all"},
			&cli.StringFlag{Name: "alphabet", Value: index.DNA.String(), Usage: "`dna|protein|text` Say what the reference holds. Text is any file of bytes."},
			&cli.IntFlag{
				Name: "sa-sample", Usage: "`N` Store one position in this many. A higher number makes the index smaller and slower.",
				DefaultText: "4 for fast DNA, 24 for compact DNA that maps, otherwise 32",
			},
			sizeFlag("memory", "`SIZE` Use at most this much memory, such as 12G. The default is all that is free."),
			&cli.StringFlag{Name: "prefix", Aliases: []string{"p"}, Usage: "`PREFIX` Write PREFIX.wvi, and markers under the five names of bwa's index."},
			&cli.StringFlag{Name: "algorithm", Aliases: []string{"a"}, Usage: "`NAME` Has no effect. It is accepted because bwa index has it."},
			&cli.StringFlag{Name: "b", Hidden: true},
			&cli.BoolFlag{Name: "6", Hidden: true},
			quietFlag(),
		},
		Action: runIndex,
	}
}

func runIndex(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	reference := c.Args().First()
	out, err := indexPath(c, reference)
	if err != nil {
		return err
	}
	options, err := buildOptions(c)
	if err != nil {
		return err
	}
	if options.Memory > 0 {
		// By the last stages all is on the Go heap, and its garbage counts towards the cap.
		debug.SetMemoryLimit(options.Memory - options.Memory/8)
	}
	if err := checkIndexReplaces(out, reference, options.VCF); err != nil {
		return err
	}
	start := time.Now()
	if err := index.BuildFile(reference, out, options); err != nil {
		return err
	}
	if info, err := os.Stat(out); err == nil && info.Mode().IsRegular() {
		stderr.Notef("wrote %s (%.1f MiB) in %.1f s", out, float64(info.Size())/(1<<20), time.Since(start).Seconds())
	}
	prefix, hasPrefix := strings.CutSuffix(out, indexSuffix)
	if !hasPrefix || !calledAsBWA() && !c.IsSet("prefix") {
		return nil
	}
	if c.Bool("6") && prefix == reference && !c.IsSet("prefix") {
		prefix += bwaWideSuffix
	}
	return writeMarkers(prefix)
}

func checkIndexReplaces(out, reference, variants string) error {
	if outfile.CheckDistinct([]string{out}, []string{reference}) != nil {
		return fmt.Errorf("%s would overwrite the reference %s; choose another name for the index", out, reference)
	}
	if variants != "" && outfile.CheckDistinct([]string{out}, []string{variants}) != nil {
		return fmt.Errorf("%s would overwrite the VCF %s; choose another name for the index", out, variants)
	}
	return outfile.CheckReplace(out, outfile.Index)
}

func indexPath(c *cli.Context, reference string) (string, error) {
	output, prefix := c.String("output"), c.String("prefix")
	switch {
	case output != "" && prefix != "":
		return "", usageErrorf("-o and -p both name the index; give one of them")
	case output == "-":
		return "", usageErrorf("-o -: an index is read by its name, so give it one")
	case output != "":
		return output, nil
	case prefix == "" && isStream(reference):
		return "", usageErrorf("the reference comes from a pipe, so name the index with -o")
	}
	return cmp.Or(prefix, reference) + indexSuffix, nil
}

func removeIfStopped(path string, create func() error) error {
	_, err := cleanup.Do(func() (func(), error) { return func() { _ = os.Remove(path) }, create() })
	return err
}

func buildOptions(c *cli.Context) (index.BuildOptions, error) {
	options := reportingBuildOptions(c)
	options.SampleRate, options.Memory = c.Int("sa-sample"), sizeOf(c, "memory")
	options.GuardTempFile = removeIfStopped
	options.QueryOnly = c.Bool("query-only")
	if options.QueryOnly {
		options.Layout = index.Compact
	}
	if c.IsSet("layout") {
		options.CompactIfNeeded = false
		if err := options.Layout.UnmarshalText([]byte(c.String("layout"))); err != nil {
			return options, usageErrorf("--layout: %w", err)
		}
	}
	if options.QueryOnly && options.Layout != index.Compact {
		return options, usageErrorf("--query-only is a form of the compact layout; leave out --layout %v", options.Layout)
	}
	if err := options.Alphabet.UnmarshalText([]byte(c.String("alphabet"))); err != nil {
		return options, usageErrorf("--alphabet: %w", err)
	}
	options.Bisulfite = c.Bool("bisulfite")
	if options.Bisulfite && options.Alphabet != index.DNA {
		return options, usageErrorf("--bisulfite is for DNA; leave out --alphabet %v", options.Alphabet)
	} else if options.Bisulfite && options.QueryOnly {
		return options, usageErrorf("--bisulfite adds sections for mapping, and --query-only leaves them all out; give one of them")
	}
	if err := setVariants(c, &options); err != nil {
		return options, err
	}
	if c.IsSet("sa-sample") && (options.SampleRate < 1 || options.SampleRate > index.MaxSampleRate) {
		return options, usageErrorf("--sa-sample %d: expected from 1 to %d", options.SampleRate, index.MaxSampleRate)
	}
	if c.IsSet("b") {
		stderr.Notef("-b of bwa index has no effect")
	}
	if algorithm := c.String("algorithm"); slices.Contains(bwaAlgorithms, algorithm) {
		stderr.Notef("-a %s has no effect: one algorithm serves every size of reference", algorithm)
	} else if c.IsSet("algorithm") {
		return options, usageErrorf("-a %q: bwa index takes auto, bwtsw, is or rb2; the alphabet is set with --alphabet", algorithm)
	}
	return options, nil
}

func setVariants(c *cli.Context, options *index.BuildOptions) error {
	options.VCF, options.MinAlleleFrequency = c.String("vcf"), c.Float64("min-af")
	options.Note = func(message string) { stderr.Notef("%s", message) }
	switch frequency := options.MinAlleleFrequency; {
	case options.VCF == "" && c.IsSet("vcf"):
		return usageErrorf("--vcf: expected the name of a file")
	case options.VCF == "" && c.IsSet("min-af"):
		return usageErrorf("--min-af chooses among the alleles of a VCF; name one with --vcf")
	case options.VCF == "":
	case !(frequency >= 0 && frequency <= 1):
		return usageErrorf("--min-af %g: expected from 0 to 1", frequency)
	case options.Alphabet != index.DNA:
		return usageErrorf("--vcf is for DNA; leave out --alphabet %v", options.Alphabet)
	case options.QueryOnly:
		return usageErrorf("--vcf keeps the plain bases in a section that --query-only leaves out; give one of them")
	case options.VCF == "-" && c.Args().First() == "-":
		return usageErrorf("the reference and --vcf cannot both come from standard input")
	}
	return nil
}
