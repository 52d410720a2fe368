package input

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"

	"github.com/klauspost/compress/zstd"

	"github.com/wavelign/wavelign/formats/internal/gunzip"
)

const (
	// sniffBytes is enough to hold a tar header.
	sniffBytes = 512
	// bufferBytes holds the largest BGZF block. Longer reads pass the buffer by.
	bufferBytes = 64 << 10
	// maxLayers allows for a file that a download compressed once more, and stops endless nesting.
	maxLayers = 3
	// maxWindowBytes bounds the memory that a zstd header can ask for.
	maxWindowBytes = 1 << 30
)

type codec struct {
	name string
	// magic matches the file's first bytes, written in hexadecimal.
	magic *regexp.Regexp
	open  func(r *bufio.Reader, threads int) (io.Reader, error)
}

var codecs = []codec{
	{"gzip", regexp.MustCompile(`^1f8b`), openGzip},
	{"zstd", regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), openZstd},
	{"bzip2", regexp.MustCompile(`^425a683.(314159|177245)`), func(r *bufio.Reader, _ int) (io.Reader, error) { return bzip2.NewReader(r), nil }},
	{"xz", regexp.MustCompile(`^fd377a585a00`), openXZ},
}

func openGzip(r *bufio.Reader, threads int) (io.Reader, error) {
	if gunzip.IsBGZF(r) {
		return gunzip.NewParallelReader(r, max(threads, 1)), nil
	}
	return gunzip.NewReader(r), nil
}

func openZstd(r *bufio.Reader, _ int) (io.Reader, error) {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindowBytes))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func codecOf(r *bufio.Reader) *codec {
	head, _ := r.Peek(8)
	for i := range codecs {
		if codecs[i].magic.MatchString(fmt.Sprintf("%x", head)) {
			return &codecs[i]
		}
	}
	return nil
}

// unwrap returns the content under every layer of compression.
func (f *File) unwrap() *bufio.Reader {
	content := bufio.NewReaderSize(f.source, bufferBytes)
	f.stored, f.unbuffered = content, f.source
	for depth := range maxLayers {
		codec := codecOf(content)
		if codec == nil {
			break
		}
		reader, err := codec.open(content, f.threads)
		if closer, ok := reader.(io.Closer); ok && err == nil {
			f.closers = append(f.closers, closer)
		}
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		f.blocks = nil
		if depth == 0 {
			f.blocks, _ = reader.(*gunzip.ParallelReader)
		}
		f.unbuffered = &layer{name: codec.name, reader: reader, err: explain(codec.name, err)}
		content = bufio.NewReaderSize(f.unbuffered, bufferBytes)
	}
	return content
}

// layer puts a decompressor's errors in plain words, and repeats the first.
type layer struct {
	name   string
	reader io.Reader
	err    error
}

func (l *layer) Read(p []byte) (n int, err error) {
	if l.err == nil {
		n, err = l.reader.Read(p)
		l.err = explain(l.name, err)
	}
	return n, l.err
}

// damagedError does not wrap its cause, lest a caller take it for a clean end of file.
type damagedError string

func (e damagedError) Error() string { return string(e) }

// ErrNoEndMarker follows the last content of BGZF data that stops between two blocks. Some programs
// write such files, so a caller that can tell that the content is whole may take it for the end.
var ErrNoEndMarker error = damagedError("the BGZF data lacks its end marker, so it is cut short; copy or download the file again")

func explain(format string, err error) error {
	_, system := errors.AsType[*fs.PathError](err)
	_, explained := errors.AsType[damagedError](err)
	switch {
	case err == nil || err == io.EOF || system || explained: //nolint:errorlint // a wrapped EOF is no clean end
		return err
	case errors.Is(err, gunzip.ErrNoEndMarker):
		return ErrNoEndMarker
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return damagedError("the zstd data needs a window over the limit of 1 GiB; unpack it through a pipe with zstd -dc --long=31")
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return damagedError("the " + format + " data is cut short; copy or download the file again")
	}
	return damagedError(fmt.Sprintf("the %s data is corrupt (%v); copy or download the file again", format, err))
}
