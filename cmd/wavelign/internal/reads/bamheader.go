package reads

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/input"
	"github.com/wavelign/wavelign/formats/sam"
)

const bamMagic = "BAM\x01"

// bamHeader is what a BAM file's header passes on to the output's.
type bamHeader struct {
	lines []string
	// groups numbers the read groups' IDs from 1 on, unless the lane's own replaces them. groupIDs
	// lists the IDs that they have in the output.
	groups   map[string]uint32
	groupIDs []string
	// isSorted says that the records are in the order of their coordinates.
	isSorted bool
	// programs holds the IDs of the @PG lines that are kept.
	programs      map[string]bool
	hasReferences bool
	// fault says why the first line that could not be kept was left out.
	fault error
}

func (h *bamHeader) hasGroups() bool { return h != nil && len(h.groups) > 0 }

func (h *bamHeader) addGroup(id string) {
	if h.groups[id] == 0 {
		h.groupIDs = append(h.groupIDs, id)
		h.groups[id] = uint32(len(h.groupIDs))
	}
}

// groupID returns "" for the number 0.
func (h *bamHeader) groupID(number uint32) string {
	if number == 0 {
		return ""
	}
	return h.groupIDs[number-1]
}

// renameClashes gives a new ID to each read group whose own stands for another line in earlier, and returns the first such.
func (h *bamHeader) renameClashes(earlier map[string]string) (oldID, newID string) {
	for i, line := range h.lines {
		if !strings.HasPrefix(line, "@RG") {
			continue
		}
		own := fieldOf(line, "ID")
		id := own
		isTaken := func() bool { return earlier[id] != "" && earlier[id] != h.lines[i] || id != own && h.groups[id] != 0 }
		for n := 2; isTaken(); n++ {
			id = fmt.Sprint(own, ".", n)
			h.lines[i] = strings.Replace(line, "\tID:"+own, "\tID:"+id, 1)
		}
		h.groupIDs[h.groups[own]-1] = id
		if id != own && oldID == "" {
			oldID, newID = own, id
		}
	}
	return oldID, newID
}

// IsBAM reports whether path is a BAM file that can be read more than once.
func IsBAM(path string) bool {
	if isStream(path) {
		return false
	}
	in, err := input.Open(path)
	if err != nil {
		return false
	}
	defer in.Close()
	return isBAM(in)
}

func isBAM(in *input.File) bool { return string(in.Peek(len(bamMagic))) == bamMagic }

// peekBAMHeader returns nil if the lane's file is not BAM.
func peekBAMHeader(lane Lane) (*bamHeader, error) {
	in, err := input.Open(lane.Reads)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	if !isBAM(in) {
		return nil, nil
	}
	reader, err := newBAMReader(in, in.Name(), lane)
	if err != nil {
		return nil, err
	}
	return reader.header, nil
}

// newBAMReader reads the header, and nothing beyond it.
func newBAMReader(in io.Reader, name string, lane Lane) (*bamReader, error) {
	records, err := bam.NewReader(in, name)
	if err != nil {
		return nil, err
	}
	// What becomes of a malformed line depends on its kind, so the text is gone through below.
	parsed, _ := records.Header()
	r := &bamReader{in: records, name: name, header: &bamHeader{
		groups: map[string]uint32{}, programs: map[string]bool{}, isSorted: parsed.Sorted, hasReferences: len(parsed.References) > 0,
	}}
	hasGroup, predecessors := lane.Group.Kind() != "", map[string]string{}
	for text := range strings.FieldsFuncSeq(records.HeaderText(), func(c rune) bool { return c == '\n' || c == '\r' || c == 0 }) {
		isGroup := strings.HasPrefix(text, "@RG")
		if isGroup && hasGroup && !lane.PreferOwnGroups || strings.HasPrefix(text, "@HD") || strings.HasPrefix(text, "@SQ") {
			continue
		}
		line, err := sam.ParseHeaderLine(text)
		switch {
		case err != nil && isGroup:
			return nil, fmt.Errorf("%s: %w; mend it with samtools reheader, or give a read group with -R", name, err)
		case isGroup:
			r.header.addGroup(line.Get("ID"))
		case strings.HasPrefix(text, "@PG") && lane.Listed:
			// The programs of several files would need their IDs rewritten, in every record too.
			continue
		case err != nil:
			r.header.fault = cmp.Or(r.header.fault, err)
			if strings.HasPrefix(text, "@PG") {
				predecessors[fieldOf(text, "ID")] = fieldOf(text, "PP")
			}
			continue
		case line.Kind() == "PG" && r.header.programs[line.Get("ID")]:
			r.header.fault = cmp.Or(r.header.fault, fmt.Errorf("two @PG lines have ID:%s", line.Get("ID")))
			continue
		case line.Kind() == "PG":
			r.header.programs[line.Get("ID")] = true
		}
		r.header.lines = append(r.header.lines, text)
	}
	r.header.relinkPrograms(predecessors)
	r.dropGroupTags = hasGroup && !r.header.hasGroups()
	return r, nil
}

// fieldOf returns the value of a field of a line that may be malformed.
func fieldOf(line, tag string) string {
	_, rest, _ := strings.Cut(line, "\t"+tag+":")
	value, _, _ := strings.Cut(rest, "\t")
	return value
}

// relinkPrograms makes each PP field skip the programs that were left out, whose own PP fields are given.
func (h *bamHeader) relinkPrograms(predecessors map[string]string) {
	const maxSkipped = 100 // ends a circle
	for i, line := range h.lines {
		old := fieldOf(line, "PP")
		if !strings.HasPrefix(line, "@PG") || old == "" {
			continue
		}
		id, field := old, ""
		for n := 0; n < maxSkipped && id != "" && !h.programs[id]; n++ {
			id = predecessors[id]
		}
		if h.programs[id] && id != fieldOf(line, "ID") {
			field = "\tPP:" + id
		}
		h.lines[i] = strings.Replace(line, "\tPP:"+old, field, 1)
	}
}
