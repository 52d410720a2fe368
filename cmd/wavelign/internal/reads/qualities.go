package reads

import "github.com/wavelign/wavelign/formats/fastq"

const (
	// Phred+64 runs from @ for 0 to about i. Solexa's scale, which agrees with it from 10 up, starts at ; for -5.
	lowestSolexa, highestPhred64 = ';', 'j'
	// highestUsualPhred33 is quality 50, which short-read sequencers do not pass.
	highestUsualPhred33 = 'S'
	phred64Shift        = 64 - 33
)

func looksLikePhred64(records []fastq.Record) bool {
	highest := byte(0)
	for i := range records {
		for _, quality := range records[i].Qual {
			if quality < lowestSolexa || quality > highestPhred64 {
				return false
			}
			highest = max(highest, quality)
		}
	}
	return highest > highestUsualPhred33
}

// fromPhred64 converts a read's qualities.
func fromPhred64(r record) error {
	for i, quality := range r.Qual {
		if quality < lowestSolexa {
			return r.errorf("the read has the quality %q, which Phred+64 lacks; leave out --phred64", quality)
		}
		r.Qual[i] = max(quality-phred64Shift, '!')
	}
	return nil
}
