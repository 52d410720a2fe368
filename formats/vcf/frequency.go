package vcf

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/wavelign/wavelign/formats/internal/lines"
)

// frequencySources each set the frequencies that those before them left unknown.
var frequencySources = []func(r *Reader, frequencies []float64) error{
	func(r *Reader, frequencies []float64) error { return r.fillFromInfo(frequencies, "AF", 1) },
	(*Reader).fillFromCounts,
	(*Reader).fillFromGenotypes,
	func(r *Reader, frequencies []float64) error { return r.fillFromInfo(frequencies, "AF_joint", 1) },
	(*Reader).fillFromPlasmies,
	(*Reader).fillFromStudies,
	(*Reader).fillFromOldDBSNP,
}

// Frequencies returns the frequency of each Alt allele of the last record, in the room of dst.
// It comes from the first of these that gives it, and is NaN if none does: AF in INFO, AC and AN, the
// genotypes, gnomAD's AF_joint, its AF_hom and AF_het, and dbSNP's FREQ, CAF and TOPMED.
func (r *Reader) Frequencies(dst []float64) ([]float64, error) {
	dst = dst[:0]
	for range r.record.Alt {
		dst = append(dst, math.NaN())
	}
	for _, fillFromSource := range frequencySources {
		err := fillFromSource(r, dst)
		if err != nil || !slices.ContainsFunc(dst, math.IsNaN) {
			return dst, err
		}
	}
	return dst, nil
}

// fill sets a frequency if it is unknown.
func fill(frequency *float64, value float64) {
	if math.IsNaN(*frequency) {
		*frequency = value
	}
}

func (r *Reader) fillFromCounts(frequencies []float64) error {
	total := r.infoValue("AN")
	if isMissing(total) {
		return nil
	}
	called, err := strconv.ParseUint(string(total), 10, 62)
	if err != nil {
		return r.errorf("AN is %s, which is no count", lines.Excerpt(total))
	}
	return r.fillFromInfo(frequencies, "AC", float64(called))
}

// fillFromPlasmies adds up the people who have an allele in all their mitochondria and those who have it in some.
func (r *Reader) fillFromPlasmies(frequencies []float64) error {
	if r.infoValue("AF_hom") == nil {
		return nil
	}
	inAll, inSome := slices.Clone(frequencies), slices.Clone(frequencies)
	if err := cmp.Or(r.fillFromInfo(inAll, "AF_hom", 1), r.fillFromInfo(inSome, "AF_het", 1)); err != nil {
		return err
	}
	for i := range frequencies {
		fill(&inSome[i], 0)
		fill(&frequencies[i], min(inAll[i]+inSome[i], 1))
	}
	return nil
}

// infoValue returns nil if INFO lacks the key.
func (r *Reader) infoValue(key string) []byte {
	for field := range bytes.SplitSeq(r.record.info, []byte{';'}) {
		field = bytes.TrimSpace(field)
		if len(field) > len(key) && field[len(key)] == '=' && string(field[:len(key)]) == key {
			return field[len(key)+1:]
		}
	}
	return nil
}

// fillFromInfo sets the unknown frequencies from a key that has each allele's share of a total.
func (r *Reader) fillFromInfo(frequencies []float64, key string, total float64) error {
	list := r.infoValue(key)
	if isMissing(list) || len(frequencies) == 0 {
		return nil
	}
	if bytes.Count(list, []byte{','})+1 != len(frequencies) {
		return r.errorf("%s is %s, and must have one value for each of the %d ALT alleles", key, lines.Excerpt(list), len(frequencies))
	}
	for i := range frequencies {
		var value []byte
		if value, list, _ = bytes.Cut(list, []byte{','}); isMissing(value) {
			continue
		}
		share, err := strconv.ParseFloat(string(bytes.TrimSpace(value)), 64)
		if err != nil || share < 0 || share > total {
			return r.errorf("%s has the value %s, which is no number from 0 to %g", key, lines.Excerpt(value), total)
		}
		fill(&frequencies[i], share/total)
	}
	return nil
}

// fillFromGenotypes sets the unknown frequencies from the called alleles of all samples.
func (r *Reader) fillFromGenotypes(frequencies []float64) error {
	format, samples, _ := bytes.Cut(r.record.samples, []byte{'\t'})
	// The specification puts GT first wherever it is present.
	if first, _, _ := bytes.Cut(format, []byte{':'}); string(bytes.TrimSpace(first)) != "GT" {
		return nil
	}
	counts, called := make([]int, 1+len(frequencies)), 0
	for sample := range bytes.SplitSeq(samples, []byte{'\t'}) {
		genotype, _, _ := bytes.Cut(sample, []byte{':'})
		// allele is the number being read, and negative between numbers.
		for i, allele := 0, -1; i <= len(genotype); i++ {
			switch {
			case i < len(genotype) && genotype[i]-'0' <= 9 && allele < len(counts):
				allele = 10*max(allele, 0) + int(genotype[i]-'0')
			case allele >= len(counts) || i < len(genotype) && !endsAllele(genotype[i]):
				return r.errorf("the genotype %s does not fit a site with %d alleles", lines.Excerpt(genotype), len(counts))
			case allele >= 0:
				counts[allele]++
				called, allele = called+1, -1
			}
		}
	}
	for i, frequency := range frequencies {
		if math.IsNaN(frequency) && called > 0 {
			frequencies[i] = float64(counts[1+i]) / float64(called)
		}
	}
	return nil
}

func endsAllele(letter byte) bool {
	return letter == '/' || letter == '|' || letter == '.' || letter == ' '
}
