// Package sink turns a run's results into its output. Encoders do all that can be done for each
// batch in parallel. The Sink gives their chunks a place, in the order of the input, and any thread
// then stores them there.
package sink

import (
	"cmp"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/stats"
	"github.com/wavelign/wavelign/formats/sam"
)

// Summary counts the reads written so far. Duplicates are known after Close.
type Summary = stats.Summary

var errEnded = errors.New("the output has been closed or given up")

// Sink is the output of one run. After its first error it writes nothing more.
type Sink struct {
	config Config
	header *sam.Header
	// sorting is nil for output in the order of the input.
	sorting *sorting
	aborted atomic.Bool

	// busy is read-locked by Place, Store and Close, so that Abort frees nothing that is in use.
	busy sync.RWMutex

	// These belong to Place and Close.
	frame    *frame
	unmapped fastqFiles
	totals   stats.Totals

	mutex   sync.Mutex
	summary Summary
	err     error
}

// New checks the configuration and the header. Nothing goes to w before the first chunk, so a
// run that fails on its first reads leaves no output.
func New(w io.Writer, config Config) (*Sink, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	header, err := config.header()
	if err != nil {
		return nil, err
	}
	s := &Sink{config: config, header: header}
	for _, w := range config.Unmapped {
		s.unmapped.outputs = append(s.unmapped.outputs, newDestination(w))
	}
	s.frame, err = newFrame(newDestination(w), &s.config, header)
	if err == nil && config.Sort {
		s.sorting, err = newSorting(&s.config, header, &s.aborted)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Place takes the next chunk. Calls must not overlap.
func (s *Sink) Place(chunk *Chunk) error {
	return s.step(func() error {
		s.count(chunk.summary)
		s.totals.Add(&chunk.details)
		if err := s.unmapped.place(chunk); err != nil {
			return err
		}
		if s.sorting != nil {
			return s.sorting.place(chunk)
		}
		return s.placePiece(&chunk.piece)
	})
}

// Store finishes with a chunk that has been placed, which may then be reused. Goroutines may call it at once.
func (s *Sink) Store(chunk *Chunk) error {
	return s.step(func() error {
		for _, pending := range chunk.pendingUnmapped {
			if err := pending.write(); err != nil {
				return err
			}
		}
		if s.sorting != nil {
			return s.sorting.store(chunk)
		}
		return chunk.pending.write()
	})
}

// Close writes all that is left, the index and the statistics. Every chunk must have been stored.
// It closes no writer.
func (s *Sink) Close() error {
	err := s.step(func() error {
		for _, finish := range []func() error{s.unmapped.finish, s.writeSorted, s.writeStats} {
			if err := finish(); err != nil {
				return err
			}
		}
		// The end marker vouches for the whole run, so it comes last.
		if err := s.writeHeader(); err != nil {
			return err
		}
		return s.frame.close()
	})
	s.Abort()
	return err
}

// Abort gives up the output and frees what sorting holds. It may be called at any time, from any
// goroutine, and does not wait for work that is under way.
func (s *Sink) Abort() {
	s.aborted.Store(true)
	if s.busy.TryLock() {
		defer s.busy.Unlock()
		if s.sorting != nil {
			s.sorting.close()
		}
	}
}

// Summary may be called from any goroutine.
func (s *Sink) Summary() Summary {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.summary
}

func (s *Sink) count(more Summary) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.summary.Add(more)
}

// step does work unless the output has ended.
func (s *Sink) step(work func() error) error {
	err := func() error {
		s.busy.RLock()
		defer s.busy.RUnlock()
		if err := s.fail(nil); err != nil {
			return err
		}
		return s.fail(work())
	}()
	if err != nil {
		s.Abort()
	}
	return err
}

// fail returns the first error, which is err if there has been none.
func (s *Sink) fail(err error) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.err = cmp.Or(s.err, err); s.err == nil && s.aborted.Load() {
		s.err = errEnded
	}
	return s.err
}

// writeHeader does so if it is still due, unless the output has ended.
func (s *Sink) writeHeader() error {
	if err := s.fail(nil); err != nil {
		return err
	}
	return s.frame.open()
}

func (s *Sink) placePiece(p *piece) error {
	if err := s.writeHeader(); err != nil {
		return err
	}
	return s.frame.place(p)
}

func (s *Sink) writeStats() error {
	if len(s.config.Stats) == 0 {
		return nil
	}
	report := stats.Report{
		Sample: s.config.sample(s.header), Version: s.config.Version,
		Summary: s.Summary(), Totals: s.totals, Contigs: s.header.References, Library: s.config.Library,
		DuplicatesMarked: s.config.MarkDuplicates, OpticalMarked: s.config.Duplicates.OpticalDistance > 0,
		HitsListed: s.config.HitsListed, TailsSought: s.config.Trimmed, Filtered: s.config.MinMapQ > 0 || len(s.config.Unmapped) > 0, ForMultiQC: len(s.config.Stats) > 1,
	}
	files, err := report.Files()
	for i := 0; err == nil && i < len(s.config.Stats); i++ {
		_, err = s.config.Stats[i].Write(files[i])
	}
	return err
}
