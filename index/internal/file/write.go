package file

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// Write writes the sections as one file, and returns a checksum that stands for all of it.
func Write(w io.Writer, sections []fm.Section, threads int) (checksum uint32, err error) {
	front, err := encodeFront(sections, threads)
	if err != nil {
		return 0, err
	}
	if _, err := w.Write(front); err != nil {
		return 0, err
	}
	var zeros [alignment]byte
	for _, section := range sections {
		for _, data := range [][]byte{section.Data, zeros[:-len(section.Data)&(alignment-1)]} {
			if _, err := w.Write(data); err != nil {
				return 0, err
			}
		}
	}
	return tableChecksum(front), nil
}

// encodeFront returns the header and the table of contents.
func encodeFront(sections []fm.Section, threads int) ([]byte, error) {
	entries := make([]entry, len(sections))
	offset := int64(headerBytes + entryBytes*len(sections))
	for i, section := range sections {
		entries[i] = entry{Offset: offset, Length: int64(len(section.Data))}
		if copy(entries[i].Name[:], section.Name) < len(section.Name) {
			return nil, fmt.Errorf("the section name %q is over %d bytes", section.Name, nameBytes)
		}
		offset += padded(entries[i].Length)
	}
	chunks := cutChunks(entries)
	parallel.For(threads, len(chunks), func(_, i int) {
		c := &chunks[i]
		c.checksum = crc32.Checksum(sections[c.section].Data[c.start:c.end], castagnoli)
	})
	for i, checksum := range sectionChecksums(chunks, len(entries)) {
		entries[i].Checksum = checksum
	}
	head := header{Magic: [len(Magic)]byte([]byte(Magic)), Version: Version, Sections: uint32(len(entries)), Size: offset}
	front, err := binary.Append(nil, binary.LittleEndian, head)
	if err == nil {
		front, err = binary.Append(front, binary.LittleEndian, entries)
	}
	if err != nil {
		return nil, err
	}
	binary.LittleEndian.PutUint32(front[headerBytes-4:], tableChecksum(front))
	return front, nil
}
