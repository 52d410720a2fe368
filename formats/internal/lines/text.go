// Package lines holds what the readers of text formats share: decoding, and errors that say where.
package lines

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"unicode"

	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ByteOrderMark is U+FEFF in UTF-8. Joining files puts it at the start of any record.
const ByteOrderMark = "\xef\xbb\xbf"

// MaxFillerBytes bounds a run of white space and comment lines. It ends a file that unpacks to
// nothing else, and TooMuchFiller says so.
const (
	MaxFillerBytes = 1 << 20
	TooMuchFiller  = "over 1 MiB of blanks and comments in a row; check that this is the right file"
)

// headBytes is enough to hold a tar header.
const headBytes = 512

// Decode returns r's text as UTF-8, whether it is that or UTF-16, and the text's first bytes.
func Decode(r io.Reader) (text io.Reader, head []byte, err error) {
	buffered := bufio.NewReaderSize(r, headBytes)
	head, err = buffered.Peek(headBytes)
	if err != nil && err != io.EOF {
		return nil, nil, err
	}
	var order utf.Endianness
	switch {
	case len(head) < 2:
		return buffered, bytes.Clone(head), nil
	case head[0] == 0xff && head[1] == 0xfe, isWideASCII(head, 0):
		order = utf.LittleEndian
	case head[0] == 0xfe && head[1] == 0xff, isWideASCII(head, 1):
		order = utf.BigEndian
	default:
		return buffered, bytes.Clone(head), nil
	}
	encoding := utf.UTF16(order, utf.UseBOM)
	head, _ = encoding.NewDecoder().Bytes(head)
	return transform.NewReader(buffered, encoding.NewDecoder()), head, nil
}

// isWideASCII recognises UTF-16 with no byte-order mark by its first three characters.
func isWideASCII(head []byte, low int) bool {
	for i := 0; i < 6; i += 2 {
		if i+1 >= len(head) || head[i+low] == 0 || head[i+1-low] != 0 {
			return false
		}
	}
	return true
}

// Errorf returns an error that names a file and a line of it.
func Errorf(file string, line int64, format string, args ...any) error {
	return fmt.Errorf("%s: line %d: %s", file, line, fmt.Sprintf(format, args...))
}

// After adds to an error of the source how many lines were read before it.
func After(err error, lines int64) error {
	if lines == 0 || errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("%w (stopped after line %d)", err, lines)
}

// Show writes a byte so that a message stays one readable line.
func Show(b byte) string {
	if b < 0x80 {
		return fmt.Sprintf("%q", b)
	}
	return fmt.Sprintf("byte 0x%02x", b)
}

// Excerpt quotes the start of a piece of the input for a message.
func Excerpt(text []byte) string {
	const shownBytes = 60
	if len(text) > shownBytes {
		return fmt.Sprintf("%q...", text[:shownBytes])
	}
	return fmt.Sprintf("%q", text)
}

var foreignFormats = []struct{ pattern, advice string }{
	{`^(?s:.{256})\x00ustar`, "a tar archive; unpack it with tar -xf and name the files inside"},
	{`^PK(\x03\x04|\x05\x06)`, "a zip archive; unpack it with unzip and name the files inside"},
	{`^(7z\?\?'\x1c|Rar!\x1a)`, "an archive; unpack it and name the files inside"},
	{`^\?*\s*<[!?A-Za-z]`, "a web page or XML, as a failed download leaves; download the file again"},
	{`^version https://git-lfs`, "a Git LFS pointer; fetch the file with git lfs pull"},
	{`^\?WVI\r\n`, "an index of wavelign; give the reference first and the reads after it"},
	{`^BAM\x01`, "BAM; convert it with samtools fasta"},
	{`^CRAM[\x01-\x04]`, "CRAM; convert it with samtools fastq"},
	{`^@(HD\tVN|SQ\tSN|RG\tID|PG\tID):`, "SAM; convert it with samtools fastq or samtools view -b"},
	{`^NCBI\.sra`, "an SRA archive; convert it with fasterq-dump"},
	{`^LOCUS  |^ID   `, "a GenBank or EMBL entry; download the sequence as FASTA"},
	{`^##(fileformat=VCF|gff-version)`, "a VCF or GFF file; name a file of sequences"},
	{`^(CLUSTAL|# STOCKHOLM|#NEXUS)`, "a multiple alignment; export the sequences as FASTA without gaps"},
	{`^(\{\\rtf|%PDF)`, "a formatted document; save it as plain text"},
}

// Foreign says what a file that begins with head is and what to do about it, if it is a
// well-known thing other than FASTA or FASTQ. Otherwise it returns "".
func Foreign(head []byte) string {
	ascii := bytes.Clone(head)
	for i, b := range ascii {
		if b >= 0x80 {
			ascii[i] = '?'
		}
	}
	for _, format := range foreignFormats {
		if regexp.MustCompile(format.pattern).Match(ascii) {
			return format.advice
		}
	}
	return ""
}

// SplitTitle divides a header line, without its marker, at the first white space after the name.
// That includes the no-break space of text copied from a web page.
func SplitTitle(title []byte) (name, rest []byte) {
	title = bytes.TrimSpace(title)
	if end := bytes.IndexFunc(title, unicode.IsSpace); end >= 0 {
		return title[:end], bytes.TrimSpace(title[end:])
	}
	return title, nil
}

// Blanks is the white space that can occur within a line.
const Blanks = " \t\v\f"
