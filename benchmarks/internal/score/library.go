package score

import (
	"io"
	"strings"

	"github.com/biogo/hts/sam"
)

// Share is a part of a whole.
type Share struct{ Part, Whole int }

// Percent is NaN for nothing out of nothing.
func (s Share) Percent() float64 { return 100 * float64(s.Part) / float64(s.Whole) }

// shareOf adds up what count makes of each mapped primary record.
func shareOf(r io.Reader, count func(record) (Share, error)) (sum Share, err error) {
	for records, err := range readRecords(r) {
		if err != nil {
			return sum, err
		}
		for _, rec := range records {
			if !rec.primary() || rec.is(sam.Unmapped) {
				continue
			}
			s, err := count(rec)
			if err != nil {
				return sum, err
			}
			sum = Share{sum.Part + s.Part, sum.Whole + s.Whole}
		}
	}
	return sum, nil
}

// MethylatedCpG counts the calls in CpG that the records' XM tags hold.
func MethylatedCpG(r io.Reader) (Share, error) {
	return shareOf(r, func(rec record) (Share, error) {
		_, calls, _ := strings.Cut(rec.line, "\tXM:Z:")
		calls, _, _ = strings.Cut(calls, "\t")
		methylated := strings.Count(calls, "Z")
		return Share{methylated, methylated + strings.Count(calls, "z")}, nil
	})
}

// AncientMapQ is the lowest MAPQ that studies of ancient DNA commonly keep.
const AncientMapQ = 25

// OtherAllele counts the reads that are placed correctly at AncientMapQ or more, and those of them whose
// names, in dwgsim's notation, give them a SNP.
func OtherAllele(r io.Reader) (Share, error) {
	return shareOf(r, func(rec record) (Share, error) {
		if right, err := atOrigin(rec); !right || rec.mapQ < AncientMapQ {
			return Share{}, err
		}
		fields := strings.Split(rec.name, "_")
		if strings.Contains(fields[len(fields)-3], ":0:") {
			return Share{0, 1}, nil
		}
		return Share{1, 1}, nil
	})
}
