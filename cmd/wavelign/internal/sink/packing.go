package sink

import (
	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/cram"
	"github.com/wavelign/wavelign/formats/sam"
)

// piece is a stretch of whole records on its way to the output.
type piece struct {
	// records are text, or in BAM's encoding for BAM and CRAM.
	records   []byte
	blocks    []byte
	container cram.Container
}

// packer compresses pieces. It serves one goroutine.
type packer struct {
	format Format
	bam    bam.Compressor
	cram   *cram.Encoder
}

func (s *Sink) newPacker() *packer {
	p := &packer{format: s.config.Format}
	if p.format == CRAM {
		p.cram = cram.NewEncoder(s.header, s.config.Bases)
	}
	return p
}

// pack compresses records into a piece. It leaves text alone.
func (p *packer) pack(into *piece, records []byte) error {
	switch p.format {
	case BAM:
		into.blocks = p.bam.Append(into.blocks[:0], records)
	case CRAM:
		return p.cram.Encode(&into.container, records)
	case SAM, PAF:
	}
	return nil
}

// frame is the part of a format that depends on the order of the pieces.
type frame struct {
	format     Format
	start, end []byte
	// size is that of the file so far.
	size int64
	// bamIndex is nil if none is wanted.
	bamIndex *bam.Index
	cram     *cram.File
	scratch  []byte
}

func newFrame(config *Config, header *sam.Header) (f *frame, err error) {
	f = &frame{format: config.Format}
	switch f.format {
	case SAM:
		f.start, err = header.MarshalText()
	case BAM:
		f.start, err = bam.MarshalHeader(header)
		if f.end = []byte(bam.EndMarker); config.hasIndex() {
			f.bamIndex = bam.NewIndex(header.References)
		}
	case CRAM:
		f.start, err = cram.MarshalHeader(header)
		f.end, f.cram = []byte(cram.EndMarker), cram.NewFile(len(f.start), config.hasIndex())
	case PAF:
	}
	f.size = int64(len(f.start))
	return f, err
}

// place returns the bytes of the file's next piece, which are valid until the next call.
func (f *frame) place(p *piece) (data []byte, err error) {
	switch f.format {
	case BAM:
		if data = p.blocks; f.bamIndex != nil {
			err = f.bamIndex.Add(p.records, p.blocks, f.size)
		}
	case CRAM:
		f.scratch = f.cram.Append(f.scratch[:0], &p.container)
		data = f.scratch
	case SAM, PAF:
		data = p.records
	}
	f.size += int64(len(data))
	return data, err
}

func (f *frame) index() []byte {
	if f.format == CRAM {
		return f.cram.Index()
	}
	return f.bamIndex.Finish()
}
