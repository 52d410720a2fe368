package reads

import (
	"context"
	"io"
	"math/bits"
	"sync/atomic"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/pipeline"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"
)

// A BAM file that is sorted by coordinate is collated: all its reads are sorted by read group, and
// then by a hash of their name. That brings mates together. It also makes each batch a fair sample of
// its read group, where the file's own order would fill batches with one repeat or with unmapped reads.
// The order depends on the file alone, and not on the memory or the threads.

const (
	// leastCollatingMemory is what the sorter needs to make headway, in bytes.
	leastCollatingMemory = 1 << 20
	// coresPerCollator is how many cores that map are fed by one that brings reads back from the sorter.
	coresPerCollator = 4
	// collatedBytes is about what such a core's finished blocks take while they wait for their turn.
	collatedBytes = 12 << 20
)

// Scratch is the room for collating.
type Scratch struct {
	// Memory is shared by the lanes that are open, in bytes.
	Memory int64
	// Dir takes what does not fit; empty means the system's.
	Dir string
	// Progress, if not nil, is told the stored bytes that have been read of a file that the run waits for.
	Progress func(done, total int64)
}

// collator reorders the reads of one file.
type collator struct {
	file   *file
	sorter *sorter.Sorter
	// added counts the reads so far, and lone those whose mate the file lacks.
	added uint64
	lone  atomic.Int64
}

// collate takes all blocks from next, which ends with io.EOF, and sends their reads on in the new order.
func (f *file) collate(next func() (*block, error), size int64) error {
	s := f.source
	select {
	case <-s.begun:
	case <-s.ctx.Done():
		return s.ctx.Err()
	}
	var stopped atomic.Bool
	defer context.AfterFunc(s.ctx, func() { stopped.Store(true) })()
	reads, err := sorter.New(sorter.Options{
		Memory: max(s.scratch.Memory/int64(s.width), leastCollatingMemory), TempDir: s.scratch.Dir, Threads: cap(s.options.Cores), Stop: &stopped,
	})
	if err != nil {
		return err
	}
	defer reads.Close()
	c := &collator{file: f, sorter: reads}
	if err := c.takeAll(next, size); err != nil {
		return err
	}
	if err := c.sendAll(); err != nil {
		return err
	}
	if lone := c.lone.Load(); lone > 0 {
		s.options.Warnf("%s lacks the mates of %d reads that are flagged as paired; they are mapped as single reads", f.name, lone)
	}
	return io.EOF
}

func (c *collator) threads() int { return 1 + cap(c.file.source.options.Cores)/coresPerCollator }

func (c *collator) takeAll(next func() (*block, error), size int64) error {
	s := c.file.source
	isAwaited := s.width == 1 || c.file.lane == 0
	return pipeline.Stages[struct{}]{
		Workers:   c.threads(),
		NewWorker: func() pipeline.Worker[struct{}] { return &stower{collator: c, next: next} },
		Place: func(*struct{}) error {
			if isAwaited && s.scratch.Progress != nil {
				s.scratch.Progress(c.file.consumed.Load(), max(size, 0))
			}
			return s.ctx.Err()
		},
		Store:     func(*struct{}) error { return nil },
		Interrupt: func() {},
		Cores:     s.options.Cores,
	}.Run()
}

// stower puts blocks into the sorter.
type stower struct {
	*collator
	next  func() (*block, error)
	block *block
	// first is the number of reads before the block.
	first uint64
	items []sorter.Item
	data  []byte
}

func (w *stower) Read() (err error) {
	if w.block, err = w.next(); err != nil {
		return err
	}
	w.first = w.added
	w.added += uint64(len(w.block.Records))
	return nil
}

func (w *stower) Process(*struct{}) error {
	defer w.block.release()
	w.items, w.data = w.items[:0], w.data[:0]
	groupBits := bits.Len(uint(len(w.file.header.groupIDs)))
	for i := range w.block.Records {
		record, flags := &w.block.Records[i], w.block.flags[i]
		// Single reads need not meet, and may all have one name.
		hash := scramble(w.first + uint64(i))
		if flags.role != align.Single {
			hash = fragmentHash(record.Name)
		}
		w.data = appendStowed(w.data, record, flags)
		w.items = append(w.items, sorter.Item{Key: uint64(flags.group)<<(64-groupBits) | hash>>groupBits, End: len(w.data)})
	}
	return w.sorter.Add(w.items, w.data, w.first)
}

func (c *collator) sendAll() error {
	order, err := c.sorter.Finish(sorter.Plan{WholeKeys: true, ThreadBytes: collatedBytes})
	if err != nil {
		return err
	}
	stored, taken, sent := c.file.consumed.Swap(0), 0, 0
	return pipeline.Stages[[]*block]{
		Workers:   min(c.threads(), order.Threads),
		NewWorker: func() pipeline.Worker[[]*block] { return &matcher{collator: c, order: order, taken: &taken} },
		Place: func(blocks *[]*block) error {
			sent++
			c.file.consumed.Store(stored * int64(sent) / int64(order.Parts()))
			return c.file.send(*blocks...)
		},
		Store:     func(*[]*block) error { return nil },
		Interrupt: func() {},
		Cores:     c.file.source.options.Cores,
	}.Run()
}
