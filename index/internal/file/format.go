// Package file stores named sections in one checksummed file. docs/index-format.md has the layout.
package file

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

// Version changes only when an older release could no longer read a file correctly.
const Version = 1

// Magic starts every index file. Its odd bytes show up a transfer that took the file for text.
const Magic = "\x89WVI\r\n\x1a\n"

const (
	alignment   = 64
	headerBytes = 64
	entryBytes  = 64
	nameBytes   = 40
	maxSections = 4096
	// chunkBytes is the unit of checksumming, small enough to be summed while still in cache.
	// It is part of the format.
	chunkBytes = 256 << 10
)

var (
	// ErrForeign means that a file is not an index at all.
	ErrForeign = errors.New("not a wavelign index")
	// ErrNewer means that a later release wrote the file.
	ErrNewer = errors.New("written by a newer release of wavelign")
	// ErrDamaged means that a file is cut short or corrupt.
	ErrDamaged = errors.New("the index is damaged")
	// ErrChanged means that a mapped file no longer holds what was checked.
	ErrChanged = errors.New("the index was overwritten while it was in use")
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

type header struct {
	Magic    [len(Magic)]byte
	Version  uint32
	Sections uint32
	Size     int64
	_        [36]byte
	// Checksum covers the bytes before it and the table of contents.
	Checksum uint32
}

type entry struct {
	Name           [nameBytes]byte
	Offset, Length int64
	// Checksum is the CRC of the CRCs of the section's chunks, so threads can share the work.
	Checksum uint32
	_        uint32
}

func (e *entry) name() string { return string(bytes.TrimRight(e.Name[:], "\x00")) }

func padded(length int64) int64 { return (length + alignment - 1) &^ (alignment - 1) }

// tableChecksum sums the header and the table of contents, which front holds.
func tableChecksum(front []byte) uint32 {
	return crc32.Update(crc32.Checksum(front[:headerBytes-4], castagnoli), castagnoli, front[headerBytes:])
}

// chunk is a range of one section.
type chunk struct {
	section    int
	start, end int64
	checksum   uint32
}

func cutChunks(entries []entry) []chunk {
	var chunks []chunk
	for section, e := range entries {
		for start := int64(0); start < e.Length; start += chunkBytes {
			chunks = append(chunks, chunk{section: section, start: start, end: min(start+chunkBytes, e.Length)})
		}
	}
	return chunks
}

func sectionChecksums(chunks []chunk, sections int) []uint32 {
	sums := make([]uint32, sections)
	var word [4]byte
	for _, c := range chunks {
		binary.LittleEndian.PutUint32(word[:], c.checksum)
		sums[c.section] = crc32.Update(sums[c.section], castagnoli, word[:])
	}
	return sums
}

// Damaged returns an error that wraps ErrDamaged.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("%w (%w)", ErrDamaged, fmt.Errorf(format, args...))
}
