package sorter

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/klauspost/compress/s2"
)

const (
	// runBlockSize, in bytes, trades system calls and compression against the memory of a reader.
	runBlockSize = 64 << 10
	// runMemory is what one reader, or one thread of a writer, holds.
	runMemory = 3 * runBlockSize
	// itemHeaderSize covers an item's key and size.
	itemHeaderSize = 12
)

// run is a compressed, checksummed file of sorted items. It loses its name as soon as it is
// made, so the system frees it however the process ends.
type run struct {
	file  *os.File
	items int64
	// tier counts the merges that the items have been through.
	tier int
}

func createRun(dir string) (*run, error) {
	if dir == "" {
		dir = os.TempDir()
	}
	file, err := os.CreateTemp(dir, ".wavelign-sort-*")
	if err != nil {
		return nil, diskError(dir, err)
	}
	r := &run{file: file}
	if err := os.Remove(file.Name()); err != nil {
		r.close()
		return nil, r.failure(err)
	}
	return r, nil
}

func diskError(dir string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("temporary file for sorting in %s: %w; choose another place with --tmp-dir", dir, err)
}

func (r *run) failure(err error) error { return diskError(filepath.Dir(r.file.Name()), err) }

// close cannot lose anything: the items have been read or are no longer wanted.
func (r *run) close() { _ = r.file.Close() }

// fill writes the items that produce emits.
func (r *run) fill(threads int, produce func(Emit) error) error {
	w := s2.NewWriter(r.file, s2.WriterBlockSize(runBlockSize), s2.WriterConcurrency(threads))
	var framed []byte
	err := produce(func(key uint64, item []byte) error {
		r.items++
		framed = binary.LittleEndian.AppendUint64(framed[:0], key)
		framed = append(binary.LittleEndian.AppendUint32(framed, uint32(len(item))), item...)
		if _, err := w.Write(framed); err != nil {
			return r.failure(err)
		}
		return nil
	})
	if closeErr := w.Close(); err == nil && closeErr != nil {
		return r.failure(closeErr)
	}
	return err
}

type runReader struct {
	run    *run
	stream *s2.Reader
	left   int64
	header [itemHeaderSize]byte
	item   []byte
}

func (r *run) reader() *runReader {
	stream := s2.NewReader(io.NewSectionReader(r.file, 0, math.MaxInt64), s2.ReaderMaxBlockSize(runBlockSize))
	return &runReader{run: r, stream: stream, left: r.items}
}

func (r *runReader) next() (uint64, []byte, error) {
	if r.left == 0 {
		return 0, nil, io.EOF
	}
	r.left--
	_, err := io.ReadFull(r.stream, r.header[:])
	if err == nil {
		size := int(binary.LittleEndian.Uint32(r.header[8:]))
		r.item = slices.Grow(r.item[:0], size)[:size]
		_, err = io.ReadFull(r.stream, r.item)
	}
	if err != nil {
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		return 0, nil, r.run.failure(err)
	}
	return binary.LittleEndian.Uint64(r.header[:]), r.item, nil
}
