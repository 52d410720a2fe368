package sink

import "io"

// offsetWriter is an output whose bytes can be claimed in order, and then written by any thread.
type offsetWriter interface {
	TakesOffsets() bool
	Claim(size int) (offset int64, err error)
	io.WriterAt
}

// destination is a file or a stream.
type destination struct {
	io.Writer
	// offsets is nil for a stream.
	offsets offsetWriter
}

func newDestination(w io.Writer) *destination {
	o := &destination{Writer: w}
	if offsets, ok := w.(offsetWriter); ok && offsets.TakesOffsets() {
		o.offsets = offsets
	}
	return o
}

// place makes data the output's next bytes. A stream gets them at once, and nothing is left pending.
func (o *destination) place(data []byte) (pending pendingWrite, err error) {
	switch {
	case len(data) == 0:
	case o.offsets == nil:
		_, err = o.Write(data)
	default:
		pending = pendingWrite{to: o.offsets, data: data}
		pending.offset, err = o.offsets.Claim(len(data))
	}
	return pending, err
}

// pendingWrite is bytes that have their place. The zero value has none.
type pendingWrite struct {
	to     io.WriterAt
	data   []byte
	offset int64
}

func (p pendingWrite) write() (err error) {
	if p.to != nil {
		_, err = p.to.WriteAt(p.data, p.offset)
	}
	return err
}
