// Package outstream holds what the Writers of SAM, BAM and CRAM have in common.
package outstream

import (
	"errors"
	"fmt"
	"io"
)

var (
	errClosed   = errors.New("the Writer is closed")
	errIndexed  = errors.New("no record may follow the index")
	errUnsorted = errors.New("only a file whose header says that it is sorted has an index")
)

// Stream is a file of records. After its first error it writes nothing more.
type Stream struct {
	out  io.Writer
	size int64
	err  error

	isSorted, isIndexed bool
	// ref and pos are the place of the last record.
	ref int
	pos int64
}

// New writes a file's header.
func New(out io.Writer, header []byte, isSorted bool) (*Stream, error) {
	s := &Stream{out: out, isSorted: isSorted, pos: -1}
	return s, s.Write(header)
}

// Size returns the number of bytes written.
func (s *Stream) Size() int64 { return s.size }

// Fail returns the first error, which is err if there has been none.
func (s *Stream) Fail(err error) error {
	if s.err == nil {
		s.err = err
	}
	return s.err
}

// Write passes data on in one call.
func (s *Stream) Write(data []byte) error {
	if s.err != nil || len(data) == 0 {
		return s.err
	}
	n, err := s.out.Write(data)
	s.size += int64(n)
	if err == nil && n < len(data) {
		err = io.ErrShortWrite
	}
	return s.Fail(err)
}

// AdmitMore reports an error if the file can take no more records.
func (s *Stream) AdmitMore() error {
	if s.isIndexed {
		return s.Fail(errIndexed)
	}
	return s.err
}

// Admit is AdmitMore for one record, which may have a fault of its own or be out of order.
func (s *Stream) Admit(name []byte, ref int, pos int64, fault error) error {
	if err := s.AdmitMore(); err != nil {
		return err
	}
	// As a uint, the -1 of an unplaced record comes last.
	isEarlier := uint(ref) < uint(s.ref) || ref == s.ref && ref >= 0 && pos < s.pos
	if fault == nil && s.isSorted && isEarlier {
		fault = errors.New("it is out of order, and the header says that the file is sorted")
	}
	if fault != nil {
		return s.Fail(fmt.Errorf("the record of %.300q: %w", name, fault))
	}
	s.ref, s.pos = ref, pos
	return nil
}

// WriteIndex writes what finish returns, which it calls only for a sound and sorted file. That may be closed.
func (s *Stream) WriteIndex(out io.Writer, finish func() []byte) error {
	if s.err != nil && !errors.Is(s.err, errClosed) {
		return s.err
	}
	if !s.isSorted {
		return errUnsorted
	}
	s.isIndexed = true
	_, err := out.Write(finish())
	return err
}

// Close writes the end marker, unless the file has failed. It may be called again.
func (s *Stream) Close(endMarker string) error {
	if errors.Is(s.err, errClosed) {
		return nil
	}
	if err := s.Write([]byte(endMarker)); err != nil {
		return err
	}
	s.err = errClosed
	return nil
}
