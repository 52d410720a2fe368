package sink

import (
	"cmp"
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
	"github.com/wavelign/wavelign/formats/cram"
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
	CRAM
)

// IsBinary reports whether the format is compressed and, once sorted, has an index.
func (f Format) IsBinary() bool { return f == BAM || f == CRAM }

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
	// Bases gives the reference's letters, which CRAM needs.
	Bases cram.Bases
	// ReferencePath, if not empty, tells readers where the FASTA file is.
	ReferencePath string
	// Circular holds the indexes of the contigs whose end joins their start.
	Circular []int
	// AltContigs holds the indexes of the ALT contigs.
	AltContigs []int
	// HasCodes says that the reference has ambiguity codes.
	HasCodes bool
	// HeaderLines holds the @RG lines and any others, with real tabs and no line ends.
	HeaderLines []string
	Version     string
	CommandLine []string
	Records     align.RecordOptions
	Threads     int

	// MinMapQ leaves out the records below it, once duplicates have been found among all.
	MinMapQ int
	// Unmapped is empty, or has a writer for each of UnmappedPaths. These then get the fragments
	// with no mapped read, in place of the output.
	Unmapped []io.Writer

	Sort, MarkDuplicates bool
	Duplicates           markdup.Rules
	// Memory bounds sorting and marking, in bytes. Zero means DefaultMemory.
	Memory  int64
	TempDir string
	// Index, if not nil, receives the index of a sorted BAM or CRAM file.
	Index io.Writer

	// Stats is empty, or has a writer for each of stats.Paths.
	Stats   []io.Writer
	Library stats.Library
	// Trimmed says that tails were looked for, so that the statistics count them.
	Trimmed bool
	// HitsListed says that reads have all their hits, so that the statistics count the lists that were cut.
	HitsListed bool
	// Sample names the run in the statistics if no read group does.
	Sample string
}

// Check finds the faults that are wrong usage. It needs no contigs.
func (c *Config) Check() error {
	switch {
	case c.MarkDuplicates && !c.Sort:
		return errors.New("--markdup needs --sort")
	case c.Duplicates != (markdup.Rules{}) && !c.MarkDuplicates:
		return errors.New("--umi and --optical-distance need --markdup")
	case !umiSource.MatchString(c.Duplicates.UMI):
		return fmt.Errorf("--umi %q: expected %s, or a tag such as RX", c.Duplicates.UMI, markdup.UMIInName)
	case c.Sort && c.Format == PAF:
		return errors.New("--sort writes BAM, CRAM or SAM, not PAF")
	case c.Sort && c.Memory != 0 && c.Memory < MinMemory:
		return fmt.Errorf("--memory is %d bytes, and sorting needs at least %dM", c.Memory, MinMemory>>20)
	}
	_, err := c.headerLines()
	return err
}

var umiSource = regexp.MustCompile(`^(|` + markdup.UMIInName + `|[A-Za-z][A-Za-z0-9])$`)

func (c *Config) memory() int64 { return cmp.Or(c.Memory, DefaultMemory) }

func (c *Config) hasIndex() bool { return c.Sort && c.Format.IsBinary() && c.Index != nil }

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

// UnescapeHeaderLine turns \t into a tab and \\ into a backslash, as in a line typed for bwa.
func UnescapeHeaderLine(text string) string {
	return strings.NewReplacer(`\t`, "\t", `\\`, `\`).Replace(text)
}

// IndexSuffixes lists all that IndexSuffix may return.
var IndexSuffixes = []string{".bai", ".csi", ".crai"}

// IndexSuffix returns what the name of a sorted file's index adds to the file's own.
func (c *Config) IndexSuffix() string {
	switch {
	case c.Format == CRAM:
		return ".crai"
	case slices.ContainsFunc(c.Contigs, func(c index.Contig) bool { return bam.NeedsCSI(c.Length) }):
		return ".csi"
	}
	return ".bai"
}
