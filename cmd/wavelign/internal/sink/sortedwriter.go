package sink

import (
	"io"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/pipeline"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"
	"github.com/wavelign/wavelign/formats/bam"
)

const (
	// Larger containers of CRAM compress better, and make queries slower.
	containerSize, containerRecords = 6 << 20, 10_000
	// A container ends with a contig that has this many bytes of records in it, or this many bases.
	minOwnContainerSize, minOwnContainerLength = 1 << 20, 10_000_000
)

// cramPlan makes parts of a few containers, since the last of each is not full. A thread's scratch
// space takes about twice a container's records.
var cramPlan = sorter.Plan{MinBytes: 8 << 20, ThreadBytes: 2 * containerSize}

// writeSorted has each thread gather, sort, mark and compress one part of the order at a time.
func (s *Sink) writeSorted() error {
	if s.sorting == nil {
		return nil
	}
	verdicts, err := s.sorting.findDuplicates()
	if err != nil {
		return err
	}
	if verdicts != nil {
		s.count(Summary{Marking: verdicts.Counts})
	}
	var plan sorter.Plan
	if s.config.Format == CRAM {
		plan = cramPlan
	}
	order, err := s.sorting.records.Finish(plan)
	if err != nil {
		return err
	}
	next := 0
	err = pipeline.Stages[piece]{
		Workers: order.Threads,
		NewWorker: func() pipeline.Worker[piece] {
			return &sortedWriter{sink: s, order: order, verdicts: verdicts, next: &next, packer: s.newPacker()}
		},
		Place:     s.placePiece,
		Store:     func(p *piece) error { return s.fail(p.pending.write()) },
		Interrupt: func() {},
	}.Run()
	if err == nil && s.config.hasIndex() {
		err = s.frame.writeIndex(s.config.Index)
	}
	return err
}

// sortedWriter turns parts of the order into pieces of the output.
type sortedWriter struct {
	sink     *Sink
	order    *sorter.Order
	verdicts *markdup.Verdicts
	// next is the first part that no thread has taken.
	next   *int
	part   int
	reader sorter.Reader
	packer *packer
	// count is the number of records in packer. Those from the byte onRef on lie on the contig ref.
	count, ref, onRef int
}

func (w *sortedWriter) Read() error {
	w.part = *w.next
	if w.part == w.order.Parts() {
		return io.EOF
	}
	*w.next++
	return nil
}

// Process marks all records of a duplicate fragment.
func (w *sortedWriter) Process(p *piece) error {
	p.reset()
	var marked Summary
	err := w.reader.Drain(w.order, w.part, func(_, _ uint64, item []byte) error {
		size, verdict := len(item)-trailerSize, markdup.Original
		if w.verdicts != nil {
			trailer := le.Uint64(item[size:])
			verdict = w.verdicts.Of(trailer >> 1)
			if isPrimary := trailer&1 != 0; isPrimary {
				marked.CountVerdict(verdict)
			}
		}
		return w.add(p, item[:size], verdict)
	})
	if err != nil {
		return err
	}
	w.sink.count(marked)
	return w.pack(p)
}

func (w *sortedWriter) add(p *piece, record []byte, verdict markdup.Verdict) (err error) {
	config := &w.sink.config
	if config.Format == SAM {
		p.data = config.appendJudged(p.data, record, verdict)
		return nil
	}
	if w.startsAnew(record) {
		err = w.pack(p)
	}
	w.count++
	w.packer.records = config.appendJudged(w.packer.records, record, verdict)
	return err
}

func (w *sortedWriter) pack(p *piece) error {
	if w.count == 0 {
		return nil
	}
	w.count, w.onRef = 0, 0
	return w.packer.pack(p)
}

// startsAnew reports whether the waiting records have to be packed before this one.
func (w *sortedWriter) startsAnew(record []byte) bool {
	size := len(w.packer.records)
	if w.sink.config.Format != CRAM {
		return size+len(record) > packSize
	}
	ends := size+len(record) > containerSize || w.count == containerRecords
	if ref := bam.Record(record).Ref(); ref != w.ref {
		ends = ends || size-w.onRef >= minOwnContainerSize || w.standsAlone(w.ref) || w.standsAlone(ref)
		w.ref, w.onRef = ref, size
	}
	return ends
}

// standsAlone is true of the unplaced reads and of long contigs, since readers load all of each
// contig in a container that has several.
func (w *sortedWriter) standsAlone(ref int) bool {
	return ref < 0 || w.sink.config.Contigs[ref].Length >= minOwnContainerLength
}
