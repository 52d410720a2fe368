package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/getopt"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
	"github.com/wavelign/wavelign/formats/input"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	// maxHeaderFileBytes holds the dictionary of millions of contigs.
	maxHeaderFileBytes = 256 << 20
	// lettersOfMap are the letters of bwa mem that map has too.
	lettersOfMap = "RpI"
)

// mappingFlag is an ability that map offers under a name and mem under bwa's letter as well.
// It takes a value if its usage has a placeholder.
type mappingFlag struct{ letter, name, usage, byDefault string }

var mappingFlagGroups = []struct {
	heading string
	flags   []mappingFlag
}{
	{"Reads and header", []mappingFlag{
		{"R", "read-group", "`LINE` Give all reads this read group, such as '@RG\\tID:a\\tSM:anna'.", ""},
		{"p", "interleaved", "Take both mates from READS, by pairing neighbours that are named like mates.", ""},
		{"I", "insert-size", "`MEAN[,SD[,MAX[,MIN]]]` Fix the insert size.", "learnt from the reads"},
		{"H", "header", "`LINE|FILE` Add a line that starts with @, or the lines of a file, to the header. This flag may be repeated.", ""},
		{"C", "comments", "Copy each read's comment. SAM tags stay tags, and other text becomes CO:Z.", ""},
	}},
	{"Records", []mappingFlag{
		{"T", "min-score", "`N` Leave a read unmapped if it scores less than this, unless it is in a proper pair.", "what chance would not give"},
		{"h", "max-xa", "`N[,N]` List the other close places in XA if there are at most this many. The second number holds if one is on an ALT contig.", "5,200"},
		{"z", "xa-share", "`FRACTION` Count a place as close if it has this share of the best score.", "0.8"},
		{"u", "xb", "Write XB in place of XA, which adds each place's score and MAPQ.", ""},
		{"a", "all-alignments", "Write the other places that were found as secondary records.", ""},
		{"M", "split-as-secondary", "Flag the further parts of a split read as secondary.", ""},
		{"Y", "soft-clip", "Keep the whole read in supplementary records.", ""},
		{"5", "primary-5prime", "Make the 5'-most part of a split read the primary one, and keep each part's MAPQ.", ""},
		{"q", "keep-split-mapq", "Let a supplementary part have a higher MAPQ than the primary one.", ""},
		{"V", "contig-description", "Write the contig's FASTA description as an XR tag.", ""},
	}},
	{"Search and scores", []mappingFlag{
		{"k", "min-seed", "`N` Find every rare exact match of this many bases.", "about 20, by the reference's size"},
		{"c", "max-occurrences", "`N` Look up at most this many places for a seed.", "500"},
		{"w", "max-gap", "`N` Look for gaps of up to this many bases in a short read.", "100"},
		{"S", "no-rescue", "Do not search for a read beside its mate.", ""},
		{"P", "no-pairing", "Place each mate on its own merits.", ""},
		{"j", "no-alt", "Treat ALT contigs like all others.", ""},
		{"A", "match", "`N` Set the score of a matching base. The scores that are not given are multiplied by it.", "1"},
		{"B", "mismatch", "`N` Set the penalty for a mismatch.", "4"},
		{"O", "gap-open", "`N[,N]` Set the penalties for opening a deletion and an insertion.", "6"},
		{"E", "gap-extend", "`N[,N]` Set the penalties for each base of a deletion and of an insertion.", "1"},
		{"L", "clip", "`N[,N]` Set the penalties for clipping the 5' and the 3' end.", "5"},
		{"U", "unpaired", "`N` Set the penalty for placing mates apart.", "17"},
	}},
}

func mappingFlags(asInBWA bool) []cli.Flag {
	var flags []cli.Flag
	for _, group := range mappingFlagGroups {
		for _, f := range group.flags {
			var letter []string
			if asInBWA || strings.Contains(lettersOfMap, f.letter) {
				letter = []string{f.letter}
			}
			if strings.Contains(f.usage, "`") {
				flags = append(flags, &cli.GenericFlag{
					Name: f.name, Aliases: letter, Usage: f.usage, DefaultText: f.byDefault, Category: group.heading, Value: new(flagValues),
				})
			} else {
				flags = append(flags, &cli.BoolFlag{Name: f.name, Aliases: letter, Usage: f.usage, Category: group.heading})
			}
		}
	}
	return flags
}

// flagValues holds each value that a flag was given, exactly as typed.
type flagValues []string

func (v *flagValues) Set(value string) error {
	*v = append(*v, value)
	return nil
}

