// Package lanes reads the table that lists the files and read groups of a run.
package lanes

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxTableBytes holds many thousands of lanes, and stops a file of reads given by mistake.
const maxTableBytes = 4 << 20

// The columns that are not fields of the read group. Those that are go by their two-letter tags.
const (
	readsColumn = "reads"
	matesColumn = "mates"
	laneColumn  = "lane"
)

// headings gives the names that a column may have, as plainHeading leaves them.
var headings = map[string]string{
	readsColumn: "reads reads1 read1 r1 fastq fastq1 fq1 bam",
	matesColumn: "mates mate reads2 read2 r2 fastq2 fq2",
	laneColumn:  "lane",
	"ID":        "id rg rgid readgroup readgroupid",
	"SM":        "sm sample sampleid samplename",
	"LB":        "lb library libraryid",
	"PL":        "pl platform",
	"PU":        "pu unit platformunit",
	"PM":        "pm model",
	"CN":        "cn center centre",
	"BC":        "bc barcode",
	"DS":        "ds description",
}

func plainHeading(cell string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, cell)
}

// columnOf returns "" for a heading that is not known.
func columnOf(heading string) string {
	for column, names := range headings {
		if slices.Contains(strings.Fields(names), plainHeading(heading)) {
			return column
		}
	}
	return ""
}

type row struct {
	line  int
	cells []string
}

// parse returns the heading row and the rows under it that are neither empty nor comments.
func parse(data []byte) (heading row, rows []row, err error) {
	text, err := decode(data)
	if err != nil {
		return row{}, nil, err
	}
	// The heading is the first line that names the reads column; a title may stand above it.
	lines := strings.SplitAfter(text, "\n")
	for skipped, line := range lines {
		for _, separator := range "\t,;" {
			if first, _ := split(line, separator, 0); len(first) == 0 || !isHeading(first[0].cells) {
				continue
			}
			if rows, err = split(strings.Join(lines[skipped:], ""), separator, skipped); err != nil {
				return row{}, nil, err
			}
			return rows[0], slices.DeleteFunc(rows[1:], isFiller), nil
		}
	}
	return row{}, nil, errors.New("no column is headed reads; start the table with a line such as reads,mates,id,sample, divided by commas, tabs or semicolons")
}

func isHeading(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return columnOf(cell) == readsColumn })
}

// isFiller takes a # for a comment only if a space follows or the row has one cell, since a sample may be called #1.
func isFiller(r row) bool {
	rest := strings.Join(r.cells[1:], "")
	return rest == "" && (r.cells[0] == "" || r.cells[0][0] == '#') || strings.HasPrefix(r.cells[0], "# ")
}

func decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", errors.New("this is a spreadsheet's own format; save the table as CSV")
	}
	if bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff")) {
		data, _, _ = transform.Bytes(utf.BOMOverride(transform.Nop), data)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(string(data))
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
			return "", fmt.Errorf("line %d: the text is not UTF-8; save the table as CSV in UTF-8", i+1)
		}
	}
	return text, nil
}

func split(text string, separator rune, linesBefore int) ([]row, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	reader.LazyQuotes = true
	var rows []row
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		for i, cell := range cells {
			// A quote that is never closed would swallow the lanes below it.
			cells[i] = strings.TrimSpace(cell)
			if strings.Contains(cells[i], "\n") {
				return nil, fmt.Errorf("line %d: a cell runs over several lines; close its quotes or remove the line break", linesBefore+line)
			}
		}
		rows = append(rows, row{linesBefore + line, cells})
	}
}
