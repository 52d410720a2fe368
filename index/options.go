package index

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
)

// Alphabet is the kind of text in an index.
type Alphabet uint8

// The alphabets. Their numbers are part of the file format.
const (
	DNA     Alphabet = iota // FASTA of IUPAC nucleotide codes
	Protein                 // FASTA of amino acids
	Text                    // any bytes
)

// Layout is a trade between the speed and the size of an index.
type Layout uint8

// The layouts.
const (
	// Fast is uncompressed and not boosted. For DNA it is a table of 4 bits a base, with dense
	// samples, the text and a large table of k-mers.
	Fast Layout = iota
	// Compact is the boosted wavelet-tree index: blocks cut by the booster, a wavelet tree for each,
	// and compressed bit vectors. For DNA it also holds what mapping needs, unless told not to.
	Compact
)

var (
	alphabetNames = []string{DNA: "dna", Protein: "protein", Text: "text"}
	layoutNames   = []string{Fast: "fast", Compact: "compact"}
)

// String returns "dna", "protein" or "text".
func (a Alphabet) String() string { return nameOf(alphabetNames, int(a)) }

// String returns "fast" or "compact".
func (l Layout) String() string { return nameOf(layoutNames, int(l)) }

// UnmarshalText reads what String returns, in any case.
func (a *Alphabet) UnmarshalText(name []byte) error { return parseName(a, alphabetNames, name) }

// UnmarshalText reads what String returns, in any case.
func (l *Layout) UnmarshalText(name []byte) error { return parseName(l, layoutNames, name) }

func nameOf(names []string, number int) string {
	if number >= len(names) {
		return fmt.Sprintf("unknown (%d)", number)
	}
	return names[number]
}

func parseName[T ~uint8](dst *T, names []string, name []byte) error {
	number := slices.Index(names, strings.ToLower(string(name)))
	if number < 0 {
		return fmt.Errorf("%q is not one of %s", name, strings.Join(names, ", "))
	}
	*dst = T(number)
	return nil
}

// MaxSampleRate is the highest BuildOptions.SampleRate.
const MaxSampleRate = 1 << 16

// BuildOptions configures Build and BuildFile. The zero value gives the fast layout for DNA.
// Only Alphabet, the layout, QueryOnly, Bisulfite, the variants and SampleRate affect the index that results.
type BuildOptions struct {
	Alphabet Alphabet
	Layout   Layout
	// CompactIfNeeded builds the compact layout in place of the fast one if that would not fit in
	// memory, and tells Warn.
	CompactIfNeeded bool
	// QueryOnly leaves the packed text and the k-mers out of the compact layout for DNA. The index
	// is then about half the size and answers alike, but maps reads many times more slowly.
	QueryOnly bool
	// Bisulfite adds what seeding bisulfite reads needs to an index of DNA: a second FM-index, of both
	// strands with C read as T. That more than doubles its size.
	Bisulfite bool
	// VCF names a file of known variants, which may be compressed; "-" is standard input. Its SNPs are
	// indexed as ambiguity codes, so Count, Locate and a mapper find each of their alleles. Extract, the
	// digests and [Searcher.PlainWindow] still give the reference as it is.
	VCF string
	// MinAlleleFrequency, if above zero, leaves out the alleles of VCF whose frequency is lower or unknown.
	MinAlleleFrequency float64
	// SampleRate keeps the suffix array entry of every so many text positions: a lower rate
	// locates faster and takes more room. Zero means 4 for the fast DNA layout, 24 for the compact
	// one with its sections for mapping, and 32 otherwise.
	SampleRate int
	// Threads is the number of CPUs to use. Zero means all that the process may use.
	Threads int
	// Memory caps the build's resident memory, in bytes. Zero means what the machine can spare.
	Memory int64
	// Progress, if set, is told how far each stage has come. Calls never overlap.
	// The total is zero when it is not known.
	Progress func(stage string, done, total int64)
	// Warn, if set, is told of faults in the input that do not stop the build.
	Warn func(message string)
	// Note, if set, is told what was used and skipped of VCF.
	Note func(message string)
	// GuardTempFile, if set, must call create, which makes BuildFile's temporary file at path, and
	// return its error. BuildFile removes the file itself; this is for a program that may be stopped
	// by a signal, which it should hold off until create has returned.
	GuardTempFile func(path string, create func() error) error
	// TempFile, if set, is told the name of each temporary file that BuildFile is about to create.
	//
	// Deprecated: A signal may come between the call and the creation. Use GuardTempFile.
	TempFile func(path string)
}

// OpenOptions configures Open. The zero value loads the file on all CPUs, and later changes to the
// file do not show in the index.
type OpenOptions struct {
	// Threads is the number of CPUs that read and check the file. Zero means all.
	Threads int
	// Mmap maps the file, so that processes share one copy of it. Queries are somewhat slower, and
	// go wrong if the file is overwritten: see [Index.CheckUnchanged].
	Mmap bool
	// RefuseIfTooLarge fails at once, and names a layout that is smaller, if the file is larger
	// than all the memory and swap that are free. It has no effect with Mmap.
	RefuseIfTooLarge bool
	// SkipBisulfite neither reads nor checks what BuildOptions.Bisulfite added, which only
	// NewBisulfiteSearcher and Verify use.
	SkipBisulfite bool
}

// withDefaults checks the options and fills in all that is unset, except Memory and SampleRate.
func (o BuildOptions) withDefaults() (BuildOptions, error) {
	switch {
	case o.Alphabet > Text:
		return o, fmt.Errorf("the alphabet is %v", o.Alphabet)
	case o.Layout > Compact:
		return o, fmt.Errorf("the layout is %v", o.Layout)
	case o.SampleRate < 0 || o.SampleRate > MaxSampleRate:
		return o, fmt.Errorf("the sample rate %d is not between 1 and %d", o.SampleRate, MaxSampleRate)
	case o.QueryOnly && o.Layout != Compact:
		return o, errors.New("only the compact layout can be built for queries alone")
	case o.Bisulfite && (o.Alphabet != DNA || o.QueryOnly):
		return o, errors.New("only an index of DNA for mapping can be built for bisulfite reads")
	case o.VCF != "" && (o.Alphabet != DNA || o.QueryOnly):
		return o, errors.New("only an index of DNA for mapping can hold known variants")
	case !(o.MinAlleleFrequency >= 0 && o.MinAlleleFrequency <= 1):
		return o, fmt.Errorf("the allele frequency %g is not between 0 and 1", o.MinAlleleFrequency)
	case o.MinAlleleFrequency > 0 && o.VCF == "":
		return o, errors.New("a least allele frequency needs a VCF")
	case o.Memory < 0:
		return o, fmt.Errorf("the memory cap %d is negative", o.Memory)
	}
	o.Threads = threadsOrAll(o.Threads)
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.Note == nil {
		o.Note = func(string) {}
	}
	return o, nil
}

func (o BuildOptions) createTempFile(path string, create func() error) error {
	if o.TempFile != nil {
		o.TempFile(path)
	}
	if o.GuardTempFile != nil {
		return o.GuardTempFile(path, create)
	}
	return create()
}

func threadsOrAll(threads int) int {
	if threads < 1 {
		return runtime.GOMAXPROCS(0)
	}
	return threads
}
