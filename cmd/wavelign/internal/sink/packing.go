package sink

import (
	"slices"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/cram"
	"github.com/wavelign/wavelign/formats/sam"
)

// packSize, in bytes of BAM records, is about what is compressed at a time. It trades blocks that are not
// full for staying in the processor's cache.
const packSize = 4 * bam.BlockSize

// piece is a stretch of whole records on its way to the output.
type piece struct {
	// data is text or blocks of BAM. Containers become data once their place is known.
	data       []byte
	containers []cram.Container
	outline    bam.Outline
	pending    pendingWrite
}

func (p *piece) reset() {
	p.data, p.containers, p.pending = p.data[:0], p.containers[:0], pendingWrite{}
	p.outline.Reset()
}

// packer compresses records for BAM or CRAM. It serves one goroutine.
type packer struct {
	// records are in BAM's encoding, and yet to be packed.
	records  []byte
	bam      bam.Compressor
	outlines bool
	// cram is nil for BAM.
	cram *cram.Encoder
}

func (s *Sink) newPacker() *packer {
	p := &packer{outlines: s.config.hasIndex()}
	if s.config.Format == CRAM {
		p.cram = cram.NewEncoder(s.header, s.config.Bases)
	}
	return p
}

// pack adds the waiting records to a piece.
func (p *packer) pack(into *piece) error {
	records := p.records
	if p.records = records[:0]; p.cram == nil {
		start := len(into.data)
		if into.data = p.bam.Append(into.data, records); p.outlines {
			into.outline.Add(records, into.data[start:])
		}
		return nil
	}
	n := len(into.containers)
	into.containers = slices.Grow(into.containers, 1)[:n+1]
	return p.cram.Encode(&into.containers[n], records)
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

// place makes a piece the file's next, and completes its data.
func (f *frame) place(p *piece) (err error) {
	for i := range p.containers {
		p.data = f.cram.Append(p.data, &p.containers[i])
	}
	if f.bamIndex != nil {
		err = f.bamIndex.AddOutline(&p.outline, f.size)
	}
	f.size += int64(len(p.data))
	return err
}

func (f *frame) index() []byte {
	if f.format == CRAM {
		return f.cram.Index()
	}
	return f.bamIndex.Finish()
}
