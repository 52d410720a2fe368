package index

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"

	"github.com/wavelign/wavelign/index/internal/file"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// ErrNotIndex is wrapped by the error that Open returns for a file of some other kind.
var ErrNotIndex = file.ErrForeign

// Open reads an index file and checks its format version and checksums.
// The index holds memory outside the Go heap until it is closed.
func Open(path string, options OpenOptions) (*Index, error) {
	ix := &Index{path: path}
	if err := ix.open(options); err != nil {
		ix.arena.Free()
		return nil, explain(path, err)
	}
	return ix, nil
}

func (ix *Index) open(options OpenOptions) error {
	// Opening a named pipe would wait for a writer, and reading one would use up its data.
	if info, err := os.Stat(ix.path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%w, which must be a regular file", ErrNotIndex)
	}
	source, err := os.Open(ix.path)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	info, err := source.Stat()
	if err != nil {
		return err
	}
	var contents file.Contents
	if options.Mmap {
		contents, err = file.Map(&ix.arena, source, info.Size(), threadsOrAll(options.Threads))
	} else {
		room := int64(math.MaxInt64)
		if options.RefuseIfTooLarge {
			room = mem.Available()
		}
		contents, err = ix.read(source, info.Size(), room, threadsOrAll(options.Threads))
	}
	if err != nil {
		return err
	}
	ix.checksum = contents.Checksum
	ix.parts = []part{{"framing", info.Size()}}
	for _, section := range contents.Sections {
		ix.parts = append(ix.parts, part{section.Name, int64(len(section.Data))})
		ix.parts[0].bytes -= int64(len(section.Data))
	}
	if err = ix.load(contents.Sections); err != nil && !errors.Is(err, errUnknownKind) {
		return file.Damaged("%w", err)
	}
	return err
}

// read loads a file unless it needs more than room bytes.
func (ix *Index) read(source *os.File, size, room int64, threads int) (contents file.Contents, err error) {
	if size > room {
		err = fmt.Errorf("the index needs %d MiB of memory, and only %d MiB are free", mebibytes(size), room>>20)
	} else if contents, err = file.Read(&ix.arena, source, size, threads); ix.arena.Err() == nil {
		return contents, err
	}
	sizes, fault := file.SectionSizes(source, size)
	if fault != nil {
		return contents, fault
	}
	return contents, fmt.Errorf("%w; %s", err, smallerLayout(sizes))
}

// explain adds the file's name and what to do.
func explain(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	advice := ""
	switch {
	case errors.Is(err, ErrNotIndex):
		advice = "; build one with wavelign index"
	case errors.Is(err, file.ErrDamaged):
		advice = "; copy it again, or rebuild it with wavelign index"
	case errors.Is(err, file.ErrNewer) || errors.Is(err, errUnknownKind):
		advice = "; upgrade wavelign, or rebuild the index with this release"
	}
	return fmt.Errorf("%s: %w%s", path, err, advice)
}
