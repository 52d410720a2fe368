package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/shell"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/stats"
	"github.com/wavelign/wavelign/index"
)

// bisulfiteNames holds the values of --bisulfite.
var bisulfiteNames = []string{align.Directional: "directional", align.PBAT: "pbat", align.NonDirectional: "non-directional"}

func bisulfiteFlag() cli.Flag {
	return &cli.StringFlag{
		Name:  "bisulfite",
		Usage: "`directional|pbat|non-directional` Map bisulfite or EM-seq reads from this kind of library, and call methylation. This needs an index built with --bisulfite.",
	}
}

func ancientFlag() cli.Flag {
	return &cli.BoolFlag{Name: "ancient", Usage: "Map ancient DNA from end to end, and learn its damage from the reads."}
}

// takeLibraryFlags applies the flags that name the kind of library. All others must have been taken.
func (m *mapping) takeLibraryFlags(c *cli.Context) error {
	options, flag := &m.align, "--ancient"
	options.Ancient = c.Bool("ancient")
	if c.IsSet("bisulfite") {
		kind := slices.Index(bisulfiteNames, strings.ToLower(c.String("bisulfite")))
		if kind <= int(align.NotBisulfite) {
			return usageErrorf("--bisulfite %q: expected directional, pbat or non-directional; most kits, EM-seq too, are directional", c.String("bisulfite"))
		}
		options.Bisulfite, flag = align.Bisulfite(kind), "--bisulfite"
	}
	isBisulfite := options.Bisulfite != align.NotBisulfite
	if isBisulfite {
		m.sink.Library, m.sink.Duplicates.Bisulfite = stats.Bisulfite, m.sink.MarkDuplicates
	} else if options.Ancient {
		m.sink.Library = stats.Ancient
	}
	switch {
	case isBisulfite && options.Ancient:
		return usageErrorf("--bisulfite does not go with --ancient: damage and conversion both turn C into T, and cannot be told apart")
	case isBisulfite && m.sink.Records.ContigDescription:
		return usageErrorf("--bisulfite does not go with --contig-description: both write the XR tag")
	case isBisulfite && slices.Contains([]string{"XG", "XM", "XR", "YD"}, m.sink.Duplicates.UMI):
		return usageErrorf("--bisulfite does not go with --umi %s, because it writes that tag itself; move the UMIs to RX", m.sink.Duplicates.UMI)
	case (isBisulfite || options.Ancient) && options.Strategy > align.Short:
		return usageErrorf("%s is for short reads, and does not go with -x %s", flag, c.String("read-type"))
	}
	return nil
}

// openIndexForLibrary opens an index that serves the run's kind of library.
func (m *mapping) openIndexForLibrary(c *cli.Context) (*index.Index, error) {
	ix, err := openForMapping(c, m.reference)
	if err != nil || m.align.Bisulfite == align.NotBisulfite || ix.HasBisulfite() {
		return ix, err
	}
	command := "wavelign index --bisulfite " + shell.Quote(m.reference)
	if fastaPath(m.reference) == "" || strings.HasSuffix(m.reference, indexSuffix) {
		command = "wavelign index --bisulfite -o " + shell.Quote(strings.TrimSuffix(m.reference, indexSuffix)+indexSuffix) + " REF.fa"
	}
	return nil, errors.Join(fmt.Errorf("the index of %s was not built for bisulfite reads; run %s", m.reference, command), ix.Close())
}
