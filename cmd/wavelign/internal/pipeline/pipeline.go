// Package pipeline maps batches on all threads and writes them in the order they were read.
package pipeline

import (
	"errors"
	"io"
	"sync"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

// chunksPerWorker trades memory for how far workers can run ahead of one slow batch.
const chunksPerWorker = 2

// Worker does one batch at a time.
type Worker[Chunk any] interface {
	// Read takes the next batch, or returns io.EOF. Workers call it in turn.
	Read() error
	// Process turns that batch into chunk, which is new or has been written.
	Process(chunk *Chunk) error
}

// Stages describes a run.
type Stages[Chunk any] struct {
	Workers   int
	NewWorker func() Worker[Chunk]
	// Write is given the chunks in the order of their batches.
	Write func(*Chunk) error
	// Interrupt makes a Read that is waiting for input return.
	Interrupt func()
	// Cores limits Process and WriteCores limits Write.
	Cores, WriteCores cores.Pool
}

type job[Chunk any] struct {
	chunk Chunk
	done  chan error
}

type run[Chunk any] struct {
	Stages[Chunk]
	// ordered has room for every job, so only taking a free one can make a worker wait.
	free, ordered chan *job[Chunk]
	stopped       chan struct{}

	reading sync.Mutex
	ended   bool
}

// Run returns the first error in input order, a panic included, once no stage is running.
func (s Stages[Chunk]) Run() error {
	jobs := chunksPerWorker * s.Workers
	r := &run[Chunk]{Stages: s, free: make(chan *job[Chunk], jobs), ordered: make(chan *job[Chunk], jobs), stopped: make(chan struct{})}
	for range jobs {
		r.free <- &job[Chunk]{done: make(chan error, 1)}
	}
	var workers sync.WaitGroup
	for range s.Workers {
		workers.Go(r.work)
	}
	err := cleanup.Catch(r.write)
	close(r.stopped)
	s.Interrupt()
	workers.Wait()
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (r *run[Chunk]) write() error {
	for {
		job := <-r.ordered
		if err := <-job.done; err != nil {
			return err
		}
		if err := r.WriteCores.Use(func() error { return r.Write(&job.chunk) }); err != nil {
			return notAnEnd(err)
		}
		r.free <- job
	}
}

func (r *run[Chunk]) work() {
	worker := sync.OnceValue(r.NewWorker)
	for {
		job := r.read(worker)
		if job == nil {
			return
		}
		job.done <- notAnEnd(r.Cores.Use(func() error {
			return cleanup.Catch(func() error { return worker().Process(&job.chunk) })
		}))
	}
}

// read gives a batch its place in the order, and returns nil once there are no more.
func (r *run[Chunk]) read(worker func() Worker[Chunk]) *job[Chunk] {
	r.reading.Lock()
	defer r.reading.Unlock()
	if r.ended {
		return nil
	}
	select {
	case <-r.stopped:
	case job := <-r.free:
		r.ordered <- job
		err := cleanup.Catch(func() error { return worker().Read() })
		if err == nil {
			return job
		}
		job.done <- err
	}
	r.ended = true
	return nil
}

// notAnEnd keeps an io.EOF from any stage but Read from passing for the end of the input.
func notAnEnd(err error) error {
	if errors.Is(err, io.EOF) {
		return errors.New(err.Error())
	}
	return err
}
