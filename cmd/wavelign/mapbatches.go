package main

import (
	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/abundance"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/pipeline"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/reads"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
	"github.com/wavelign/wavelign/index"
)

// chunk is all that a batch adds to the outputs.
type chunk struct {
	sink.Chunk
	abundance abundance.Batch
}

func (m *mapping) mapAll(source *reads.Source, ix *index.Index, mapper *align.Mapper, out *sink.Sink, table *abundance.Table) error {
	runs := make([]align.Run, len(m.lanes))
	check := newLibraryCheck(&m.align)
	err := pipeline.Stages[chunk]{
		Workers: m.sink.Threads,
		NewWorker: func() pipeline.Worker[chunk] {
			return &mappingWorker{source: source, runs: runs, check: check, mapper: mapper, out: out, table: table}
		},
		Place: func(c *chunk) error {
			// A stream cannot take wrong records back.
			if err := ix.CheckUnchanged(); err != nil {
				return err
			}
			if table != nil {
				table.Add(&c.abundance)
			}
			err := out.Place(&c.Chunk)
			done, total := source.Progress()
			stderr.ProgressWith("mapping", withCommas(out.Summary().Reads)+" reads", done, total)
			return err
		},
		Store:     func(c *chunk) error { return out.Store(&c.Chunk) },
		Interrupt: source.Close,
		Cores:     m.reads.Cores,
	}.Run()
	if err == nil {
		check.finish()
	}
	return err
}

type mappingWorker struct {
	source *reads.Source
	batch  reads.Batch
	// runs has one for each series of batches.
	runs  []align.Run
	turn  align.Turn
	check *libraryCheck
	// isSample says that check wants the batch.
	isSample bool

	mapper *align.Mapper
	out    *sink.Sink
	// table is nil unless abundances are asked for.
	table *abundance.Table
	// These are made for the first batch, while other workers read theirs.
	aligner *align.Worker
	encoder *sink.Encoder
}

func (w *mappingWorker) Read() error {
	err := w.source.Next(&w.batch)
	if err == nil {
		w.turn, w.isSample = w.runs[w.batch.Series].Next(w.batch.Group), w.check.wants(w.batch.Group)
	}
	return err
}

func (w *mappingWorker) Process(c *chunk) error {
	defer w.batch.Release()
	defer w.turn.Skip() // later batches must not wait for one with a fault
	if w.aligner == nil {
		w.aligner, w.encoder = w.mapper.NewWorker(), w.out.NewEncoder()
	}
	if err := w.batch.Finish(); err != nil {
		return err
	}
	pieces := w.aligner.AlignInPieces(w.turn, w.batch.Reads)
	c.Series, c.Comments = w.batch.Series, w.batch.Comments
	c.abundance.Reset()
	w.encoder.Begin(&c.Chunk, w.batch.Reads)
	for reads, results := range pieces {
		if w.isSample {
			w.check.judge(w.batch.Group, reads, results)
			w.isSample = false
		}
		w.check.watch(w.batch.Group, reads, results, w.aligner.Adapters())
		if err := w.encoder.Add(reads, results, w.batch.Group); err != nil {
			return err
		}
		if w.table != nil {
			w.table.Observe(&c.abundance, reads, results)
		}
	}
	return w.encoder.End()
}
