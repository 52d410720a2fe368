package bam

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/wavelign/wavelign/formats/internal/gunzip"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	magic = "BAM\x01"
	// maxHeaderBytes holds millions of @SQ lines.
	maxHeaderBytes = 256 << 20
	// maxRecordBytes holds a read of 64 Mi bases, its qualities, and as much again in tags.
	maxRecordBytes = 192 << 20
	// bufferBytes holds the largest BGZF block.
	bufferBytes = 64 << 10
)

// Reader reads the records of a BAM file in order. Its errors name the file and the record.
type Reader struct {
	in   io.Reader
	name string
	text string
	refs []sam.Reference
	// hasHeader is false for the rest of a file.
	hasHeader bool
	records   int64
	data      []byte
	// err repeats.
	err error
}

// NewReader reads the header from r, which errors call name. r holds a BAM file, or what is left of one
// once its BGZF compression is undone, as by package input. In that case the Reader takes no byte before it needs it.
func NewReader(r io.Reader, name string) (*Reader, error) {
	reader := &Reader{in: r, name: name, hasHeader: true}
	if err := reader.readHeader(); err != nil {
		return nil, reader.explain(err)
	}
	return reader, nil
}

// NewReaderAfter is NewReader for the uncompressed rest of a file, whose header and first records have been
// read in another way. It has an empty header.
func NewReaderAfter(r io.Reader, name string, records int64) *Reader {
	return &Reader{in: r, name: name, records: records}
}

// HeaderText returns the lines of the header as the file spells them.
func (r *Reader) HeaderText() string { return r.text }

// Header returns the header in the form that a Writer takes. If lines are malformed, it returns the
// header without them, and an error that names the first.
func (r *Reader) Header() (*sam.Header, error) {
	header, checksums := &sam.Header{References: slices.Clone(r.refs)}, map[string]string{}
	var fault error
	for text := range strings.FieldsFuncSeq(r.text, func(c rune) bool { return c == '\n' || c == '\r' || c == 0 }) {
		if strings.HasPrefix(text, "@HD\t") {
			header.Sorted = slices.Contains(strings.Split(text, "\t"), "SO:coordinate")
		}
		line, err := sam.ParseHeaderLine(text)
		if err != nil {
			fault = cmp.Or(fault, fmt.Errorf("%s: %w", r.name, err))
			continue
		}
		if line.Kind() == "SQ" {
			checksums[line.Get("SN")] = line.Get("M5")
		}
		header.Lines = append(header.Lines, line)
	}
	for i := range header.References {
		header.References[i].MD5 = checksums[header.References[i].Name]
	}
	return header, fault
}

// Read replaces record with the next one, as [Record.Decode] does. It returns io.EOF after the last one of a whole file.
func (r *Reader) Read(record *sam.Record) error {
	if r.err == nil {
		r.records++
		r.err = r.read(record)
	}
	return r.err
}

func (r *Reader) read(record *sam.Record) error {
	size, err := r.readSize(maxRecordBytes)
	if errors.Is(err, io.EOF) {
		return io.EOF
	}
	if err == nil {
		err = r.readMore(size)
	}
	if err != nil {
		return r.explain(err)
	}
	if err := Record(r.data).Decode(record); err != nil {
		return r.explain(damage{err})
	}
	if r.hasHeader && (min(record.Ref, record.MateRef) < -1 || max(record.Ref, record.MateRef) >= len(r.refs)) {
		return r.explain(damage{errors.New("the record names a reference that is not in the header")})
	}
	return nil
}

func (r *Reader) readHeader() error {
	if err := r.readMagic(); err != nil {
		return err
	}
	text, err := r.readSized(maxHeaderBytes, 0)
	if err != nil {
		return err
	}
	r.text = strings.TrimRight(string(text), "\x00")
	count, err := r.readSize(maxHeaderBytes)
	if err != nil {
		return err
	}
	const lengthBytes = 4
	for left := maxHeaderBytes; len(r.refs) < count; left -= len(r.data) {
		entry, err := r.readSized(left, lengthBytes)
		if err != nil {
			return err
		}
		name, length := entry[:len(entry)-lengthBytes], le.Uint32(entry[len(entry)-lengthBytes:])
		r.refs = append(r.refs, sam.Reference{Name: string(bytes.TrimRight(name, "\x00")), Length: int64(length)})
	}
	return nil
}

// readMagic puts a decompressor before the input if that needs one.
func (r *Reader) readMagic() error {
	if err := r.readMore(len(magic)); err != nil {
		return err
	}
	if string(r.data) == blockHeader[:len(magic)] {
		stored := io.MultiReader(strings.NewReader(string(r.data)), r.in)
		r.in, r.data = unpacker{gunzip.NewParallelReader(bufio.NewReaderSize(stored, bufferBytes), 1)}, r.data[:0]
		if err := r.readMore(len(magic)); err != nil {
			return err
		}
	}
	if string(r.data) != magic {
		return fmt.Errorf("%s: the file is not BAM", r.name)
	}
	return nil
}

// unpacker marks the faults of compressed data, which do not name the file.
type unpacker struct{ io.Reader }

func (u unpacker) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	switch {
	case errors.Is(err, gunzip.ErrNoEndMarker):
		err = io.ErrUnexpectedEOF
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
		err = damage{err}
	}
	return n, err
}

// readSize replaces data with a length of four bytes. It returns io.EOF only if there are none.
func (r *Reader) readSize(limit int) (int, error) {
	r.data = r.data[:0]
	if err := r.readMore(4); err != nil {
		return 0, err
	}
	size := le.Uint32(r.data)
	if int64(size) > int64(limit) {
		return 0, damage{fmt.Errorf("a length of %d is over the limit", size)}
	}
	return int(size), nil
}

// readSized returns as many bytes as their length says, and some more.
func (r *Reader) readSized(limit, more int) ([]byte, error) {
	size, err := r.readSize(limit)
	if err != nil {
		return nil, err
	}
	err = r.readMore(size + more)
	return r.data[4:], err
}

// readMore appends n bytes to data, which grows with the bytes that are really there and not with what a length claims.
func (r *Reader) readMore(n int) error {
	for n > 0 {
		held := len(r.data)
		step := min(n, max(held, bufferBytes))
		r.data = slices.Grow(r.data, step)[:held+step]
		if _, err := io.ReadFull(r.in, r.data[held:]); err != nil {
			return err
		}
		n -= step
	}
	return nil
}

// damage is a fault in a file's content.
type damage struct{ error }

func (d damage) Unwrap() error { return d.error }

// explain leaves the errors of the underlying reader as they are.
func (r *Reader) explain(err error) error {
	place := "header"
	if r.records > 0 {
		place = fmt.Sprint("record ", r.records)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%s: %s: the file is cut short, so copy or download it again", r.name, place)
	}
	if _, isDamage := errors.AsType[damage](err); isDamage {
		return fmt.Errorf("%s: %s: %w; the file is damaged, so copy or make it again", r.name, place, err)
	}
	return err
}
