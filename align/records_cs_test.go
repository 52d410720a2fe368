package align

import (
	"strings"
	"testing"

	"github.com/wavelign/wavelign/formats/sam"
)

func TestDifferenceTag(t *testing.T) {
	for _, c := range []struct {
		read, cigar, md string
		reverse         bool
		short, long     string
	}{
		{"ACGTGCGT", "8M", "4A3", false, ":4*ag:3", "=ACGT*ag=CGT"},
		{"ACGTGCGT", "4=1X3=", "4A3", false, ":4*ag:3", "=ACGT*ag=CGT"},
		{"TTACGTACCA", "2S3M2I2M1S", "5", false, ":3+ta:2", "=ACG+ta=CC"},
		{"AACCGT", "1S2M2D3M", "2^AG0C2", true, ":2-ag*cg:2", "=CG-ag*cg=TT"},
		{"ARGT", "1M1D1I2M", "1^N0Y1", false, ":1-n+n*ng:1", "=A-n+n*ng=T"},
	} {
		a := madeUpAlignment(0, 9, c.reverse, c.cigar)
		a.MD = []byte(c.md)
		read := Read{Name: []byte("r"), Seq: []byte(c.read), Aux: sam.AppendComment(nil, []byte("cs:Z::99"))}
		for form, want := range map[DifferenceForm]string{ShortDifferences: c.short, LongDifferences: c.long} {
			var line string
			err := NewRecorder(recordContigs, RecordOptions{Differences: form}).Records([]Read{read}, []Result{{Parts: []Alignment{a}}}, "",
				func(r *sam.Record) { line = string(r.AppendText(nil, References(recordContigs))) })
			if err != nil || !strings.Contains(line, "\tcs:Z:"+want+"\t") || strings.Count(line, "cs:Z:") != 1 {
				t.Errorf("%s with MD %s: got %q, %v; want cs:Z:%s", c.cigar, c.md, line, err, want)
			}
		}
	}
}
