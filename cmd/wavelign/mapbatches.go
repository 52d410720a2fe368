package main

import (
	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/pipeline"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/reads"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
	"github.com/wavelign/wavelign/index"
)

func (m *mapping) mapAll(source *reads.Source, ix *index.Index, mapper *align.Mapper, out *sink.Sink) error {
	runs := make([]align.Run, len(m.lanes))
	check := newLibraryCheck(&m.align)
	err := pipeline.Stages[sink.Chunk]{
		Workers: m.sink.Threads,
		NewWorker: func() pipeline.Worker[sink.Chunk] {
			return &mappingWorker{source: source, runs: runs, check: check, mapper: mapper, out: out}
		},
		Place: func(chunk *sink.Chunk) error {
			// A stream cannot take wrong records back.
			if err := ix.CheckUnchanged(); err != nil {
				return err
			}
			err := out.Place(chunk)
			done, total := source.Progress()
			stderr.ProgressWith("mapping", withCommas(out.Summary().Reads)+" reads", done, total)
			return err
		},
		Store:     out.Store,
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

func (w *mappingWorker) Process(chunk *sink.Chunk) error {
	defer w.batch.Release()
	if w.aligner == nil {
		w.aligner, w.encoder = w.mapper.NewWorker(), w.out.NewEncoder()
	}
	// Even a batch with a fault takes its turn, as later ones wait for that.
	err := cleanup.Catch(w.batch.Finish)
	pieces := w.aligner.AlignInPieces(w.turn, w.batch.Reads)
	if err != nil {
		return err
	}
	chunk.Series, chunk.Comments = w.batch.Series, w.batch.Comments
	w.encoder.Begin(chunk, w.batch.Reads)
	for reads, results := range pieces {
		if w.isSample {
			w.check.judge(w.batch.Group, reads, results)
			w.isSample = false
		}
		w.check.watch(w.batch.Group, reads, results, w.aligner.Adapters())
		if err := w.encoder.Add(reads, results, w.batch.Group); err != nil {
			return err
		}
	}
	return w.encoder.End()
}
