package pipeline

import (
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

// counting is a run whose batches are the numbers below end.
type counting struct {
	next, end     int
	written       int
	ahead, busy   atomic.Int64
	afterLast     func() error
	process       func(batch int) error
	mostAhead     int64
	tooManyAtOnce atomic.Bool
}

type countingWorker struct {
	*counting
	batch, cores int
}

func (w *countingWorker) Read() error {
	if w.next == w.end {
		return w.afterLast()
	}
	w.batch, w.mostAhead = w.next, max(w.mostAhead, w.ahead.Add(1))
	w.next++
	return nil
}

func (w *countingWorker) Process(chunk *int) error {
	defer w.busy.Add(-1)
	if w.busy.Add(1) > int64(w.cores) {
		w.tooManyAtOnce.Store(true)
	}
	for range w.batch * 7 % 5 {
		runtime.Gosched()
	}
	*chunk = w.batch
	return w.process(w.batch)
}

func newCounting(t *testing.T, end, workers, coreCount int) (*counting, Stages[int]) {
	c := &counting{end: end, afterLast: func() error { return io.EOF }, process: func(int) error { return nil }}
	return c, Stages[int]{
		Workers: workers, Cores: cores.NewPool(coreCount), Interrupt: func() {},
		NewWorker: func() Worker[int] { return &countingWorker{counting: c, cores: coreCount} },
		Place: func(chunk *int) error {
			if *chunk != c.written {
				t.Errorf("batch %d is written in place %d", *chunk, c.written)
			}
			c.written++
			return nil
		},
		Store: func(*int) error {
			c.ahead.Add(-1)
			return nil
		},
	}
}

func TestBatchesComeOutInOrderWithinTheLimits(t *testing.T) {
	for _, workers := range []int{1, 2, 9} {
		c, stages := newCounting(t, 2000, workers, 2)
		if err := stages.Run(); err != nil || c.written != c.end {
			t.Errorf("%d workers wrote %d batches: %v", workers, c.written, err)
		}
		if c.mostAhead > int64(chunksPerWorker*workers) || c.tooManyAtOnce.Load() {
			t.Errorf("%d workers held %d batches; over the cores: %v", workers, c.mostAhead, c.tooManyAtOnce.Load())
		}
	}
}

func TestTheFirstFailureInInputOrderWins(t *testing.T) {
	standard := os.Stderr
	defer func() { os.Stderr = standard }()
	os.Stderr = nil // a caught panic prints its stack
	for want, fail := range map[string]func() error{
		"broken":               func() error { return errors.New("broken") },
		"EOF":                  func() error { return io.EOF },
		"internal fault: oops": func() error { panic("oops") },
	} {
		c, stages := newCounting(t, 52, 4, 4)
		c.afterLast = func() error { return errors.New("later") }
		c.process = func(batch int) error {
			if batch == 50 {
				return fail()
			}
			return nil
		}
		if err := stages.Run(); err == nil || !strings.HasPrefix(err.Error(), want) || c.written != 50 {
			t.Errorf("got %v after %d batches, want %s after 50", err, c.written, want)
		}
	}
}

func TestAFailedWriteDoesNotWaitForInput(t *testing.T) {
	for _, inOrder := range []bool{true, false} {
		full, interrupted := errors.New("disk full"), make(chan struct{})
		c, stages := newCounting(t, 1, 3, 3)
		c.afterLast = func() error {
			<-interrupted
			return errors.New("interrupted")
		}
		stages.Interrupt = sync.OnceFunc(func() { close(interrupted) })
		if fail := func(*int) error { return full }; inOrder {
			stages.Place = fail
		} else {
			stages.Store = fail
		}
		if err := stages.Run(); !errors.Is(err, full) {
			t.Errorf("got %v", err)
		}
	}
}

func TestTheLastStoreCanFailTheRun(t *testing.T) {
	full, ended := errors.New("disk full"), make(chan struct{})
	_, stages := newCounting(t, 1, 2, 2)
	stages.Interrupt = func() { close(ended) }
	stages.Store = func(*int) error {
		<-ended
		return full
	}
	if err := stages.Run(); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}
