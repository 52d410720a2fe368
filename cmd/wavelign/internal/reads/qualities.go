package reads

import "github.com/wavelign/wavelign/formats/fastq"

const (
	// Phred+64 runs from @ for 0 to about i. Solexa's scale, which agrees with it from 10 up, starts at ; for -5.
	lowestSolexa, highestPhred64 = ';', 'j'
	// highestUsualPhred33 is quality 50, which short-read sequencers do not pass.
	highestUsualPhred33 = 'S'
	phred64Shift        = 64 - 33
)

// qualityCheck converts a file's qualities from Phred+64 if asked to, and otherwise warns if its
// first block looks as if they should be.
type qualityCheck struct {
	file   *file
	judged bool
}

func (q *qualityCheck) apply(records []fastq.Record) error {
	if q.file.source.options.Phred64 {
		return q.convert(records)
	}
	if !q.judged && looksLikePhred64(records) {
		q.file.source.warnOnce("%s: the qualities look like Phred+64; if they are, add --phred64", q.file.name)
	}
	q.judged = true
	return nil
}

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

func (q *qualityCheck) convert(records []fastq.Record) error {
	for i := range records {
		qualities := records[i].Qual
		for j, quality := range qualities {
			if quality < lowestSolexa {
				return q.file.errorf(&records[i], "the read has the quality %q, which Phred+64 lacks; leave out --phred64", quality)
			}
			qualities[j] = max(quality-phred64Shift, '!')
		}
	}
	return nil
}
