// Package parallel spreads numbered tasks over threads.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For runs task for each number below count, on at most threads goroutines, and waits for all.
// No two calls that overlap get the same worker number, which is below max(threads, 1).
func For(threads, count int, task func(worker, number int)) {
	var next atomic.Int64
	work := func(worker int) {
		for number := next.Add(1) - 1; number < int64(count); number = next.Add(1) - 1 {
			task(worker, int(number))
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(threads, count); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}

// Ranges cuts [0, length) into ranges of step, and runs task for each as For does.
func Ranges(threads int, length, step int64, task func(start, end int64)) {
	For(threads, int((length+step-1)/step), func(_, number int) {
		start := int64(number) * step
		task(start, min(start+step, length))
	})
}
