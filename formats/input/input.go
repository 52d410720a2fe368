// Package input opens files as people bring them: plain or compressed, on disk or in a pipe.
package input

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"

	"github.com/wavelign/wavelign/formats/internal/gunzip"
)

// File is an open input. Reading it undoes gzip, BGZF, zstd, bzip2 and xz compression, which is
// told by the content. Its errors name the file.
type File struct {
	name    string
	size    int64
	threads int
	source  *source
	// stored buffers source.
	stored, content *bufio.Reader
	// unbuffered is what content reads from.
	unbuffered io.Reader
	// blocks is set if the content is that of BGZF blocks, with no other compression above or below.
	blocks  *gunzip.ParallelReader
	closers []io.Closer
}

// Open opens the file at path, or standard input for "-". It reads nothing yet.
func Open(path string) (*File, error) {
	f := &File{name: path, size: -1}
	file := os.Stdin
	if path == "-" {
		f.name = "standard input"
	} else {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, f.named(err)
		}
		f.closers = append(f.closers, file)
	}
	f.source = &source{file: file}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, errors.Join(f.named(errors.New("is a directory; name a file in it")), f.Close())
	} else if err == nil && info.Mode().IsRegular() {
		f.size = info.Size()
	}
	return f, nil
}

// SetThreads lets up to n goroutines decompress BGZF. It must come before the first Read or Peek.
func (f *File) SetThreads(n int) { f.threads = n }

// Name returns the name to use for the file in messages.
func (f *File) Name() string { return f.name }

// Size returns the file's size as stored, or -1 for a pipe or a device.
func (f *File) Size() int64 { return f.size }

// Consumed returns how many stored bytes have been read. It may be called during a Read.
func (f *File) Consumed() int64 { return f.source.count.Load() }

// Read reads uncompressed content.
func (f *File) Read(p []byte) (int, error) {
	f.start()
	n, err := f.content.Read(p)
	return n, f.named(err)
}

// Peek returns up to 512 of the next bytes of content without consuming them. It returns fewer
// than n only at the end of the file or before an error, which Read will report.
func (f *File) Peek(n int) []byte {
	f.start()
	head, _ := f.content.Peek(min(n, sniffBytes))
	return head
}

// Close closes the file. Standard input stays open.
func (f *File) Close() error {
	var err error
	for _, closer := range f.closers {
		err = errors.Join(err, closer.Close())
	}
	f.closers = nil
	return f.named(err)
}

func (f *File) start() {
	if f.content == nil {
		f.content = f.unwrap()
	}
}

func (f *File) named(err error) error {
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("%s: %w", f.name, err)
}

// source counts the stored bytes and repeats its first error, so that a Peek cannot swallow it.
type source struct {
	file  *os.File
	count atomic.Int64
	err   error
}

func (s *source) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.file.Read(p)
		s.count.Add(int64(n))
	}
	return n, s.err
}
