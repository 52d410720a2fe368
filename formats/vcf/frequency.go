package vcf

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/wavelign/wavelign/formats/internal/lines"
)

// Frequencies returns the frequency of each Alt allele of the last record, in the room of dst.
// It comes from AF in INFO, failing that from AC and AN, and failing those from the genotypes.
// It is NaN if none of them gives it.
func (r *Reader) Frequencies(dst []float64) ([]float64, error) {
	dst = dst[:0]
	for range r.record.Alt {
		dst = append(dst, math.NaN())
	}
	if err := r.fillFromInfo(dst, "AF", 1); err != nil || !slices.ContainsFunc(dst, math.IsNaN) {
		return dst, err
	}
	if total := r.infoValue("AN"); !isMissing(total) {
		called, err := strconv.ParseUint(string(total), 10, 62)
		if err != nil {
			return dst, r.errorf("AN is %s, which is no count", lines.Excerpt(total))
		}
		if err := r.fillFromInfo(dst, "AC", float64(called)); err != nil || !slices.ContainsFunc(dst, math.IsNaN) {
			return dst, err
		}
	}
	return dst, r.fillFromGenotypes(dst)
}

// infoValue returns nil if INFO lacks the key.
func (r *Reader) infoValue(key string) []byte {
	for field := range bytes.SplitSeq(r.record.info, []byte{';'}) {
		if field = bytes.TrimSpace(field); len(field) > len(key) && field[len(key)] == '=' && string(field[:len(key)]) == key {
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
		if math.IsNaN(frequencies[i]) {
			frequencies[i] = share / total
		}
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
