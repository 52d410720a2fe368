// Package ordered runs jobs side by side and hands on their output as if they had run one by one.
package ordered

import (
	"iter"
	"sync"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
)

// waitingPieces is how far a job may run ahead of the consumer: more keeps threads busy, fewer saves memory.
const waitingPieces = 16

// Job emits its output piece by piece. When emit returns false, nothing more is wanted.
type Job[T any] func(emit func(T) bool) error

type running[T any] struct {
	pieces chan T
	err    error // valid once pieces is closed
}

// Run runs up to threads jobs at once and passes their pieces to consume, in order. It returns the
// first error or panic in that order. By then no job is running, though jobs itself may still wait for input.
func Run[T any](threads int, jobs iter.Seq[Job[T]], consume func(T) error) error {
	stop := make(chan struct{})
	offered := make(chan Job[T])
	go func() {
		defer close(offered)
		for job := range jobs {
			if !send(offered, job, stop) {
				return
			}
		}
	}()

	queue := make(chan *running[T], 2*threads)
	var started sync.WaitGroup
	started.Go(func() {
		defer close(queue)
		busy := make(chan struct{}, threads)
		for {
			job, r := receive(offered, stop), &running[T]{pieces: make(chan T, waitingPieces)}
			if job == nil || !send(busy, struct{}{}, stop) || !send(queue, r, stop) {
				return
			}
			started.Go(func() {
				emit := func(piece T) bool { return send(r.pieces, piece, stop) }
				r.err = cleanup.Catch(func() error { return job(emit) })
				close(r.pieces)
				<-busy
			})
		}
	})
	defer started.Wait()
	defer close(stop)

	for r := range queue {
		for piece := range r.pieces {
			if err := consume(piece); err != nil {
				return err
			}
		}
		if r.err != nil {
			return r.err
		}
	}
	return nil
}

// Failure returns a job that ends the run with err once the jobs before it are consumed.
func Failure[T any](err error) Job[T] { return func(func(T) bool) error { return err } }

func send[T any](to chan<- T, value T, stop <-chan struct{}) bool {
	select {
	case to <- value:
		return true
	case <-stop:
		return false
	}
}

func receive[T any](from <-chan T, stop <-chan struct{}) (value T) {
	select {
	case value = <-from:
	case <-stop:
	}
	return value
}