// String returns the last value, which is the one that counts for most flags.
func (v *flagValues) String() string {
	if len(*v) == 0 {
		return ""
	}
	return (*v)[len(*v)-1]
}

// asGiven names a flag by its shortest spelling in the command at hand, with its value.
func asGiven(c *cli.Context, name string) string {
	at := slices.IndexFunc(c.Command.Flags, func(f cli.Flag) bool { return f.Names()[0] == name })
	names := c.Command.Flags[at].Names()
	return fmt.Sprintf("%s %q", getopt.Spell(names[len(names)-1]), c.String(name))
}

// takeMappingFlags applies the flags that were given over the defaults that m holds.
func (m *mapping) takeMappingFlags(c *cli.Context) error {
	m.reads.Interleaved, m.reads.Comments = c.Bool("interleaved"), c.Bool("comments")
	options, records := &m.align, &m.sink.Records
	options.SkipRescue, options.SkipPairing = c.Bool("no-rescue"), c.Bool("no-pairing")
	options.PrimaryAt5Prime = c.Bool("primary-5prime")
	options.KeepSupplementaryMapQ = c.Bool("keep-split-mapq") || options.PrimaryAt5Prime
	options.AllRivals, records.RivalsAsSecondary = c.Bool("all-alignments"), c.Bool("all-alignments")
	options.RivalsOfProperPairs = !m.asBWA
	records.SplitAsSecondary, records.SoftClipSplit = c.Bool("split-as-secondary"), c.Bool("soft-clip")
	records.ContigDescription, records.RivalScores = c.Bool("contig-description"), c.Bool("xb")
	for _, take := range []func(*cli.Context) error{m.takeNumbers, m.takeRivalShare, m.takeInsertSize, m.takeAltList, m.takeReadGroup, m.takeHeaderLines} {
		if err := take(c); err != nil {
			return err
		}
	}
	return nil
}

func (m *mapping) takeReadGroup(c *cli.Context) error {
	if !c.IsSet("read-group") {
		return nil
	}
	fields := slices.DeleteFunc(strings.Split(sink.UnescapeHeaderLine(c.String("read-group")), "\t"), func(field string) bool {
		// A pipeline leaves a field without a value when one of its variables is not set.
		empty := len(field) == len("LB:") && field[2] == ':'
		if empty {
			stderr.Warnf("-R: the field %s has no value and is left out", field)
		}
		return empty || field == ""
	})
	line, err := sam.ParseHeaderLine(strings.Join(fields, "\t"))
	if err == nil && line.Kind() != "RG" {
		err = errors.New("the line must start with @RG")
	}
	if err != nil {
		return usageErrorf(`-R: %w; write it as '@RG\tID:a\tSM:anna', with the quotes`, err)
	}
	for i := range m.lanes {
		m.lanes[i].Group = line
	}
	return nil
}

func (m *mapping) takeHeaderLines(c *cli.Context) error {
	for _, value := range *c.Generic("header").(*flagValues) {
		if !strings.HasPrefix(value, "@") {
			m.otherInputs = append(m.otherInputs, value)
			if err := m.takeHeaderFile(value); err != nil {
				return err
			}
			continue
		}
		// As in bwa, \n starts another line; each is checked on its own.
		value = strings.NewReplacer(`\\`, `\\`, `\n`, "\n").Replace(value)
		for line := range strings.SplitSeq(strings.TrimRight(value, "\n"), "\n") {
			m.sink.HeaderLines = append(m.sink.HeaderLines, sink.UnescapeHeaderLine(line))
		}
	}
	return nil
}

func (m *mapping) takeHeaderFile(path string) error {
	in, err := input.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	data, err := io.ReadAll(io.LimitReader(in, maxHeaderFileBytes+1))
	if err != nil {
		return err
	}
	if len(data) > maxHeaderFileBytes {
		return fmt.Errorf("%s: a file of header lines is at most %d bytes; take them out with samtools view -H", in.Name(), maxHeaderFileBytes)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(string(data))
	for i, line := range strings.Split(text, "\n") {
		if strings.TrimSpace(line) == "" {
			continue
		}
		if !strings.Contains(line, "\t") {
			line = sink.UnescapeHeaderLine(line)
		}
		if _, err := sam.ParseHeaderLine(line); err != nil {
			return fmt.Errorf("%s: line %d: %w; keep only SAM header lines in this file", in.Name(), i+1, err)
		}
		m.sink.HeaderLines = append(m.sink.HeaderLines, line)
	}
	return nil
}
