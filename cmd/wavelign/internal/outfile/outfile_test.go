package outfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOnlyItsOwnFormatReplacesSequences(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	for content, held := range map[string]Format{
		"@r 1\nACGT\n+\nIIII\n":                   FASTQ,
		"\xef\xbb\xbf\r\n@r\r\n\r\n+\r\n\r\n":     FASTQ,
		"@r " + strings.Repeat("x", headBytes):    FASTQ,
		"\xff\xfe>\x00c\x00\n\x00A\x00":           FASTA,
		";note\n>empty\n>c\nAC\n":                 FASTA,
		">c\n" + strings.Repeat("A", 2*headBytes): FASTA,
		"@HD\tVN:1.6\n":                           SAM,
		"r\t4\t*\t0\t0\t*\t*\t0\t0\tA\tI\n":       SAM,
		"BAM\x01\x00":                             BAM,
		"CRAM\x03\x00":                            CRAM,
		"\x89WVI\r\n\x1a\n":                       Index,
		"":                                        Other,
		`{"reads": 3}`:                            Other,
		">quoted\t3\n@name\t4\n":                  Other,
		"r\t9\t0\t9\t+\tc\t90\t0\t9\t9\t9\t60\n":  Other,
		"c\t7\t14\tGATTACA\t0\t+\n":               Other,
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, written := range []Format{Other, FASTA, FASTQ, SAM, BAM, CRAM, Index} {
			if err := CheckReplace(path, written); (err == nil) != (held == Other || held == written) {
				t.Errorf("%.30q replaced by %q: got %v", content, written, err)
			}
		}
	}
}
