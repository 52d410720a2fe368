package file

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// chunksPerTask makes a task as long as a few huge pages, so threads seldom fault on the same one.
const chunksPerTask = 32

// Contents is a file in memory.
type Contents struct {
	Sections []fm.Section
	// Checksum stands for the whole file; it is the one that Write returned.
	Checksum uint32
}

// Extent is the size of a section.
type Extent struct {
	Name   string
	Length int64
}

// Table is a table of contents whose sections are known to tile the file.
type Table struct {
	entries  []entry
	checksum uint32
	// size is the bytes of the file up to the end of the entries.
	size int64
}

// Extents lists the sections.
func (t Table) Extents() (extents []Extent) {
	for _, e := range t.entries {
		extents = append(extents, Extent{e.name(), e.Length})
	}
	return extents
}

// Size returns the bytes that Read takes.
func (t Table) Size() int64 { return t.size }

// Without returns the table less the sections at the end of the file whose names start with prefix.
func (t Table) Without(prefix string) Table {
	for n := len(t.entries) - 1; n >= 0 && strings.HasPrefix(t.entries[n].name(), prefix); n-- {
		t.entries, t.size = t.entries[:n], t.entries[n].Offset
	}
	return t
}

// Read loads the table's sections into arena, checking every byte of them. Later changes to the
// file do not show in them.
func (t Table) Read(arena *mem.Arena, source io.ReaderAt, threads int) (Contents, error) {
	image := mem.Take[byte](arena, t.size)
	if err := arena.Err(); err != nil {
		return Contents{}, err
	}
	return t.check(image, threads, func(start, end int64) error {
		return readAt(source, image[start:end], start)
	})
}

// Map is Read that shares the file's pages with other processes.
func (t Table) Map(arena *mem.Arena, source *os.File, threads int) (contents Contents, err error) {
	image, err := arena.Share(source.Fd(), t.size)
	if err != nil {
		return Contents{}, err
	}
	err = catchCut(func() error {
		contents, err = t.check(image, threads, func(_, _ int64) error { return nil })
		return err
	})
	return contents, err
}

func readAt(source io.ReaderAt, dst []byte, offset int64) error {
	n, err := source.ReadAt(dst, offset)
	switch {
	case n == len(dst):
		return nil
	case errors.Is(err, io.EOF):
		return Damaged("it is cut short")
	}
	return err
}

func readHeader(source io.ReaderAt, size int64) (head header, err error) {
	raw := make([]byte, min(size, headerBytes))
	if err := readAt(source, raw, 0); err != nil {
		return head, err
	}
	switch {
	case size == 0:
		return head, Damaged("the file is empty")
	case !bytes.HasPrefix([]byte(Magic), raw[:min(len(raw), len(Magic))]):
		return head, ErrForeign
	}
	if _, err := binary.Decode(raw, binary.LittleEndian, &head); err != nil {
		return head, Damaged("it is cut short within its header")
	}
	switch {
	case head.Version > Version:
		return head, fmt.Errorf("%w (format version %d; this one reads version %d)", ErrNewer, head.Version, Version)
	case head.Version == 0 || head.Sections > maxSections:
		return head, Damaged("its header is corrupt")
	}
	return head, nil
}

// ReadTable reads and checks the table of contents of a file of the given size.
func ReadTable(source io.ReaderAt, size int64) (Table, error) {
	head, err := readHeader(source, size)
	if err != nil {
		return Table{}, err
	}
	front := make([]byte, headerBytes+entryBytes*head.Sections)
	if err := readAt(source, front, 0); err != nil {
		return Table{}, err
	}
	switch {
	case tableChecksum(front) != head.Checksum:
		return Table{}, Damaged("its table of contents fails its checksum")
	case size < head.Size:
		return Table{}, Damaged("it is cut short: %d of %d bytes", size, head.Size)
	case size > head.Size:
		return Table{}, Damaged("it has %d bytes too many", size-head.Size)
	}
	t := Table{size: size, entries: make([]entry, head.Sections), checksum: head.Checksum}
	if _, err := binary.Decode(front[headerBytes:], binary.LittleEndian, t.entries); err != nil {
		return Table{}, err
	}
	offset := int64(len(front))
	for _, e := range t.entries {
		if e.Offset != offset || e.Length < 0 || e.Length > size-offset {
			return Table{}, Damaged("section %q is out of place", e.name())
		}
		offset += padded(e.Length)
	}
	if offset != size {
		return Table{}, Damaged("its sections do not fill it")
	}
	return t, nil
}

// check has load bring each chunk into image, and sums it at once.
func (t Table) check(image []byte, threads int, load func(start, end int64) error) (Contents, error) {
	chunks := cutChunks(t.entries)
	failures := make([]error, (len(chunks)+chunksPerTask-1)/chunksPerTask)
	parallel.For(threads, len(failures), func(_, task int) {
		failures[task] = catchCut(func() error {
			for i := task * chunksPerTask; i < min((task+1)*chunksPerTask, len(chunks)); i++ {
				c := &chunks[i]
				offset := t.entries[c.section].Offset
				if err := load(offset+c.start, offset+padded(c.end)); err != nil {
					return err
				}
				c.checksum = crc32.Checksum(image[offset+c.start:offset+c.end], castagnoli)
			}
			return nil
		})
	})
	if err := cmp.Or(failures...); err != nil {
		return Contents{}, err
	}
	contents := Contents{Checksum: t.checksum}
	for i, checksum := range sectionChecksums(chunks, len(t.entries)) {
		e := &t.entries[i]
		end := e.Offset + e.Length
		if checksum != e.Checksum || slices.ContainsFunc(image[end:padded(end)], func(b byte) bool { return b != 0 }) {
			return Contents{}, Damaged("section %q fails its checksum", e.name())
		}
		contents.Sections = append(contents.Sections, fm.Section{Name: e.name(), Data: image[e.Offset:end:end]})
	}
	return contents, nil
}
