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
	// piece goes to the output, or holds the records that are to be sorted.
	piece
	unmapped [unmappedFiles][]byte
	summary  Summary
	details  stats.Details

	// The rest serves sorting.
	unsorted   []unsorted
	fragments  int
	signatures markdup.Batch
}

// Encoder fills chunks. It serves one goroutine.
type Encoder struct {
	sink     *Sink
	recorder *align.Recorder
	chunk    *Chunk
	fastq    fastqEncoder
	circular map[int]bool
	// packer is nil unless batches are compressed one by one. plain then holds their records.
	packer *packer
	plain  []byte
	// retagged is a record without the dt tag that it came with.
	retagged sam.Record
}

// NewEncoder returns an Encoder for one more goroutine.
func (s *Sink) NewEncoder() *Encoder {
	e := &Encoder{sink: s, recorder: align.NewRecorder(s.config.Contigs, s.config.recordOptions()), circular: s.config.circularContigs()}
	if s.config.Format.IsBinary() && !s.config.Sort {
		e.packer = s.newPacker()
	}
	return e
}

// Encode replaces the chunk's content with the records of a batch. A readGroup that is not empty
// is the ID that they all get.
func (e *Encoder) Encode(chunk *Chunk, reads []align.Read, results []align.Result, readGroup string) error {
	chunk.records, chunk.unsorted, chunk.fragments, chunk.summary = chunk.records[:0], chunk.unsorted[:0], 0, Summary{}
	chunk.details.Reset(e.sink.config.Library)
	chunk.signatures.Reset()
	e.chunk, e.plain = chunk, e.plain[:0]
	err := e.recorder.Records(reads, results, readGroup, e.add)
	for i := 0; e.sink.config.Trimmed && i < len(results); i++ {
		chunk.summary.CountTail(results[i].Trimmed)
	}
	e.fastq.take(&chunk.unmapped)
	if err == nil && e.packer != nil {
		err = e.packer.pack(&chunk.piece, e.plain)
	}
	return err
}

func (e *Encoder) add(r *sam.Record) {
	chunk, config := e.chunk, &e.sink.config
	fate := stats.Written
	if len(config.Unmapped) > 0 && isOfUnmappedFragment(r.Flags) {
		fate = stats.SetAside
		e.fastq.add(r)
	} else if int(r.MapQ) < config.MinMapQ {
		fate = stats.LeftOut
	}
	chunk.summary.Count(r.Flags, fate)
	if len(config.Stats) > 0 {
		chunk.details.Count(r, fate, e.isAroundOrigin(r))
	}
	if fate == stats.Written {
		e.write(r)
	}
	if config.Sort {
		e.sink.sorting.note(chunk, r, fate == stats.Written)
	}
}

// isAroundOrigin reports whether a record's TLEN measures the long way round a circle.
func (e *Encoder) isAroundOrigin(r *sam.Record) bool {
	return e.circular[r.Ref] && 2*max(r.TemplateLength, -r.TemplateLength) > e.sink.config.Contigs[r.Ref].Length
}

func (e *Encoder) write(r *sam.Record) {
	chunk, config, refs := e.chunk, &e.sink.config, e.sink.header.References
	if config.Duplicates.OpticalDistance > 0 && r.Text(hts.NewTag(duplicateTypeTag)) != nil {
		aux := appendFieldsExcept(e.retagged.Aux[:0], r.Aux, duplicateTypeTag)
		e.retagged = *r
		r, e.retagged.Aux = &e.retagged, aux
	}
	switch {
	case config.Format == SAM:
		chunk.records = r.AppendText(chunk.records, refs)
	case config.Format == PAF:
		chunk.records = paf.AppendRecord(chunk.records, r, refs)
	case config.Sort:
		chunk.records = bam.AppendRecord(chunk.records, r)
	default:
		e.plain = bam.AppendRecord(e.plain, r)
	}
}
