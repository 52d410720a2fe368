package index

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"sort"
	"strings"

	"github.com/wavelign/wavelign/formats/input"
	"github.com/wavelign/wavelign/formats/vcf"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

const (
	// recordsPerReport are read between two reports of progress.
	recordsPerReport = 1 << 14
	// shownBases of a REF that disagrees are quoted.
	shownBases = 30
	// noContig is the number of a contig that the reference lacks.
	noContig = -1
)

// variantReader adds the SNPs of a VCF to the text of a reference, as other alleles of its bases.
type variantReader struct {
	BuildOptions
	Variants
	source  *input.File
	records *vcf.Reader

	ix   *Index
	text *textWriter
	// reference is the name of its file.
	reference string
	// numbers has the reference's contigs by name, and noContig for the missing ones met so far.
	numbers map[string]int
	// aliases has their names by contigAlias.
	aliases map[string]string
	missing []string
	// matched says that some record lay on a contig of the reference.
	matched     bool
	frequencies []float64
	// rearranged counts the alleles that isRearranged refused, and firstRearranged is the line of the first.
	rearranged, firstRearranged int64
}

// openVariants reads the VCF's header, so that a wrong file is found before the reference is read.
func openVariants(options BuildOptions) (*variantReader, error) {
	source, err := input.Open(options.VCF)
	if err != nil {
		return nil, err
	}
	source.SetThreads(options.Threads)
	records, err := vcf.NewReader(source, source.Name())
	if err != nil {
		return nil, errors.Join(err, source.Close())
	}
	return &variantReader{BuildOptions: options, Variants: Variants{MinFrequency: options.MinAlleleFrequency}, source: source, records: records}, nil
}

// addTo reads all records. If the text is only being measured, so are they.
func (r *variantReader) addTo(ix *Index, text *textWriter, reference string) error {
	r.ix, r.text, r.reference = ix, text, reference
	r.numbers, r.aliases = make(map[string]int, len(ix.contigs)), map[string]string{}
	for number, contig := range ix.contigs {
		r.numbers[contig.Name] = number
	}
	for {
		record, err := r.records.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if err := r.add(record); err != nil {
			return err
		}
		r.Records++
		if r.Records%recordsPerReport == 0 {
			r.Progress("reading the variants", r.source.Consumed(), max(r.source.Size(), 0))
		}
	}
	if text.complete() {
		r.clearDenseSites(text.symbols)
	}
	if err := r.conclude(); err != nil {
		return err
	}
	text.census.AddVariants(r.Sites)
	ix.variants = new(r.Variants)
	return nil
}

// conclude judges the file as a whole.
func (r *variantReader) conclude() error {
	name := r.source.Name()
	switch {
	case len(r.missing) > 0 && !r.matched:
		return fmt.Errorf("%s: none of its contigs, such as %q, is in %s, which has names such as %q; %s",
			name, r.missing[0], r.reference, r.ix.contigs[0].Name, renameAdvice)
	case r.NoFrequency > 0 && r.Used+r.TooRare+r.NotAtBase == 0:
		return fmt.Errorf("%s: no SNP has AF, AC and AN, genotypes, or a frequency of dbSNP or gnomAD, so none can be chosen by its frequency; leave out --min-af", name)
	case len(r.missing) > 0:
		r.Warn(fmt.Sprintf("%s: %s lacks %d of its contigs, such as %q, so their records are skipped", name, r.reference, len(r.missing), r.missing[0]))
	}
	if r.text.complete() {
		r.Note(fmt.Sprintf("%s: %v", name, r.Variants))
		r.warnOfDensity()
	}
	if r.rearranged > 0 {
		r.Warn(fmt.Sprintf("%s: skipped %d alleles, the first on line %d, that change over %d of %d bases, as an inversion does and no run of SNPs",
			name, r.rearranged, r.firstRearranged, maxChanges, changeWindow))
	}
	if r.Sites == 0 {
		r.Warn(fmt.Sprintf("%s: no SNP is used, so the index is that of the plain reference", name))
	}
	return nil
}

func (r *variantReader) warnOfDensity() {
	const advice = "give only SNPs that are common in a population, as --min-af does"
	name := r.source.Name()
	if r.DenseSites > 0 {
		r.Warn(fmt.Sprintf("%s: %d sites stay plain, as their alleles are so dense that any read would match there; %s", name, r.DenseSites, advice))
	}
	if share := float64(r.Sites) / float64(len(r.text.symbols)); share > slowShare {
		r.Warn(fmt.Sprintf("%s: %.1f%% of the bases have other alleles, which makes the index large and mapping slow; %s", name, 100*share, advice))
	}
}

func (r *variantReader) errorf(record *vcf.Record, format string, args ...any) error {
	return fmt.Errorf("%s: line %d: %s", r.source.Name(), record.Line, fmt.Sprintf(format, args...))
}

