package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/getopt"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
	"github.com/wavelign/wavelign/formats/input"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	// maxSetting keeps products of settings far from overflow.
	maxSetting = math.MaxInt32
	// maxHeaderFileBytes holds the dictionary of millions of contigs.
	maxHeaderFileBytes = 256 << 20
	// defaultInsertSpread is the standard deviation of -I, as a share of the mean, when it is not given.
	defaultInsertSpread = 0.1
	// lettersOfMap are the letters of bwa mem that map has too.
	lettersOfMap = "RpI"
)

// mappingFlag is an ability that map offers under a name and mem under bwa's letter as well.
// It takes a value if its usage has a placeholder.
type mappingFlag struct{ letter, name, usage, byDefault, byDefaultInMem string }

var mappingFlagGroups = []struct {
	heading string
	flags   []mappingFlag
}{
	{"Reads and header", []mappingFlag{
		{"R", "read-group", "give all reads the read group `LINE`, such as '@RG\\tID:a\\tSM:anna'", "", ""},
		{"p", "interleaved", "pair neighbours in READS that are named like mates", "", ""},
		{"I", "insert-size", "fix the insert size at `MEAN[,SD[,MAX[,MIN]]]`", "learnt from the reads", ""},
		{"H", "header", "add `LINE|FILE` to the header: a line that starts with @, or those in a file; may be repeated", "", ""},
		{"C", "comments", "copy each read's comment: SAM tags as they are, other text as CO:Z", "", ""},
	}},
	{"Records", []mappingFlag{
		{"T", "min-score", "leave a read unmapped below the score `N`", "by the lengths of read and reference", "30"},
		{"h", "max-xa", "list other close places in XA if there are at most `N`", "5", ""},
		{"a", "all-alignments", "write the other places found as secondary records", "", ""},
		{"M", "split-as-secondary", "flag a split read's further parts as secondary", "", ""},
		{"Y", "soft-clip", "keep the whole read in supplementary records", "", ""},
		{"5", "primary-5prime", "make a split read's 5'-most part the primary one, and keep each part's MAPQ", "", ""},
		{"q", "keep-split-mapq", "let a supplementary part have a higher MAPQ than the primary one", "", ""},
		{"V", "contig-description", "write the contig's FASTA description as an XR tag", "", ""},
	}},
	{"Search and scores", []mappingFlag{
		{"k", "min-seed", "start from exact matches of at least `N` bases", "by the reference's size", "19"},
		{"c", "max-occurrences", "look up at most `N` places for a seed", "500", ""},
		{"w", "max-gap", "look for gaps of up to `N` bases in a short read", "100", ""},
		{"S", "no-rescue", "do not search for a read beside its mate", "", ""},
		{"P", "no-pairing", "place each mate on its own merits", "", ""},
		{"A", "match", "score a matching base `N`, and multiply the scores not given by as much", "1", ""},
		{"B", "mismatch", "charge `N` for a mismatch", "4", ""},
		{"O", "gap-open", "charge `N[,N]` to open a deletion and an insertion", "6", ""},
		{"E", "gap-extend", "charge `N[,N]` for each base of a deletion and of an insertion", "1", ""},
		{"L", "clip", "charge `N[,N]` to clip the 5' and the 3' end", "5", ""},
		{"U", "unpaired", "charge `N` to place mates apart", "17", ""},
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
			if asInBWA {
				f.byDefault = cmp.Or(f.byDefaultInMem, f.byDefault)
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

// badValue names a flag by its shortest spelling in the command at hand.
func badValue(c *cli.Context, name, expected string) error {
	at := slices.IndexFunc(c.Command.Flags, func(f cli.Flag) bool { return f.Names()[0] == name })
	names := c.Command.Flags[at].Names()
	return usageErrorf("%s %q: expected %s", getopt.Spell(names[len(names)-1]), c.String(name), expected)
}

// takeMappingFlags applies the flags that were given over the defaults that m holds.
func (m *mapping) takeMappingFlags(c *cli.Context) error {
	m.reads.Interleaved, m.reads.Comments = c.Bool("interleaved"), c.Bool("comments")
	options, records := &m.align, &m.sink.Records
	options.SkipRescue, options.SkipPairing = c.Bool("no-rescue"), c.Bool("no-pairing")
	options.PrimaryAt5Prime = c.Bool("primary-5prime")
	options.KeepSupplementaryMapQ = c.Bool("keep-split-mapq") || options.PrimaryAt5Prime
	options.AllRivals, records.RivalsAsSecondary = c.Bool("all-alignments"), c.Bool("all-alignments")
	records.SplitAsSecondary, records.SoftClipSplit = c.Bool("split-as-secondary"), c.Bool("soft-clip")
	records.ContigDescription = c.Bool("contig-description")
	for _, take := range []func(*cli.Context) error{m.takeNumbers, m.takeInsertSize, m.takeReadGroup, m.takeHeaderLines} {
		if err := take(c); err != nil {
			return err
		}
	}
	return nil
}

func (m *mapping) takeNumbers(c *cli.Context) error {
	options, scores := &m.align, &m.align.Scoring
	var altRivals int // the second number of bwa's -h is for ALT contigs
	for _, setting := range []struct {
		name    string
		least   int
		isScore bool
		targets []*int
	}{
		{"match", 1, false, []*int{&scores.Match}},
		{"mismatch", 1, true, []*int{&scores.Mismatch}},
		{"gap-open", 0, true, []*int{&scores.DeletionOpen, &scores.InsertionOpen}},
		{"gap-extend", 1, true, []*int{&scores.DeletionExtend, &scores.InsertionExtend}},
		{"clip", 0, true, []*int{&scores.Clip5, &scores.Clip3}},
		{"unpaired", 0, true, []*int{&scores.Unpaired}},
		{"min-score", 0, true, []*int{&options.MinScore}},
		{"min-seed", 1, false, []*int{&options.MinSeedLength}},
		{"max-occurrences", 1, false, []*int{&options.MaxOccurrences}},
		{"max-gap", 0, false, []*int{&options.MaxGap}},
		{"max-xa", 0, false, []*int{&options.MaxRivals, &altRivals}},
	} {
		if c.IsSet(setting.name) {
			if !setNumbers(setting.targets, c.String(setting.name), setting.least) {
				what := []string{1: "a whole number", 2: "one or two whole numbers"}[len(setting.targets)]
				return badValue(c, setting.name, fmt.Sprintf("%s of %d or more", what, setting.least))
			}
		} else if setting.isScore {
			for _, target := range setting.targets {
				*target *= scores.Match
			}
		}
	}
	if c.IsSet("min-score") {
		options.MinScore = max(options.MinScore, 1) // to the aligner, 0 asks for its own choice
	}
	return nil
}

// setNumbers gives each target its number of text, or the last if there are fewer.
func setNumbers(targets []*int, text string, least int) bool {
	fields := strings.Split(text, ",")
	for i, target := range targets {
		n, err := strconv.Atoi(strings.TrimSpace(fields[min(i, len(fields)-1)]))
		if err != nil || n < least || n > maxSetting {
			return false
		}
		*target = n
	}
	return len(fields) <= len(targets)
}

func (m *mapping) takeInsertSize(c *cli.Context) error {
	if !c.IsSet("insert-size") {
		return nil
	}
	bad := badValue(c, "insert-size", "MEAN[,SD[,MAX[,MIN]]] such as 400,50, with MAX no less than MIN")
	var given [4]float64
	fields := strings.Split(c.String("insert-size"), ",")
	for i, field := range fields {
		x, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || i >= len(given) || math.IsNaN(x) || x < 0 || x > maxSetting {
			return bad
		}
		given[i] = x
	}
	insert := &m.align.Insert
	insert.Mean, insert.SD, insert.Max, insert.Min = given[0], given[1], int(math.Round(given[2])), int(math.Round(given[3]))
	switch len(fields) {
	case 1:
		insert.SD = defaultInsertSpread * insert.Mean
	case len(given):
		insert.Min = max(insert.Min, 1) // to the aligner, 0 asks for its own choice
	}
	if insert.Mean < 1 || len(fields) > 2 && insert.Max < max(insert.Min, 1) {
		return bad
	}
	return nil
}

func (m *mapping) takeReadGroup(c *cli.Context) error {
	if !c.IsSet("read-group") {
		return nil
	}
	line, err := sam.ParseHeaderLine(strings.TrimRight(sink.UnescapeHeaderLine(c.String("read-group")), "\t"))
	if err == nil && line.Kind() != "RG" {
		err = errors.New("the line must start with @RG")
	}
	if err != nil {
		return usageErrorf(`-R: %w; write it as '@RG\tID:a\tSM:anna', with the quotes`, err)
	}
	m.lanes[0].Group = line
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
