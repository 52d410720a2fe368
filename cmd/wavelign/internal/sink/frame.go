package sink

import (
	"io"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/cram"
	"github.com/wavelign/wavelign/formats/sam"
)

// frame is the part of a format that depends on the order of the pieces. It gives them to the format's
// Writer, and stands between that and the output so that the bytes themselves can be stored by any thread.
type frame struct {
	out *destination
	// header is held back until the first piece, or the end.
	header []byte
	isOpen bool
	// current is the piece that is being placed, or nil.
	current *piece

	writePiece func(*piece) error
	writeIndex func(io.Writer) error
	close      func() error
}

func newFrame(out *destination, config *Config, header *sam.Header) (f *frame, err error) {
	f = &frame{out: out}
	switch config.Format {
	case SAM:
		var w *sam.Writer
		w, err = sam.NewWriter(f, header)
		f.writePiece = func(p *piece) error { return w.WriteEncoded(p.data) }
		f.close = w.Close
	case BAM:
		var w *bam.Writer
		w, err = bam.NewWriter(f, header)
		f.writePiece = func(p *piece) error {
			if !config.hasIndex() {
				return w.WriteEncoded(p.data, nil)
			}
			return w.WriteEncoded(p.data, &p.outline)
		}
		f.writeIndex, f.close = w.WriteIndex, w.Close
	case CRAM:
		var w *cram.Writer
		w, err = cram.NewWriter(f, header, config.Bases)
		f.writePiece = func(p *piece) error { return w.WriteEncoded(p.containers) }
		f.writeIndex, f.close = w.WriteIndex, w.Close
	case PAF:
		f.writePiece = func(p *piece) error {
			_, err := f.Write(p.data)
			return err
		}
		f.close = func() error { return nil }
	}
	return f, err
}

// Write takes what the format's Writer makes. A piece comes in one call.
func (f *frame) Write(data []byte) (n int, err error) {
	switch p := f.current; {
	case !f.isOpen:
		f.header = append(f.header, data...)
	case p == nil:
		return f.out.Write(data)
	default:
		if len(p.containers) > 0 {
			p.data = append(p.data, data...) // the Writer reuses this memory; in other formats it is p.data itself
		}
		p.pending, err = f.out.place(p.data)
	}
	return len(data), err
}

// open writes the header if that is still due.
func (f *frame) open() (err error) {
	if len(f.header) > 0 {
		_, err = f.out.Write(f.header)
	}
	f.header, f.isOpen = nil, true
	return err
}

// place makes a piece the file's next.
func (f *frame) place(p *piece) error {
	f.current = p
	defer func() { f.current = nil }()
	return f.writePiece(p)
}
