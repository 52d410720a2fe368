// Package vcf reads the sites, alleles and allele frequencies of a VCF file of any version.
package vcf

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/wavelign/wavelign/formats/internal/lines"
)

// The columns of a record.
const (
	chromColumn = iota
	posColumn
	idColumn
	refColumn
	altColumn
	qualColumn
	filterColumn
	infoColumn
	fixedColumns
)

var columnNames = [fixedColumns]string{"#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO"}

// maxLineBytes holds the genotypes of a million samples, and ends a file without line breaks.
const maxLineBytes = 256 << 20

// Record is one line of a VCF. It and its bytes are valid until the next call of [Reader.Next].
type Record struct {
	// Line is its number in the file, from 1.
	Line   int64
	Contig []byte
	// Start is the zero-based offset of Ref in the contig. It is -1 for the telomere before it.
	Start int64
	// Ref and Alt are spelt as in the file, in either case. Alt is empty if the site has no other allele.
	Ref []byte
	Alt [][]byte
	// Filtered says that FILTER names a filter which the site failed. Its Ref may then be any text.
	Filtered bool

	// samples holds FORMAT and the columns after it.
	info, samples []byte
}

// Reader reads the records of an uncompressed VCF.
type Reader struct {
	name    string
	scanner *bufio.Scanner
	record  Record
	// unended says that the last line had no line break.
	unended bool
	// columns is how many the header names.
	columns int
}

// NewReader reads the header. The name is that of the file, for messages.
func NewReader(source io.Reader, name string) (*Reader, error) {
	text, head, err := lines.Decode(source)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(head, []byte("BCF")) && len(head) > 3 && head[3] < '\t' {
		return nil, fmt.Errorf("%s is BCF, and only VCF is read; convert it with bcftools view", name)
	}
	r := &Reader{name: name, scanner: bufio.NewScanner(text)}
	r.scanner.Buffer(make([]byte, 256<<10), maxLineBytes)
	r.scanner.Split(r.splitLine)
	for {
		line, err := r.nextLine()
		switch {
		case errors.Is(err, io.EOF):
			return nil, fmt.Errorf("%s has no #CHROM line, so it is empty, cut short or no VCF", name)
		case err != nil:
			return nil, err
		case bytes.HasPrefix(line, []byte("#CHROM")):
			return r, r.readColumnNames(line)
		case line[0] != '#':
			return nil, r.errorf("expected the header of a VCF, which ends in the #CHROM line, and found %s", lines.Excerpt(line))
		}
	}
}

// splitLine ends a line at LF or CR LF, and at a lone CR in a file that has no LF.
func (r *Reader) splitLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexByte(data, '\n')
	if end < 0 {
		if end = bytes.IndexByte(data, '\r'); end == len(data)-1 && !atEOF {
			end = -1
		}
	}
	if end >= 0 {
		return end + 1, data[:end], nil
	}
	r.unended = atEOF && len(data) > 0
	if r.unended {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// nextLine returns the next line that is not blank, without white space around it.
func (r *Reader) nextLine() ([]byte, error) {
	for r.scanner.Scan() && r.scanner.Err() == nil {
		r.record.Line++
		if line := bytes.TrimSpace(bytes.TrimPrefix(r.scanner.Bytes(), []byte(lines.ByteOrderMark))); len(line) > 0 {
			return line, nil
		}
	}
	switch err := r.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, lines.Errorf(r.name, r.record.Line+1, "the line is over %d MiB; leave out the samples with bcftools view -G", maxLineBytes>>20)
	case err != nil:
		return nil, lines.After(err, r.record.Line)
	}
	return nil, io.EOF
}

func (r *Reader) errorf(format string, args ...any) error {
	return lines.Errorf(r.name, r.record.Line, format, args...)
}

func (r *Reader) readColumnNames(line []byte) error {
	names := bytes.Split(line, []byte{'\t'})
	if len(names) < fixedColumns || !slices.EqualFunc(names[:fixedColumns], columnNames[:], func(name []byte, want string) bool {
		return bytes.EqualFold(bytes.TrimSpace(name), []byte(want))
	}) {
		return r.errorf("expected the columns #CHROM, POS, ID, REF, ALT, QUAL, FILTER and INFO with tabs between them, and found %s", lines.Excerpt(line))
	}
	r.columns = len(names)
	return nil
}

// Next returns the next record, or io.EOF. It passes over the headers of files that were joined.
func (r *Reader) Next() (*Record, error) {
	for {
		line, err := r.nextLine()
		switch {
		case err != nil:
			return nil, err
		case line[0] != '#':
			return &r.record, r.parse(line)
		case bytes.HasPrefix(line, []byte("#CHROM")):
			if err := r.readColumnNames(line); err != nil {
				return nil, err
			}
		}
	}
}

func (r *Reader) parse(line []byte) error {
	var fields [fixedColumns][]byte
	rest := line
	for i := range fields {
		field, after, more := bytes.Cut(rest, []byte{'\t'})
		if !more && i < infoColumn || r.unended && i == 0 && bytes.Count(line, []byte{'\t'})+1 < r.columns {
			return r.errorf("the record has %d of the %d columns, so the file is cut short or lacks its tabs: %s",
				bytes.Count(line, []byte{'\t'})+1, r.columns, lines.Excerpt(line))
		}
		fields[i], rest = bytes.TrimSpace(field), after
	}
	pos, err := strconv.ParseUint(string(fields[posColumn]), 10, 62)
	if err != nil {
		return r.errorf("POS is %s, which is no position", lines.Excerpt(fields[posColumn]))
	}
	record, filter := &r.record, fields[filterColumn]
	record.Contig, record.Start, record.Ref = fields[chromColumn], int64(pos)-1, fields[refColumn]
	record.Filtered = !isMissing(filter) && !bytes.EqualFold(filter, []byte("PASS"))
	record.Alt, record.info, record.samples = record.Alt[:0], fields[infoColumn], rest
	if len(record.Contig) == 0 {
		return r.errorf("CHROM is empty")
	}
	if !IsSequence(record.Ref) && !record.Filtered {
		return r.errorf("REF is %s, and must be bases", lines.Excerpt(record.Ref))
	}
	if isMissing(fields[altColumn]) {
		return nil
	}
	for allele := range bytes.SplitSeq(fields[altColumn], []byte{','}) {
		allele = bytes.TrimSpace(allele)
		if !IsSequence(allele) && !isSymbolic(allele) {
			return r.errorf("ALT is %s, and must be alleles with commas between them", lines.Excerpt(fields[altColumn]))
		}
		record.Alt = append(record.Alt, allele)
	}
	return nil
}

func isMissing(value []byte) bool { return len(value) == 0 || len(value) == 1 && value[0] == '.' }

// IsSequence reports whether an allele is spelt out in letters, unlike *, <DEL> or a breakend.
func IsSequence(allele []byte) bool {
	for _, letter := range allele {
		if (letter|0x20)-'a' >= 26 {
			return false
		}
	}
	return len(allele) > 0
}

// isSymbolic also takes the - that some databases write for a deletion.
func isSymbolic(allele []byte) bool { return bytes.ContainsAny(allele, "*<[].-") }
