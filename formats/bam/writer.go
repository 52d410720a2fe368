package bam

import (
	"errors"
	"io"
	"sync"

	"github.com/wavelign/wavelign/formats/internal/outstream"
	"github.com/wavelign/wavelign/formats/sam"
)

// flushBytes of records are compressed at a time. It trades blocks that are not full for staying in the processor's cache.
const flushBytes = 4 * BlockSize

// Writer writes a BAM file. After an error it writes nothing more, and every call returns that error.
type Writer struct {
	stream *outstream.Stream
	refs   []sam.Reference
	// index is nil unless the file is sorted and all its records have been outlined.
	index       *Index
	finishIndex func() []byte

	// records are yet to be compressed.
	records, blocks []byte
	compressor      Compressor
	outline         Outline
}

// NewWriter writes the header to w. The header must not change while the Writer is in use.
func NewWriter(w io.Writer, header *sam.Header) (*Writer, error) {
	start, err := MarshalHeader(header)
	if err != nil {
		return nil, err
	}
	stream, err := outstream.New(w, start, header.Sorted)
	if err != nil {
		return nil, err
	}
	writer := &Writer{stream: stream, refs: header.References}
	if header.Sorted {
		writer.index = NewIndex(header.References)
		writer.finishIndex = sync.OnceValue(writer.index.Finish)
	}
	return writer, nil
}

// Write adds a record, which may then be reused. It fails if [sam.Record.Check] does, or if the record breaks
// the order that the header promises.
func (w *Writer) Write(r *sam.Record) error {
	if err := w.stream.Admit(r.Name, r.Ref, r.Pos, r.Check(w.refs)); err != nil {
		return err
	}
	const usualRecordBytes = 1 << 10
	w.records = AppendRecord(w.records, r)
	if len(w.records) > flushBytes-usualRecordBytes {
		w.flush()
	}
	return w.stream.AdmitMore()
}

// WriteEncoded adds blocks that a [Compressor] has made, so that other goroutines can do that work. They are
// not checked, and go to the underlying writer in one call. Their outline may be nil if no index is wanted.
func (w *Writer) WriteEncoded(blocks []byte, outline *Outline) error {
	w.flush()
	return w.add(blocks, outline)
}

// WriteIndex writes the index of a sorted file, after its last record and before or after Close.
// It is BAI, or CSI if a reference [NeedsCSI].
func (w *Writer) WriteIndex(index io.Writer) error {
	w.flush()
	if w.index == nil && w.finishIndex != nil {
		return errors.New("the file has no index, as blocks were written without their outline")
	}
	return w.stream.WriteIndex(index, w.finishIndex)
}

// Close writes the records that are left and the end marker, which a file that has failed does not get.
// It does not close the underlying writer.
func (w *Writer) Close() error {
	w.flush()
	return w.stream.Close(EndMarker)
}

// flush leaves its error in the stream.
func (w *Writer) flush() {
	if len(w.records) == 0 {
		return
	}
	w.blocks = w.compressor.Append(w.blocks[:0], w.records)
	w.outline.Reset()
	if w.index != nil {
		w.outline.Add(w.records, w.blocks)
	}
	w.records = w.records[:0]
	_ = w.add(w.blocks, &w.outline)
}

func (w *Writer) add(blocks []byte, outline *Outline) error {
	if err := w.stream.AdmitMore(); err != nil {
		return err
	}
	if outline == nil {
		w.index = nil
	}
	if w.index != nil {
		if err := w.index.AddOutline(outline, w.stream.Size()); err != nil {
			return w.stream.Fail(err)
		}
	}
	return w.stream.Write(blocks)
}
