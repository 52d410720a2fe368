package cram

import (
	"io"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/internal/outstream"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	// A container ends at this many bytes of BAM records, or this many records. Larger ones compress
	// better, and make queries slower.
	maxContainerBytes, maxContainerRecords = 6 << 20, 10_000
	// longReference is the length, in bases, from which a reference in a sorted file shares no
	// container. Readers load all of each reference in a container that has several.
	longReference = 1_000_000
)

// Writer writes a CRAM file. After an error it writes nothing more, and every call returns that error.
type Writer struct {
	stream  *outstream.Stream
	header  *sam.Header
	file    *File
	encoder *Encoder

	// records holds count of them that are yet to be encoded, of which the last is on ref.
	records    []byte
	count, ref int
	container  [1]Container
	encoded    []byte
}

// NewWriter writes the header to w. The header must not change while the Writer is in use, and each
// of its references needs its MD5.
func NewWriter(w io.Writer, header *sam.Header, bases Bases) (*Writer, error) {
	start, err := MarshalHeader(header)
	if err != nil {
		return nil, err
	}
	stream, err := outstream.New(w, start, header.Sorted)
	if err != nil {
		return nil, err
	}
	return &Writer{stream: stream, header: header, file: NewFile(len(start), header.Sorted), encoder: NewEncoder(header, bases)}, nil
}

// Write adds a record, which may then be reused. It fails if [sam.Record.Check] does, or if the record breaks
// the order that the header promises. What [Encoder.Encode] refuses is reported by a later call, or by Close.
func (w *Writer) Write(r *sam.Record) error {
	if err := w.stream.Admit(r.Name, r.Ref, r.Pos, r.Check(w.header.References)); err != nil {
		return err
	}
	isFull := w.count == maxContainerRecords || len(w.records) >= maxContainerBytes
	if isFull || w.count > 0 && r.Ref != w.ref && (w.standsAlone(r.Ref) || w.standsAlone(w.ref)) {
		w.flush()
	}
	w.records, w.count, w.ref = bam.AppendRecord(w.records, r), w.count+1, r.Ref
	return w.stream.AdmitMore()
}

func (w *Writer) standsAlone(ref int) bool {
	return w.header.Sorted && (ref < 0 || w.header.References[ref].Length >= longReference)
}

// WriteEncoded adds containers that an [Encoder] has filled, so that other goroutines can do that work.
// They go to the underlying writer in one call.
func (w *Writer) WriteEncoded(containers []Container) error {
	w.flush()
	return w.add(containers)
}

// WriteIndex writes the .crai index of a sorted file, after its last record and before or after Close.
func (w *Writer) WriteIndex(index io.Writer) error {
	w.flush()
	return w.stream.WriteIndex(index, w.file.Index)
}

// Close writes the records that are left and the end marker, which a file that has failed does not get.
// It does not close the underlying writer.
func (w *Writer) Close() error {
	w.flush()
	return w.stream.Close(EndMarker)
}

// flush leaves its error in the stream.
func (w *Writer) flush() {
	if w.count == 0 {
		return
	}
	if w.stream.Fail(w.encoder.Encode(&w.container[0], w.records)) == nil {
		_ = w.add(w.container[:])
	}
	w.records, w.count = w.records[:0], 0
}

func (w *Writer) add(containers []Container) error {
	if err := w.stream.AdmitMore(); err != nil {
		return err
	}
	w.encoded = w.encoded[:0]
	for i := range containers {
		w.encoded = w.file.Append(w.encoded, &containers[i])
	}
	return w.stream.Write(w.encoded)
}
