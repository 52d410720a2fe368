package sink

import (
	"slices"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/cram"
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
	p.records = records[:0]
	if p.cram == nil {
		start := len(into.data)
		into.data = p.bam.Append(into.data, records)
		if p.outlines {
			into.outline.Add(records, into.data[start:])
		}
		return nil
	}
	n := len(into.containers)
	into.containers = slices.Grow(into.containers, 1)[:n+1]
	return p.cram.Encode(&into.containers[n], records)
}
