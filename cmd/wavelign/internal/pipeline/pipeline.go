// Package pipeline works on batches with all threads, and keeps the order in which they were read.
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
	// Process turns that batch into chunk, which is new or has been stored.
	Process(chunk *Chunk) error
}

// Stages describes a run.
type Stages[Chunk any] struct {
	Workers   int
	NewWorker func() Worker[Chunk]
	// Place is given the chunks in the order of their batches. Store then gets each on any thread.
	Place, Store func(*Chunk) error
	// Interrupt makes a Read that is waiting for input return.
	Interrupt func()
	// Cores limits Process and Store.
	Cores cores.Pool
}

var (
	reading = cores.Stage{Name: "cutting batches", Overlaps: true}
	placing = cores.Stage{Name: "placing output in order", Overlaps: true}
)

type job[Chunk any] struct {
	chunk Chunk
	done  chan error
}

type run[Chunk any] struct {
	Stages[Chunk]
	// ordered has room for every job, so only taking one of the permits can make a worker wait.
	ordered chan *job[Chunk]
	permits chan struct{}
	stopped chan struct{}

	// The job that was stored last is used first, so that spare ones take no memory until they are needed.
	idling sync.Mutex
	idle   []*job[Chunk]

	storing sync.WaitGroup
	// failed holds the first error of Store.
	failed chan error

	reading sync.Mutex
	ended   bool
}

// Run returns an error of Store, or else the first in input order, once no stage is running. A panic is an error.
func (s Stages[Chunk]) Run() error {
	jobs := chunksPerWorker * s.Workers
	r := &run[Chunk]{
		Stages: s, ordered: make(chan *job[Chunk], jobs), permits: make(chan struct{}, jobs),
		stopped: make(chan struct{}), failed: make(chan error, 1),
	}
	var workers sync.WaitGroup
	for range s.Workers {
		workers.Go(r.work)
	}
	err := cleanup.Catch(r.place)
	close(r.stopped)
	s.Interrupt()
	workers.Wait()
	r.storing.Wait()
	if len(r.failed) > 0 {
		return <-r.failed
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (r *run[Chunk]) place() error {
	for {
		var next *job[Chunk]
		select {
		case next = <-r.ordered:
		case err := <-r.failed:
			return err
		}
		select {
		case err := <-next.done:
			if err != nil {
				return err
			}
		case err := <-r.failed:
			return err
		}
		if err := placing.Do(func() error { return r.Place(&next.chunk) }); err != nil {
			return notAnEnd(err)
		}
		r.storing.Go(func() { r.store(next) })
	}
}

func (r *run[Chunk]) store(job *job[Chunk]) {
	if err := r.onCore(func() error { return r.Store(&job.chunk) }); err != nil {
		select {
		case r.failed <- err:
		default:
		}
	}
	r.idling.Lock()
	defer r.idling.Unlock()
	r.idle = append(r.idle, job)
	<-r.permits
}

func (r *run[Chunk]) onCore(work func() error) error {
	return notAnEnd(r.Cores.Use(cores.Shared, func() error { return cleanup.Catch(work) }))
}

func (r *run[Chunk]) work() {
	worker := sync.OnceValue(r.NewWorker)
	for {
		job := r.read(worker)
		if job == nil {
			return
		}
		job.done <- r.onCore(func() error { return worker().Process(&job.chunk) })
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
	case r.permits <- struct{}{}:
		job := r.idleJob()
		r.ordered <- job
		err := reading.Do(func() error { return cleanup.Catch(func() error { return worker().Read() }) })
		if err == nil {
			return job
		}
		job.done <- err
	}
	r.ended = true
	return nil
}

func (r *run[Chunk]) idleJob() (idle *job[Chunk]) {
	r.idling.Lock()
	defer r.idling.Unlock()
	if len(r.idle) == 0 {
		return &job[Chunk]{done: make(chan error, 1)}
	}
	idle, r.idle = r.idle[len(r.idle)-1], r.idle[:len(r.idle)-1]
	return idle
}

// notAnEnd keeps an io.EOF from any stage but Read from passing for the end of the input.
func notAnEnd(err error) error {
	if errors.Is(err, io.EOF) {
		return errors.New(err.Error())
	}
	return err
}
