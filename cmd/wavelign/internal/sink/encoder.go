package sink

import (
	"fmt"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/stats"
	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/paf"
	"github.com/wavelign/wavelign/formats/sam"
)

// maxBinaryBases is the length of the longest CIGAR operation.
const maxBinaryBases = 1<<28 - 1

// Chunk is the encoded form of one batch. Its zero value is ready for use, and it keeps its
// memory from one batch to the next.
type Chunk struct {
	// Series is that of the batch. Those of different series may be placed in any order if the output is sorted.
	Series int
	// Comments is empty, or has the comment of each fragment for Encode. It may tell where the fragment was on the flow cell.
	Comments [][]byte

	// piece goes to the output, or holds the records that are to be sorted.
	piece
	unmapped        [unmappedFiles][]byte
	pendingUnmapped [unmappedFiles]pendingWrite
	summary         Summary
	details         stats.Details

	unsorted unsorted
}

// Encoder fills chunks. It serves one goroutine.
type Encoder struct {
	sink     *Sink
	recorder *align.Recorder
	chunk    *Chunk
	fastq    fastqEncoder
	circular map[int]bool
	// packer is nil unless batches are compressed one by one.
	packer *packer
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

// Begin empties a chunk for the records of a batch.
func (e *Encoder) Begin(chunk *Chunk, reads []align.Read) {
	chunk.reset()
	chunk.unsorted.reset()
	chunk.details.Reset(e.sink.config.Library)
	e.chunk, chunk.summary = chunk, Summary{}
	if e.packer != nil {
		e.packer.records = e.packer.records[:0]
	} else if size := e.sink.config.expectedSize(reads); size > cap(chunk.data) {
		chunk.data = make([]byte, 0, size+size/16) // growing by steps would leave several times as much garbage
	}
}

// Add adds the records of the batch's next reads. A readGroup that is not empty is the ID that they all get.
func (e *Encoder) Add(reads []align.Read, results []align.Result, readGroup string) error {
	for i := 0; e.sink.config.Format.IsBinary() && i < len(reads); i++ {
		if len(reads[i].Seq) > maxBinaryBases {
			return fmt.Errorf("read %.300q is over the %d bases that a record of BAM or CRAM can clip; write SAM or PAF", reads[i].Name, maxBinaryBases)
		}
	}
	for i := 0; e.sink.config.Trimmed && i < len(results); i++ {
		e.chunk.summary.CountTail(results[i].Trimmed)
	}
	for i := 0; e.sink.config.HitsListed && i < len(results); i++ {
		if results[i].HitsCut {
			e.chunk.summary.HitsCut++
		}
	}
	return e.recorder.Records(reads, results, readGroup, e.add)
}

// End completes the chunk.
func (e *Encoder) End() error {
	e.fastq.take(&e.chunk.unmapped)
	if e.packer == nil {
		return nil
	}
	return e.packer.pack(&e.chunk.piece)
}

// expectedSize returns about how many bytes the records of a batch take before compression.
func (c *Config) expectedSize(reads []align.Read) (size int) {
	const fieldBytes = 110
	for i := range reads {
		size += len(reads[i].Name) + len(reads[i].Aux) + fieldBytes
		if c.Format != PAF {
			size += len(reads[i].Seq) + len(reads[i].Qual)
		}
	}
	return size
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
		chunk.data = r.AppendText(chunk.data, refs)
	case config.Format == PAF:
		chunk.data = paf.AppendRecord(chunk.data, r, refs)
	case config.Sort:
		chunk.data = bam.AppendRecord(chunk.data, r)
	default:
		const usualRecordSize = 1 << 10
		e.packer.records = bam.AppendRecord(e.packer.records, r)
		if config.Format == BAM && len(e.packer.records) > packSize-usualRecordSize {
			_ = e.packer.pack(&chunk.piece) // only CRAM can fail
		}
	}
}
