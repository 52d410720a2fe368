package ordered

import (
	"errors"
	"runtime"
	"sync/atomic"
	"testing"
)

// counting returns endless jobs that together emit 0, 1, 2 and so on, in runs of many lengths.
func counting(active *atomic.Int32, failAt int, failure error) func(func(Job[int]) bool) {
	return func(yield func(Job[int]) bool) {
		for first, length := 0, 0; ; first, length = first+length, (length+7)%(3*waitingPieces) {
			job := func(emit func(int) bool) error {
				active.Add(1)
				defer active.Add(-1)
				for value := first; value < first+length; value++ {
					if value == failAt {
						return failure
					}
					runtime.Gosched()
					if !emit(value) {
						break
					}
				}
				return nil
			}
			if !yield(job) {
				return
			}
		}
	}
}

func TestOutputIsInOrderUpToTheFirstError(t *testing.T) {
	jobFailed, consumerFailed := errors.New("job"), errors.New("consumer")
	for _, threads := range []int{1, 2, 7} {
		for limit, want := range map[int]error{500: consumerFailed, 5000: jobFailed} {
			var active atomic.Int32
			next := 0
			err := Run(threads, counting(&active, 1000, jobFailed), func(value int) error {
				if value != next || active.Load() > int32(threads) {
					t.Errorf("got %d with %d jobs running, want %d with at most %d", value, active.Load(), next, threads)
				}
				if next++; next == limit {
					return consumerFailed
				}
				return nil
			})
			if !errors.Is(err, want) || next != min(limit, 1000) || active.Load() != 0 {
				t.Errorf("%d threads: error %v after %d pieces, with %d jobs still running", threads, err, next, active.Load())
			}
		}
	}
}

func TestAnErrorDoesNotWaitForMoreInput(t *testing.T) {
	failure, release := errors.New("failed"), make(chan struct{})
	defer close(release)
	jobs := func(yield func(Job[int]) bool) {
		yield(Failure[int](failure))
		<-release
	}
	if err := Run(2, jobs, func(int) error { return nil }); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}