func (r *variantReader) add(record *vcf.Record) error {
	contig, err := r.contigOf(record)
	if err != nil || contig == noContig {
		r.OtherContig += int64(len(record.Alt))
		return err
	}
	if record.Filtered {
		r.Filtered += int64(len(record.Alt))
		return nil
	}
	if err := r.checkRef(record, contig); err != nil {
		return err
	}
	r.frequencies = r.frequencies[:0]
	for i, allele := range record.Alt {
		if !isSubstitution(record.Ref, allele) {
			r.NotSNP++
			continue
		}
		if isRearranged(record.Ref, allele) {
			r.NotSNP++
			r.rearranged++
			r.firstRearranged = cmp.Or(r.firstRearranged, record.Line)
			continue
		}
		if r.MinFrequency > 0 && len(r.frequencies) == 0 {
			if r.frequencies, err = r.records.Frequencies(r.frequencies); err != nil {
				return err
			}
		}
		switch {
		case r.MinFrequency > 0 && math.IsNaN(r.frequencies[i]):
			r.NoFrequency++
		case r.MinFrequency > 0 && r.frequencies[i] < r.MinFrequency:
			r.TooRare++
		case r.write(record, contig, allele):
			r.Used++
		default:
			r.NotAtBase++
		}
	}
	return nil
}

const renameAdvice = "rename them with bcftools annotate --rename-chrs, if both are of one assembly"

// contigAlias is the same for the usual names of one chromosome.
func contigAlias(name string) string {
	name = strings.TrimPrefix(strings.ToLower(name), "chr")
	if name == "m" {
		return "mt"
	}
	return name
}

func (r *variantReader) contigOf(record *vcf.Record) (int, error) {
	if number, met := r.numbers[string(record.Contig)]; met {
		r.matched = r.matched || number != noContig
		return number, nil
	}
	if len(r.aliases) == 0 {
		for _, contig := range r.ix.contigs {
			r.aliases[contigAlias(contig.Name)] = contig.Name
		}
	}
	name := string(record.Contig)
	if own, found := r.aliases[contigAlias(name)]; found {
		return noContig, r.errorf(record, "the contig %q is named %q in %s; the names must agree, so %s", name, own, r.reference, renameAdvice)
	}
	r.numbers[name], r.missing = noContig, append(r.missing, name)
	return noContig, nil
}

// site returns a contig's position in the text, or nil within a long run of N or if there is no text.
func (r *variantReader) site(contig int, offset int64) *fm.Symbol {
	segments := r.ix.segments.ofContig(contig)
	i := sort.Search(len(segments), func(i int) bool { return segments[i].ContigStart+segments[i].Length > offset })
	if i == len(segments) || offset < segments[i].ContigStart || !r.text.complete() {
		return nil
	}
	return &r.text.symbols[int64(segments[i].TextStart)+offset-segments[i].ContigStart]
}

// symbolAt returns the reference's own symbol.
func (r *variantReader) symbolAt(contig int, offset int64) fm.Symbol {
	if site := r.site(contig, offset); site != nil {
		return dna.PlainSymbol(*site)
	}
	return dna.N
}

// checkRef lets N agree with anything, as references are masked and callers pad with it.
func (r *variantReader) checkRef(record *vcf.Record, contig int) error {
	const advice = "the VCF must be of the same assembly"
	length, end := r.ix.contigs[contig].Length, record.Start+int64(len(record.Ref))
	if atTelomere := len(record.Ref) == 1 && (end == 0 || record.Start == length); atTelomere && (len(record.Alt) == 0 || !vcf.IsSequence(record.Alt[0])) {
		return nil
	}
	if record.Start < 0 || end > length {
		return r.errorf(record, "REF at %s:%d lies outside that contig, which has the positions 1 to %d in %s; %s",
			record.Contig, record.Start+1, length, r.reference, advice)
	}
	for i, letter := range record.Ref {
		claimed, own := DNA.code().symbols[letter], r.symbolAt(contig, record.Start+int64(i))
		if claimed == dna.N || own == dna.N || dna.Alleles[claimed]&dna.Alleles[own] != 0 {
			continue
		}
		from := max(0, i+1-shownBases)
		shown, found := record.Ref[from:min(len(record.Ref), from+shownBases)], []byte{}
		for j := range shown {
			found = append(found, dna.Letters[r.symbolAt(contig, record.Start+int64(from+j))])
		}
		return r.errorf(record, "REF has %s at %s:%d, where %s has %s; %s, and bcftools norm --check-ref lists all such records",
			shown, record.Contig, record.Start+int64(from)+1, r.reference, found, advice)
	}
	return nil
}

// isSubstitution reports whether an allele is REF with one or more letters changed to bases.
func isSubstitution(ref, allele []byte) (changed bool) {
	if len(allele) != len(ref) {
		return false
	}
	symbols := &DNA.code().symbols
	for i, letter := range allele {
		if symbols[letter] != symbols[ref[i]] {
			changed = dna.IsBase(symbols[letter])
			if !changed {
				return false
			}
		}
	}
	return changed
}

// write adds the bases that a substitution changes, and reports whether the reference has a base at any of them.
func (r *variantReader) write(record *vcf.Record, contig int, allele []byte) (written bool) {
	if !r.text.complete() {
		r.Sites++
		return true
	}
	symbols := &DNA.code().symbols
	for i, letter := range allele {
		base, site := symbols[letter], r.site(contig, record.Start+int64(i))
		if base == symbols[record.Ref[i]] || site == nil || !dna.IsBase(dna.PlainSymbol(*site)) {
			continue
		}
		written = true
		if with := dna.WithAllele(*site, base); with != *site && base != dna.PlainSymbol(*site) {
			if dna.IsBase(*site) {
				r.Sites++
			} else if dna.HasAllBases(with) {
				r.FourBaseSites++
			}
			*site = with
		}
	}
	return written
}
