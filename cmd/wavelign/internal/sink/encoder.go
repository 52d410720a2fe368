package sink

import (
	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/stats"
	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/paf"
	"github.com/wavelign/wavelign/formats/sam"
)

// Chunk is the encoded form of one batch. Its zero value is ready for use, and it keeps its
// memory from one batch to the next.
type Chunk struct {
	// data is a piece of the output, or the records that are to be sorted.
	data    []byte
	summary Summary
	details stats.Details

	// The rest serves sorting.
	records    []unsorted
	fragments  int
	signatures markdup.Batch
}

// Encoder fills chunks. It serves one goroutine.
type Encoder struct {
	sink     *Sink
	recorder *align.Recorder
	chunk    *Chunk
	// plain holds BAM records until they are compressed.
	plain      []byte
	compressor bam.Compressor
}

// NewEncoder returns an Encoder for one more goroutine.
func (s *Sink) NewEncoder() *Encoder {
	return &Encoder{sink: s, recorder: align.NewRecorder(s.config.Contigs, s.config.recordOptions())}
}

// Encode replaces the chunk's content with the records of a batch. A readGroup that is not empty
// is the ID that they all get.
func (e *Encoder) Encode(chunk *Chunk, reads []align.Read, results []align.Result, readGroup string) error {
	chunk.data, chunk.records, chunk.fragments, chunk.summary = chunk.data[:0], chunk.records[:0], 0, Summary{}
	chunk.details.Reset()
	chunk.signatures.Reset()
	e.chunk, e.plain = chunk, e.plain[:0]
	err := e.recorder.Records(reads, results, readGroup, e.add)
	chunk.data = e.compressor.Append(chunk.data, e.plain)
	return err
}

func (e *Encoder) add(r *sam.Record) {
	chunk, config, refs := e.chunk, &e.sink.config, e.sink.header.References
	chunk.summary.Count(r.Flags)
	if len(config.Stats) > 0 {
		chunk.details.Count(r)
	}
	switch {
	case config.Format == SAM:
		chunk.data = r.AppendText(chunk.data, refs)
	case config.Format == PAF:
		chunk.data = paf.AppendRecord(chunk.data, r, refs)
	case config.Sort:
		chunk.data = bam.AppendRecord(chunk.data, r)
	default:
		e.plain = bam.AppendRecord(e.plain, r)
	}
	if config.Sort {
		if r.Flags&(hts.Read2|hts.Secondary|hts.Supplementary) == 0 {
			chunk.fragments++
		}
		e.sink.sorting.note(chunk, r)
	}
}
