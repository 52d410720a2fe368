// Package sorter orders byte strings by a 64-bit key within a fixed amount of memory, on many threads.
//
// It is a sample sort. A sample of the items cuts their order into stretches of about equal size. Any
// thread can then gather a stretch, from memory and from the sorted runs on disk, and sort it by
// itself. The order and the cuts depend on the items alone: not on threads, memory or timing.
package sorter

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

const (
	// workShare is the part of the memory kept for the threads that sort, as a divisor.
	workShare = 8
	// maxRuns of one tier are merged into one. It trades passes over the data against the blocks
	// that are unpacked for only a few of their items.
	maxRuns = 256
)

// ErrStopped is returned once Options.Stop is set.
var ErrStopped = errors.New("sorting was stopped")

var planning = cores.Stage{Name: "cutting the sorted order into stretches"}

// Options configure a Sorter.
type Options struct {
	// Memory is the most that the Sorter holds, in bytes, though it needs a few MiB to work in.
	Memory int64
	// TempDir takes what does not fit; empty means the system's.
	TempDir string
	Threads int
	// Stop, if not nil, ends long work when another goroutine sets it.
	Stop *atomic.Bool
}

// Item is one of several that lie in a row.
type Item struct {
	Key uint64
	// End is where the item's bytes stop.
	End int
}

// Sorter takes items, then gives them back in order.
type Sorter struct {
	options Options
	maxRuns int

	// copying is read-locked while items are copied to the buffer, and locked while that is spilled.
	copying sync.RWMutex
	spills  int
	err     error
	// tiers[n] holds the runs whose items have been through n merges.
	tiers []*tier
	// spillers keep their memory from one run to the next.
	spillers []spiller

	// claiming guards buffer and samples among those who copy.
	claiming sync.Mutex
	buffer   buffer
	// samples starts with those of the oldest run. From unspilled on they are the buffer's.
	samples   []sample
	unspilled int
}

type spiller struct {
	reader Reader
	writer segmentWriter
}

// New returns an empty Sorter. It fails at once if TempDir cannot be written to.
func New(options Options) (*Sorter, error) {
	options.Threads = max(options.Threads, 1)
	s := &Sorter{options: options, maxRuns: maxRuns, buffer: buffer{limit: options.Memory - options.Memory/workShare}}
	if err := s.addTier(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Sorter) addTier() error {
	t, err := newTier(s.options)
	if err == nil {
		s.tiers = append(s.tiers, t)
	}
	return err
}

// Add copies items from data. They get the serial numbers from first on, which order equal keys and
// must not be used twice. Goroutines may call it at once.
func (s *Sorter) Add(items []Item, data []byte, first uint64) error {
	for start := 0; len(items) > 0; {
		n, spills, err := s.addSome(items, data, start, first)
		if err == nil && n == 0 {
			err = s.makeRoom(spills)
		}
		if err != nil {
			return err
		}
		if n > 0 {
			items, start, first = items[n:], items[n-1].End, first+uint64(n)
		}
	}
	return nil
}

// addSome returns how many of the items fitted, and the number of spills so far.
func (s *Sorter) addSome(items []Item, data []byte, start int, first uint64) (n, spills int, err error) {
	s.copying.RLock()
	defer s.copying.RUnlock()
	if s.err != nil {
		return 0, 0, s.err
	}
	s.claiming.Lock()
	slab, err := s.buffer.claim(items, start, first)
	s.claiming.Unlock()
	if len(slab.entries) == 0 {
		return 0, s.spills, err
	}
	samples := slab.fill(items, data, start)
	s.claiming.Lock()
	defer s.claiming.Unlock()
	s.samples = append(s.samples, samples...)
	return len(slab.entries), s.spills, nil
}

// makeRoom spills the buffer, unless another goroutine has just done so.
func (s *Sorter) makeRoom(spills int) error {
	s.copying.Lock()
	defer s.copying.Unlock()
	if s.err == nil && s.spills == spills {
		s.err = planning.Do(s.spill)
	}
	return s.err
}

// spill moves the buffer's items to a run. Runs merge in tiers, so that each item is rewritten only
// a logarithmic number of times.
func (s *Sorter) spill() error {
	s.spills++
	if err := s.writeRun(0, sources{buffer: &s.buffer}, s.unspilled); err != nil {
		return err
	}
	s.buffer.reset()
	s.unspilled = len(s.samples)
	for n := 0; len(s.tiers[n].runs) == s.maxRuns; n++ {
		full := s.tiers[n]
		if err := s.writeRun(n+1, sources{runs: full.runs}, full.runs[0].firstSample); err != nil {
			return err
		}
		if err := full.empty(); err != nil {
			return err
		}
	}
	return nil
}

// writeRun adds a run to a tier. Its items are those whose samples start at firstSample.
func (s *Sorter) writeRun(level int, from sources, firstSample int) error {
	if level == len(s.tiers) {
		if err := s.addTier(); err != nil {
			return err
		}
	}
	samples := s.samples[firstSample:]
	size := stretchBytes(samples)
	threads := s.threadsWithin(s.options.Memory/workShare, 2*size)
	order, err := s.newOrder(from, cut(samples, size, false), threads)
	if err != nil {
		return err
	}
	r := &run{segments: make([]segment, order.Parts()), firstSample: firstSample}
	s.spillers = slices.Grow(s.spillers[:0], threads)[:threads]
	err = cores.Share(threads, len(r.segments), func(thread, n int) (err error) {
		own := &s.spillers[thread]
		if err = own.reader.Drain(order, n, own.writer.add); err == nil {
			r.segments[n], err = own.writer.writeTo(s.tiers[level])
		}
		return err
	})
	r.segments = slices.DeleteFunc(r.segments, func(s segment) bool { return s.blocks == 0 })
	s.tiers[level].runs = append(s.tiers[level].runs, r)
	return err
}

// threadsWithin returns how many threads have room in memory. Two always do.
func (s *Sorter) threadsWithin(memory, perThread int64) int {
	return int(min(int64(s.options.Threads), max(2, memory/perThread)))
}

// Plan says how a finished Sorter's items are to be divided.
type Plan struct {
	// MinBytes is the least size that parts should have on average.
	MinBytes int64
	// WholeKeys keeps all items with one key in one part. Such a part is not held in memory at once.
	WholeKeys bool
	// ThreadBytes is what each thread needs for its own work, beside a few times the size of a part.
	ThreadBytes int64
}

// Finish ends the adding of items.
func (s *Sorter) Finish(plan Plan) (order *Order, err error) {
	err = planning.Do(func() error {
		size := max(stretchBytes(s.samples), plan.MinBytes)
		affordable := func() int { return s.threadsWithin(s.options.Memory-s.buffer.held(), 3*size+plan.ThreadBytes) }
		if s.err == nil && affordable() < s.options.Threads && s.buffer.held() > s.options.Memory/2 {
			s.err = s.spill()
			s.buffer.free()
		}
		s.spillers = nil
		if s.err != nil {
			return s.err
		}
		all := sources{buffer: &s.buffer}
		for _, t := range slices.Backward(s.tiers) {
			all.runs = append(all.runs, t.runs...)
		}
		order, err = s.newOrder(all, cut(s.samples, size, plan.WholeKeys), affordable())
		return err
	})
	return order, err
}

// Close frees the Sorter's memory and files. Nothing else may be using it.
func (s *Sorter) Close() {
	for _, t := range s.tiers {
		t.close()
	}
	s.buffer.free()
}
