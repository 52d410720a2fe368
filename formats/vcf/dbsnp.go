package vcf

import (
	"bytes"
	"math"
	"slices"
	"strconv"
)

// The studies of FREQ that are told apart, as dbSNP does not say how many people each has.
var (
	// worldwideStudies have thousands of people from several continents.
	worldwideStudies = []string{"1000Genomes", "1000Genomes_30X", "GnomAD", "GnomAD_genomes", "GnomAD_exomes", "ExAC", "TOPMED", "dbGaP_PopFreq", "ALFA"}
	// carrierStudies list an allele that is rare everywhere else at about 0.5, as if only its carriers were counted.
	carrierStudies = []string{"SGDP_PRJ", "Siberian"}
)

// fillFromStudies reads FREQ, which is STUDY:LIST|STUDY:LIST... An allele gets its highest frequency in
// a worldwide study. Failing that it gets its lowest in the others, as a small study overstates a rare allele.
func (r *Reader) fillFromStudies(frequencies []float64) error {
	studies := r.infoValue("FREQ")
	for allele := range frequencies {
		var worldwide, local []float64
		for study := range bytes.SplitSeq(studies, []byte{'|'}) {
			name, list, _ := bytes.Cut(study, []byte{':'})
			frequency := listedAfterRef(list, allele, len(frequencies))
			switch {
			case math.IsNaN(frequency) || slices.Contains(carrierStudies, string(name)):
			case slices.Contains(worldwideStudies, string(name)):
				worldwide = append(worldwide, frequency)
			default:
				local = append(local, frequency)
			}
		}
		if len(worldwide) > 0 {
			fill(&frequencies[allele], slices.Max(worldwide))
		} else if len(local) > 0 {
			fill(&frequencies[allele], slices.Min(local))
		}
	}
	return nil
}

// fillFromOldDBSNP reads the keys of builds up to 151. The oldest put brackets around the list.
func (r *Reader) fillFromOldDBSNP(frequencies []float64) error {
	for _, key := range [...]string{"CAF", "TOPMED"} {
		list := bytes.Trim(r.infoValue(key), "[]")
		for allele := range frequencies {
			fill(&frequencies[allele], listedAfterRef(list, allele, len(frequencies)))
		}
	}
	return nil
}

// listedAfterRef returns an ALT allele's frequency from a list that starts with that of REF. It is NaN,
// and no error, for a list of another shape: VCF does not reserve these keys, and other makers use them too.
func listedAfterRef(list []byte, allele, alleles int) float64 {
	if bytes.Count(list, []byte{','}) != alleles {
		return math.NaN()
	}
	for range 1 + allele {
		_, list, _ = bytes.Cut(list, []byte{','})
	}
	value, _, _ := bytes.Cut(list, []byte{','})
	frequency, err := strconv.ParseFloat(string(bytes.TrimSpace(value)), 64)
	if err != nil || frequency < 0 || frequency > 1 {
		return math.NaN()
	}
	return frequency
}
