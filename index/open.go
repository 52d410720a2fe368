package index

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strings"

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
		_ = ix.Close()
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
	table, err := file.ReadTable(source, info.Size())
	if err != nil {
		return err
	}
	ix.parts = []part{{"framing", info.Size()}}
	for _, section := range table.Extents() {
		ix.parts = append(ix.parts, part{section.Name, section.Length})
		ix.parts[0].bytes -= section.Length
		ix.bisulfite = ix.bisulfite || strings.HasPrefix(section.Name, convertedPrefix)
	}
	if options.SkipBisulfite {
		table = table.Without(convertedPrefix)
	}
	var contents file.Contents
	if options.Mmap {
		contents, err = ix.share(source, table, threadsOrAll(options.Threads))
	} else {
		room := int64(math.MaxInt64)
		if options.RefuseIfTooLarge {
			room = mem.Available()
		}
		contents, err = ix.read(source, table, room, threadsOrAll(options.Threads))
	}
	if err != nil {
		return err
	}
	ix.checksum = contents.Checksum
	if err = ix.load(contents.Sections); err != nil && !errors.Is(err, errUnknownKind) {
		return file.Damaged("%w", err)
	}
	return err
}

// share maps a file. The watch starts first, so that no change falls between it and the checksums.
func (ix *Index) share(source *os.File, table file.Table, threads int) (contents file.Contents, err error) {
	ix.watch, err = table.Watch(source)
	if err != nil {
		return contents, err
	}
	return table.Map(&ix.arena, source, threads)
}

// CheckUnchanged returns an error if the index was opened with Mmap and its file has been overwritten
// since. Earlier answers may then be wrong, so call it before relying on them. Renaming, removing or
// touching the file does no harm. The check is one system call while the file's times stay the same.
func (ix *Index) CheckUnchanged() error {
	if ix.watch == nil {
		return nil
	}
	if err := ix.watch.Check(); err != nil {
		return explain(ix.path, err)
	}
	return nil
}

// read loads a file unless it needs more than room bytes.
func (ix *Index) read(source *os.File, table file.Table, room int64, threads int) (contents file.Contents, err error) {
	if table.Size() > room {
		err = fmt.Errorf("the index needs %d MiB of memory, and only %d MiB are free", mebibytes(table.Size()), room>>20)
	} else if contents, err = table.Read(&ix.arena, source, threads); ix.arena.Err() == nil {
		return contents, err
	}
	sizes := map[string]int64{}
	for _, section := range table.Extents() {
		sizes[section.Name] = section.Length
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
	case errors.Is(err, file.ErrChanged):
		advice = "; run again, and replace a shared index by renaming the new file over it"
	case errors.Is(err, file.ErrNewer) || errors.Is(err, errUnknownKind):
		advice = "; upgrade wavelign, or rebuild the index with this release"
	}
	return fmt.Errorf("%s: %w%s", path, err, advice)
}
