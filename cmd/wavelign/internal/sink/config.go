package sink

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/stats"
	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/sam"
	"github.com/wavelign/wavelign/index"
)

// Format is a format of the output.
type Format uint8

// The formats.
const (
	SAM Format = iota
	BAM
	PAF
)

const (
	// DefaultMemory, in bytes, trades temporary files against leaving a laptop room for the index.
	DefaultMemory = 2 << 30
	// MinMemory is the least that sorting works in, in bytes.
	MinMemory = 1 << 20
)

// Config describes the output of a run.
type Config struct {
	Format  Format
	Contigs []index.Contig
	// HasCodes says that the reference has ambiguity codes.
	HasCodes bool
	// HeaderLines holds the @RG lines and any others, with real tabs and no line ends.
	HeaderLines []string
	Version     string
	CommandLine []string
	Records     align.RecordOptions
	Threads     int

	Sort, MarkDuplicates bool
	Duplicates           markdup.Rules
	// Memory bounds sorting and marking, in bytes. Zero means DefaultMemory.
	Memory  int64
	TempDir string
	// Index, if not nil, receives the index of a sorted BAM file.
	Index io.Writer

	// Stats is empty, or has a writer for each of StatsPaths.
	Stats []io.Writer
	// Sample names the run in the statistics if no read group does.
	Sample string
}

// Check finds the faults that are wrong usage. It needs no contigs.
func (c *Config) Check() error {
	switch {
	case c.MarkDuplicates && !c.Sort:
		return errors.New("--markdup needs --sort")
	case c.Sort && c.Format == PAF:
		return errors.New("--sort writes BAM or SAM, not PAF")
	case c.Sort && c.Memory != 0 && c.Memory < MinMemory:
		return fmt.Errorf("--memory is %d bytes, and sorting needs at least %dM", c.Memory, MinMemory>>20)
	}
	_, err := c.headerLines()
	return err
}

func (c *Config) headerLines() ([]sam.HeaderLine, error) {
	lines := make([]sam.HeaderLine, len(c.HeaderLines))
	for i, text := range c.HeaderLines {
		var err error
		if lines[i], err = sam.ParseHeaderLine(text); err != nil {
			return nil, err
		}
	}
	return lines, nil
}

func (c *Config) header() (*sam.Header, error) {
	lines, err := c.headerLines()
	return &sam.Header{
		Sorted:     c.Sort,
		References: align.References(c.Contigs),
		Lines:      lines,
		Program:    sam.Program{Name: "wavelign", Version: c.Version, CommandLine: shellWords(c.CommandLine)},
	}, err
}

func (c *Config) recordOptions() align.RecordOptions {
	options := c.Records
	options.AlwaysCompatibleEdits = options.AlwaysCompatibleEdits || c.HasCodes
	if c.Format == PAF {
		// PAF has no XA tag, and tells only a rival from a part.
		options.RivalsAsSecondary, options.SplitAsSecondary = true, false
	}
	return options
}

// sample returns the samples that the read groups name, or else Config.Sample.
func (c *Config) sample(header *sam.Header) string {
	var samples []string
	for _, line := range header.Lines {
		if sample := line.Get("SM"); line.Kind() == "RG" && sample != "" && !slices.Contains(samples, sample) {
			samples = append(samples, sample)
		}
	}
	if len(samples) == 0 {
		return c.Sample
	}
	return strings.Join(samples, "+")
}

var plainWord = regexp.MustCompile(`^[\pL\pN%+,./:=@_-]+$`)

// shellWords quotes arguments as a shell would need them, so that their bounds stay clear.
func shellWords(args []string) string {
	words := slices.Clone(args)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

// UnescapeHeaderLine turns \t into a tab and \\ into a backslash, as in a line typed for bwa.
func UnescapeHeaderLine(text string) string {
	return strings.NewReplacer(`\t`, "\t", `\\`, `\`).Replace(text)
}

// IndexSuffix returns what the name of a sorted BAM file's index adds to the file's own.
func IndexSuffix(contigs []index.Contig) string {
	if slices.ContainsFunc(contigs, func(c index.Contig) bool { return bam.NeedsCSI(c.Length) }) {
		return ".csi"
	}
	return ".bai"
}

// StatsPaths returns the files of the statistics that are asked for under path.
func StatsPaths(path string) []string { return stats.Paths(path) }
