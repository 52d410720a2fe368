package sorter

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"sort"

	"github.com/klauspost/compress/s2"
)

// A run is sorted items on disk, in segments that one thread each has written. A segment is
// compressed blocks of whole items, then a directory that gives for each block its first and last
// position, where it ends, and its checksum.
const (
	// blockBytes trades compression and the directory's size for unpacking little beyond a stretch.
	blockBytes = 16 << 10

	positionBytes = 16
	// itemHeaderBytes covers an item's position and size.
	itemHeaderBytes = positionBytes + 4
	// A line of the directory has these fields.
	atFirst, atLast, atEnd, atChecksum, lineBytes = 0, 16, 32, 40, 44
)

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errChanged = errors.New("it does not hold what was written")
)

type run struct {
	segments []segment
	// firstSample is where the samples of its items start among the Sorter's.
	firstSample int
}

type segment struct {
	last              position
	file              *temporary
	offset, directory int64
	blocks            int32
	// checksum is that of the directory.
	checksum uint32
}

func appendPosition(dst []byte, p position) []byte {
	return le.AppendUint64(le.AppendUint64(dst, p.key), p.serial)
}

func positionAt(data []byte) position { return position{le.Uint64(data), le.Uint64(data[8:])} }

func cutItem(items []byte) (item gathered, rest []byte) {
	end := itemHeaderBytes + int(le.Uint32(items[positionBytes:]))
	return gathered{positionAt(items), items[itemHeaderBytes:end:end]}, items[end:]
}

type segmentWriter struct {
	block, stored, directory []byte
	last                     position
}

// add is an Emit.
func (w *segmentWriter) add(key, serial uint64, item []byte) error {
	if len(w.block)+len(item) > blockBytes {
		w.endBlock()
	}
	w.last = position{key, serial}
	w.block = append(le.AppendUint32(appendPosition(w.block, w.last), uint32(len(item))), item...)
	return nil
}

func (w *segmentWriter) endBlock() {
	if len(w.block) == 0 {
		return
	}
	w.stored = slices.Grow(w.stored, s2.MaxEncodedLen(len(w.block)))
	packed := s2.Encode(w.stored[len(w.stored):cap(w.stored)], w.block)
	w.stored = w.stored[:len(w.stored)+len(packed)]
	w.directory = appendPosition(append(w.directory, w.block[:positionBytes]...), w.last)
	w.directory = le.AppendUint32(le.AppendUint64(w.directory, uint64(len(w.stored))), crc32.Checksum(packed, castagnoli))
	w.block = w.block[:0]
}

// writeTo writes what has been added as a segment, and starts a new one.
func (w *segmentWriter) writeTo(t *tier) (s segment, err error) {
	w.endBlock()
	s = segment{last: w.last, blocks: int32(len(w.directory) / lineBytes), checksum: crc32.Checksum(w.directory, castagnoli)}
	w.stored = append(w.stored, w.directory...)
	s.file, s.offset, err = t.write(w.stored)
	s.directory = s.offset + int64(len(w.stored)-len(w.directory))
	w.stored, w.directory = w.stored[:0], w.directory[:0]
	return s, err
}

type segmentReader struct {
	directory, stored, block []byte
	// kept holds items as blocks do.
	kept []byte
}

// keep adds a run's items from one position up to another.
func (r *segmentReader) keep(run *run, from, to position) error {
	first := sort.Search(len(run.segments), func(i int) bool { return !run.segments[i].last.before(from) })
	for _, s := range run.segments[first:] {
		if err := r.keepOfSegment(&s, from, to); err != nil {
			return s.file.failure(err)
		}
		if !s.last.before(to) {
			break
		}
	}
	return nil
}

func (r *segmentReader) keepOfSegment(s *segment, from, to position) error {
	if err := s.read(&r.directory, s.directory, int64(s.blocks)*lineBytes); err != nil {
		return err
	}
	if crc32.Checksum(r.directory, castagnoli) != s.checksum {
		return errChanged
	}
	line := func(block int) []byte { return r.directory[block*lineBytes:] }
	startOf := func(block int) int64 {
		if block == 0 {
			return 0
		}
		return int64(le.Uint64(line(block - 1)[atEnd:]))
	}
	first := sort.Search(int(s.blocks), func(i int) bool { return !positionAt(line(i)[atLast:]).before(from) })
	end := sort.Search(int(s.blocks), func(i int) bool { return !positionAt(line(i)[atFirst:]).before(to) })
	if first >= end {
		return nil
	}
	err := s.read(&r.stored, s.offset+startOf(first), startOf(end)-startOf(first))
	for i := first; err == nil && i < end; i++ {
		packed := r.stored[startOf(i)-startOf(first) : startOf(i+1)-startOf(first)]
		if crc32.Checksum(packed, castagnoli) != le.Uint32(line(i)[atChecksum:]) {
			return errChanged
		}
		if r.block, err = s2.Decode(r.block[:cap(r.block)], packed); err == nil {
			r.kept = append(r.kept, itemsBetween(r.block, from, to)...)
		}
	}
	return err
}

func (s *segment) read(into *[]byte, offset, size int64) error {
	*into = slices.Grow((*into)[:0], int(size))[:size]
	_, err := s.file.file.ReadAt(*into, offset)
	if errors.Is(err, io.EOF) {
		return errChanged
	}
	return err
}

func itemsBetween(items []byte, from, to position) []byte {
	for len(items) > 0 && positionAt(items).before(from) {
		_, items = cutItem(items)
	}
	rest := items
	for len(rest) > 0 && positionAt(rest).before(to) {
		_, rest = cutItem(rest)
	}
	return items[:len(items)-len(rest)]
}
