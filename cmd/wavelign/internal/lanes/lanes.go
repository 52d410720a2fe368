package lanes

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/reads"
	"github.com/wavelign/wavelign/formats/input"
	"github.com/wavelign/wavelign/formats/sam"
)

// groupTags orders the fields of an @RG line.
var groupTags = []string{"ID", "SM", "LB", "PL", "PU", "PM", "CN", "BC", "DS"}

var readsExtension = regexp.MustCompile(`(?i)\.(fastq|fq|fasta|fa|u?bam)(\.(gz|bgz|zst|bz2|xz))?$`)

// Read returns the lanes in the table at path. Files are found from the table's folder.
func Read(path string, warnf func(format string, args ...any)) ([]reads.Lane, error) {
	in, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	data, err := io.ReadAll(io.LimitReader(in, maxTableBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxTableBytes {
		return nil, fmt.Errorf("%s: a table of lanes is at most %d bytes; name the table, not a file of reads", in.Name(), maxTableBytes)
	}
	t := table{name: in.Name(), warnf: warnf}
	if in.Size() >= 0 && !strings.HasPrefix(path, "/dev/") {
		t.folder, _ = filepath.Split(path)
	}
	lanes, err := t.lanes(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name(), err)
	}
	return lanes, nil
}

// Stem returns a file's name without its folder and extensions.
func Stem(path string) string {
	name := filepath.Base(path)
	if stem := readsExtension.ReplaceAllString(name, ""); stem != name {
		return cmp.Or(stem, name)
	}
	return cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)
}

type table struct {
	name, folder string
	warnf        func(format string, args ...any)
	columns      []string
	// lineOf gives the line on which each read group's ID was used.
	lineOf map[string]int
}

func (t *table) lanes(data []byte) ([]reads.Lane, error) {
	heading, rows, err := parse(data)
	if err != nil {
		return nil, err
	}
	for _, cell := range heading.cells {
		column := columnOf(cell)
		if column != "" && slices.Contains(t.columns, column) {
			return nil, fmt.Errorf("line %d: the column %q means the same as an earlier one; remove one of them", heading.line, cell)
		}
		if column == "" && cell != "" {
			t.warnf("%s: the column %q is not used", t.name, cell)
		}
		t.columns = append(t.columns, column)
	}
	if len(rows) == 0 {
		return nil, errors.New("the table lists no lanes; add a line for each under the heading")
	}
	t.lineOf = map[string]int{}
	lanes := make([]reads.Lane, len(rows))
	for i, row := range rows {
		if lanes[i], err = t.lane(row); err != nil {
			return nil, fmt.Errorf("line %d: %w", row.line, err)
		}
		lanes[i].Listed = len(rows) > 1
	}
	sample := lanes[0].Group.Get("SM")
	if other := slices.IndexFunc(lanes, func(lane reads.Lane) bool { return lane.Group.Get("SM") != sample }); other > 0 {
		t.warnf("%s: the lanes are of several samples, such as %q and %q, and all go to one output", t.name, sample, lanes[other].Group.Get("SM"))
	}
	return lanes, nil
}

func (t *table) values(r row) (map[string]string, error) {
	values := map[string]string{}
	for i, cell := range r.cells {
		switch {
		case cell == "":
		case i >= len(t.columns):
			return nil, fmt.Errorf("%q is beyond the last column; put quotes around a cell that holds the separator", cell)
		case t.columns[i] == "" && readsExtension.MatchString(cell):
			return nil, fmt.Errorf("%s would be left out, as its column is not known; head it reads or mates, or remove it", cell)
		case strings.Contains(cell, "\t"):
			return nil, fmt.Errorf("%q holds a tab; remove it", cell)
		default:
			values[t.columns[i]] = cell
		}
	}
	return values, nil
}

func (t *table) lane(r row) (lane reads.Lane, err error) {
	values, err := t.values(r)
	if err != nil {
		return lane, err
	}
	if values[readsColumn] == "" {
		return lane, errors.New("the lane has no file of reads; fill it in or remove the line")
	}
	if lane.Reads, err = t.locate(values[readsColumn]); err != nil {
		return lane, err
	}
	if lane.Mates, err = t.locate(values[matesColumn]); err != nil {
		return lane, err
	}
	lane.PreferOwnGroups = !slices.ContainsFunc(groupTags, func(tag string) bool { return values[tag] != "" })
	values["SM"] = cmp.Or(values["SM"], Stem(t.name))
	if values["ID"] == "" {
		values["ID"] = t.makeID(values)
	}
	if earlier, used := t.lineOf[values["ID"]]; used {
		return lane, fmt.Errorf("the read group %q is also on line %d; give each lane an id of its own", values["ID"], earlier)
	}
	t.lineOf[values["ID"]] = r.line
	text := "@RG"
	for _, tag := range groupTags {
		if values[tag] != "" {
			text += "\t" + tag + ":" + values[tag]
		}
	}
	lane.Group, err = sam.ParseHeaderLine(text)
	return lane, err
}

// makeID names a read group after its sample and lane, or else its file, in ASCII and uniquely.
func (t *table) makeID(values map[string]string) string {
	stem := Stem(values[readsColumn])
	if values[laneColumn] != "" {
		stem = values["SM"] + "." + values[laneColumn]
	}
	stem = strings.Map(func(c rune) rune {
		if c < ' ' || c > '~' {
			return '_'
		}
		return c
	}, stem)
	id := stem
	for n := 2; t.lineOf[id] > 0; n++ {
		id = fmt.Sprint(stem, ".", n)
	}
	return id
}

func (t *table) locate(path string) (string, error) {
	if path == "" || path == "-" {
		return path, nil
	}
	if !filepath.IsAbs(path) {
		path = t.folder + path
	}
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return "", fmt.Errorf("there is no file %s; write its path in full or from the table's folder", path)
	}
	return path, nil
}
