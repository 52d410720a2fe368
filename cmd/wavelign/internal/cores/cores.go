// Package cores shares a number of CPU cores among the stages of a run, and can tell how much of the
// run could not be shared.
package cores

import (
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
)

// Pool hands out cores in the order they were asked for. A stage holds one only while it has work,
// so no core idles while another stage could use it, and no stage is interrupted halfway.
type Pool chan struct{}

// NewPool returns a pool of n cores.
func NewPool(n int) Pool { return make(Pool, n) }

// Use runs work on a core. A nil Pool runs it at once, for work that may wait on another process.
func (p Pool) Use(stage Stage, work func() error) error {
	if p != nil {
		p <- struct{}{}
		defer func() { <-p }()
	}
	return stage.Do(work)
}

// Share calls work for each job below jobs, in rising order, on up to threads goroutines, which it
// numbers. After a failure it starts no more, and returns the error, or panic, of the earliest job.
func Share(threads, jobs int, work func(thread, job int) error) error {
	var (
		running sync.WaitGroup
		next    atomic.Int64
		failing sync.Mutex
		first   error
	)
	firstJob := jobs
	for thread := range min(max(threads, 1), jobs) {
		running.Go(func() {
			for job := int(next.Add(1) - 1); job < jobs; job = int(next.Add(1) - 1) {
				err := Shared.Do(func() error { return cleanup.Catch(func() error { return work(thread, job) }) })
				if err == nil {
					continue
				}
				next.Store(int64(jobs))
				failing.Lock()
				if job < firstJob {
					first, firstJob = err, job
				}
				failing.Unlock()
			}
		})
	}
	running.Wait()
	return first
}
