package sam

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// MaxReferenceLength is the length of the longest reference sequence that SAM and BAM hold.
const MaxReferenceLength = math.MaxInt32

// Reference is one sequence that records may lie on.
type Reference struct {
	Name   string
	Length int64
	// MD5 is the checksum of the upper-case letters in hexadecimal, or empty.
	MD5 string
}

// Program describes the program that writes a file. Its texts may hold any bytes.
type Program struct {
	Name, Version, CommandLine string
}

// Header is the header of a SAM or BAM file.
type Header struct {
	// Sorted says that records are in coordinate order. Otherwise they are grouped by read.
	Sorted     bool
	References []Reference
	// Alternates holds the indexes of the references that are alternative haplotypes. They get an AH field.
	Alternates []int
	// Lines holds further lines. An @HD or @SQ line adds its fields to the one that is written
	// anyway, and must not contradict a reference. A line that is given twice is written once.
	Lines []HeaderLine
	// Program, if it has a name, becomes the last @PG line.
	Program Program
}

// MarshalText returns the header's lines: @HD, @SQ, @RG, @PG and @CO, in that order.
func (h *Header) MarshalText() ([]byte, error) {
	byKind, err := h.linesByKind()
	if err != nil {
		return nil, err
	}
	text := []byte("@HD\tVN:1.6\tSO:unsorted\tGO:query")
	if h.Sorted {
		text = []byte("@HD\tVN:1.6\tSO:coordinate")
	}
	// The version and the order are facts about this file, whatever the given line says.
	text = append(appendOtherFields(text, byKind["HD"], "VN", "SO", "GO", "SS"), '\n')
	if text, err = h.appendReferences(text, byKind["SQ"]); err != nil {
		return nil, err
	}
	if h.Program.Name != "" {
		byKind["PG"] = append(byKind["PG"], h.Program.line(byKind["PG"]))
	}
	for _, line := range slices.Concat(byKind["RG"], byKind["PG"], byKind["CO"]) {
		text = append(append(text, line.text...), '\n')
	}
	return text, nil
}

func (h *Header) linesByKind() (map[string][]HeaderLine, error) {
	byKind := map[string][]HeaderLine{}
	seen := map[[2]string]HeaderLine{}
	for _, line := range h.Lines {
		kind := line.Kind()
		if key, ok := keyTags[kind]; ok {
			id := [2]string{kind, line.Get(key)}
			if earlier, ok := seen[id]; ok && earlier != line {
				return nil, fmt.Errorf("two different @%s lines have %s:%s; give each its own %[2]s", kind, key, id[1])
			} else if ok {
				continue
			}
			seen[id] = line
		}
		byKind[kind] = append(byKind[kind], line)
	}
	return byKind, nil
}

func (h *Header) appendReferences(text []byte, given []HeaderLine) ([]byte, error) {
	extras := map[string][]HeaderLine{}
	for _, line := range given {
		extras[line.Get("SN")] = []HeaderLine{line}
	}
	isAlternate := map[int]bool{}
	for _, number := range h.Alternates {
		isAlternate[number] = true
	}
	names := make(map[string]bool, len(h.References))
	for number, ref := range h.References {
		if err := ref.check(); err != nil {
			return nil, err
		}
		if names[ref.Name] {
			return nil, fmt.Errorf("two contigs are named %q; rename one", ref.Name)
		}
		names[ref.Name] = true
		length, md5 := strconv.FormatInt(ref.Length, 10), ref.MD5
		for _, line := range extras[ref.Name] {
			md5 = cmp.Or(md5, line.Get("M5"))
			if cmp.Or(line.Get("LN"), length) != length || !strings.EqualFold(cmp.Or(line.Get("M5"), md5), md5) {
				return nil, fmt.Errorf("header line %q describes another sequence than the reference's, which has LN:%s M5:%s", line, length, md5)
			}
		}
		text = append(text, "@SQ\tSN:"+ref.Name+"\tLN:"+length...)
		if md5 != "" {
			text = append(text, "\tM5:"+escapeHeaderText(md5)...)
		}
		if isAlternate[number] {
			// A given line may know the locus, and its field then comes first.
			extras[ref.Name] = append(extras[ref.Name], HeaderLine{"@SQ\tAH:*"})
		}
		text = append(appendOtherFields(text, extras[ref.Name], "SN", "LN", "M5"), '\n')
	}
	for _, line := range given {
		if !names[line.Get("SN")] {
			return nil, fmt.Errorf("header line %q names a contig that is not in the reference", line)
		}
	}
	return text, nil
}

func (r Reference) check() error {
	// The specification bars brackets, quotes and commas too, but such names are common and htslib reads them.
	unfit := func(c rune) bool { return c < '!' || c > '~' }
	switch {
	case r.Name == "" || r.Name[0] == '*' || r.Name[0] == '=' || strings.ContainsFunc(r.Name, unfit):
		return fmt.Errorf("SAM cannot hold the contig name %q; rename it in printable ASCII, with no leading * or =, or write PAF", r.Name)
	case r.Length < 1:
		return fmt.Errorf("contig %q is empty, which SAM does not allow", r.Name)
	case r.Length > MaxReferenceLength:
		return fmt.Errorf("contig %q is too long for SAM and BAM: it has %d bases and they hold %d; split it, or write PAF", r.Name, r.Length, MaxReferenceLength)
	}
	return nil
}

// appendOtherFields appends the fields of lines that do not have one of the written tags.
func appendOtherFields(text []byte, lines []HeaderLine, written ...string) []byte {
	for _, line := range lines {
		for _, field := range line.fields() {
			if !slices.Contains(written, field[:2]) {
				written = append(written, field[:2])
				text = append(text, "\t"+field...)
			}
		}
	}
	return text
}

// line returns an @PG line that follows the earlier ones and has an ID of its own.
func (p Program) line(earlier []HeaderLine) HeaderLine {
	name := escapeHeaderText(p.Name)
	id := name
	for n := 1; slices.ContainsFunc(earlier, func(l HeaderLine) bool { return l.Get("ID") == id }); n++ {
		id = name + "." + strconv.Itoa(n)
	}
	text := "@PG\tID:" + id + "\tPN:" + name
	if len(earlier) > 0 {
		text += "\tPP:" + earlier[len(earlier)-1].Get("ID")
	}
	if p.Version != "" {
		text += "\tVN:" + escapeHeaderText(p.Version)
	}
	if p.CommandLine != "" {
		text += "\tCL:" + escapeHeaderText(p.CommandLine)
	}
	return HeaderLine{text}
}
