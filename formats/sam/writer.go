package sam

import (
	"io"

	"github.com/wavelign/wavelign/formats/internal/outstream"
)

// flushBytes trades the number of writes for memory.
const flushBytes = 64 << 10

// Writer writes a SAM file. After an error it writes nothing more, and every call returns that error.
// The packages bam and cram have Writers of the same shape.
type Writer struct {
	stream *outstream.Stream
	refs   []Reference
	lines  []byte
}

// NewWriter writes the header to w. The header must not change while the Writer is in use.
func NewWriter(w io.Writer, header *Header) (*Writer, error) {
	text, err := header.MarshalText()
	if err != nil {
		return nil, err
	}
	stream, err := outstream.New(w, text, header.Sorted)
	if err != nil {
		return nil, err
	}
	return &Writer{stream: stream, refs: header.References}, nil
}

// Write adds a record, which may then be reused. It fails if [Record.Check] does, or if the record breaks
// the order that the header promises.
func (w *Writer) Write(r *Record) error {
	if err := w.stream.Admit(r.Name, r.Ref, r.Pos, r.Check(w.refs)); err != nil {
		return err
	}
	w.lines = r.AppendText(w.lines, w.refs)
	if len(w.lines) >= flushBytes {
		w.flush()
	}
	return w.stream.AdmitMore()
}

// WriteEncoded adds lines that [Record.AppendText] has made, so that other goroutines can do that work.
// They are not checked, and go to the underlying writer in one call.
func (w *Writer) WriteEncoded(lines []byte) error {
	w.flush()
	return w.stream.Write(lines)
}

// Close writes the records that are left. It does not close the underlying writer.
func (w *Writer) Close() error {
	w.flush()
	return w.stream.Close("")
}

// flush leaves its error in the stream.
func (w *Writer) flush() {
	_ = w.stream.Write(w.lines)
	w.lines = w.lines[:0]
}
