package outfile

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"regexp"

	"github.com/wavelign/wavelign/formats/input"
)

// Format names a format that holds sequences or reads.
type Format string

// The formats that are written. Other is any that holds no sequences, such as PAF, BED or JSON.
const (
	Other Format = ""
	FASTA Format = "FASTA"
	FASTQ Format = "FASTQ"
	SAM   Format = "SAM"
	BAM   Format = "BAM"
	CRAM  Format = "CRAM"
	Index Format = "an index of wavelign"
)

// headBytes of a file's content tell its format.
const headBytes = 8 << 10

// signatures match the start of a file as plainHead leaves it. The first that matches counts.
var signatures = []struct {
	format  Format
	pattern string
}{
	{BAM, `^BAM\x01`},
	{CRAM, `^CRAM[\x01-\x04]`},
	{Index, `^WVI\r\n`},
	{SAM, `^@(HD|SQ|RG|PG|CO)\t|^[^\t\n]+\t\d+\t[^\t\n]+\t\d+\t\d+\t(\*|\d+[MIDNSHP=X])`},
	{FASTQ, `^\s*@[^\r\n]*($|[\r\n]+[A-Za-z.]*[ \t]*([\r\n+]|$))`},
	{FASTA, `^(\s|;.*)*>[^\r\n]*($|[\r\n]+([>;]|[A-Za-z.* -]*\t*([\r\n]|$)))`},
	{"an SRA archive", `^NCBI\.sra`},
	{"a GenBank or EMBL entry", `^(LOCUS  |ID   )`},
	{"a 2bit file", `^(C'A\x1a|\x1aA'C)`},
	{"a nanopore signal file", `^(POD|HDF)\r\n\x1a`},
	{"an archive", `^PK\x03\x04|^[^\n]*ustar`},
}

// CheckReplace refuses to let an output of the given format take the place of a file that holds
// sequences or reads in another. That is what a flag does when its value is forgotten.
func CheckReplace(path string, written Format) error {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil //nolint:nilerr // nothing is there to lose, and writing will report any fault
	}
	if held := formatOf(plainHead(path)); held != Other && held != written {
		return fmt.Errorf("%s is %s, and the output would replace it; check that the flag before it has its value, or remove the file", path, held)
	}
	return nil
}

func formatOf(head []byte) Format {
	for _, signature := range signatures {
		if regexp.MustCompile(signature.pattern).Match(head) {
			return signature.format
		}
	}
	return Other
}

// plainHead returns as much of the start of a file as can be unpacked, less zeros and bytes beyond
// ASCII. Byte-order marks and UTF-16 then make no difference.
func plainHead(path string) []byte {
	in, err := input.Open(path)
	if err != nil {
		return nil
	}
	defer in.Close()
	head, _ := io.ReadAll(io.LimitReader(in, headBytes))
	return bytes.Map(func(c rune) rune {
		if c == 0 || c >= 0x7f {
			return -1
		}
		return c
	}, head)
}
