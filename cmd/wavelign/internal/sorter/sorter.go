// Package sorter orders byte strings by a 64-bit key within a fixed amount of memory. The order is
// stable, so it does not depend on how much went to disk.
package sorter

import (
	"errors"
	"sync/atomic"
)

const (
	// readerShare is the part of the memory kept for reading and writing runs, as a divisor.
	readerShare = 8
	// The number of runs merged at once trades passes over the data against memory and open files.
	minFanIn, maxFanIn = 4, 256
	// tiers is how many times over fanIn runs the readers' share has to hold at the last merge.
	tiers = 3
)

// ErrStopped is returned once Options.Stop is set.
var ErrStopped = errors.New("sorting was stopped")

// Options configure a Sorter.
type Options struct {
	// Memory is the most that the Sorter holds, in bytes.
	Memory int64
	// TempDir takes what does not fit; empty means the system's.
	TempDir string
	// Threads compress what goes to disk.
	Threads int
	// Stop, if not nil, ends long work when another goroutine sets it.
	Stop *atomic.Bool
}

// Sorter takes items, then gives them back in order. It serves one goroutine.
type Sorter struct {
	options Options
	fanIn   int
	buffer  buffer
	// limit is the size that the buffer may grow to.
	limit int
	// runs holds the sorted stretches on disk, in the order of their items' arrival.
	runs []*run
}

// New returns an empty Sorter. It fails at once if TempDir cannot be written to.
func New(options Options) (*Sorter, error) {
	probe, err := createRun(options.TempDir)
	if err != nil {
		return nil, err
	}
	probe.close()
	forRuns := options.Memory / readerShare
	options.Threads = int(max(1, min(int64(options.Threads), forRuns/4/runMemory)))
	fanIn := int(min(max(forRuns/tiers/runMemory, minFanIn), maxFanIn))
	s := &Sorter{options: options, fanIn: fanIn, limit: int(options.Memory - forRuns)}
	if err := s.buffer.grow(min(s.limit, firstSize)); err != nil {
		return nil, err
	}
	return s, nil
}

// Add makes room for an item of the given size. The caller fills it before the next call.
func (s *Sorter) Add(key uint64, size int) ([]byte, error) {
	if !s.buffer.fits(size) {
		if err := s.makeRoom(size); err != nil {
			return nil, err
		}
	}
	return s.buffer.add(key, size), nil
}

func (s *Sorter) makeRoom(size int) error {
	for held := len(s.buffer.memory); held < s.limit; held = len(s.buffer.memory) {
		next := min(2*held, s.limit)
		if !isAvailable(next-held+headroom) || s.buffer.grow(next) != nil {
			break
		}
		if s.buffer.fits(size) {
			return nil
		}
	}
	if err := s.spill(nil, 0); err != nil {
		return err
	}
	s.buffer.reset()
	// Runs merge in tiers, so that each item is rewritten only a logarithmic number of times.
	for len(s.runs) >= s.fanIn && s.runs[len(s.runs)-s.fanIn].tier == s.runs[len(s.runs)-1].tier {
		last := s.runs[len(s.runs)-s.fanIn:]
		if err := s.spill(last, last[0].tier+1); err != nil {
			return err
		}
	}
	if s.buffer.fits(size) {
		return nil
	}
	// An item larger than all the memory has been in memory anyway.
	return s.buffer.grow(size + 3*entrySize)
}

// spill replaces the last runs, and takes the buffer's items, with one run.
func (s *Sorter) spill(last []*run, tier int) error {
	merged, err := createRun(s.options.TempDir)
	if err != nil {
		return err
	}
	merged.tier = tier
	if err := merged.fill(s.options.Threads, func(emit Emit) error { return s.merge(last, emit) }); err != nil {
		merged.close()
		return err
	}
	for _, r := range last {
		r.close()
	}
	s.runs = append(s.runs[:len(s.runs)-len(last)], merged)
	return nil
}

// Emit receives an item, which is valid until it returns.
type Emit func(key uint64, item []byte) error

// Drain calls emit with every item, in the order of keys and then of arrival. It may be called
// again, but no item may be added after it.
func (s *Sorter) Drain(emit Emit) error { return s.merge(s.runs, emit) }

// Close frees the Sorter's memory and files.
func (s *Sorter) Close() {
	for _, r := range s.runs {
		r.close()
	}
	s.runs = nil
	s.buffer.free()
}

// source gives sorted items one at a time, and io.EOF after the last.
type source interface {
	next() (key uint64, item []byte, err error)
}
