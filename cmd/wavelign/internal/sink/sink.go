// Package sink turns a run's results into its output. Encoders do all that can be done for each
// batch in parallel; the Sink takes their chunks in the order of the input.
package sink

import (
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
	w      io.Writer
	// sorting is nil for output in the order of the input.
	sorting *sorting
	aborted atomic.Bool

	// busy is held by Write and Close, and guards what follows.
	busy     sync.Mutex
	frame    *frame
	unmapped fastqFiles
	err      error
	totals   stats.Totals

	counting sync.Mutex
	summary  Summary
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
	s := &Sink{config: config, header: header, w: w, unmapped: fastqFiles{writers: config.Unmapped}}
	s.frame, err = newFrame(&config, header)
	if err == nil && config.Sort {
		s.sorting, err = newSorting(&s.config, header, &s.aborted)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Write takes the next chunk, which may be reused afterwards.
func (s *Sink) Write(chunk *Chunk) error {
	return s.step(func() error {
		s.count(chunk.summary)
		s.totals.Add(&chunk.details)
		if err := s.unmapped.write(&chunk.unmapped); err != nil {
			return err
		}
		if s.sorting != nil {
			return s.sorting.add(chunk)
		}
		return s.putPiece(&chunk.piece)
	})
}

// Close writes all that is left, the index and the statistics. It closes no writer.
func (s *Sink) Close() error {
	err := s.step(func() error {
		for _, finish := range []func() error{s.unmapped.finish, s.writeSorted, s.writeStats} {
			if err := finish(); err != nil {
				return err
			}
		}
		// The end marker vouches for the whole run, so it comes last.
		return s.put(s.frame.end)
	})
	s.Abort()
	return err
}

// Abort gives up the output and frees what sorting holds. It may be called at any time, from any
// goroutine, and does not wait for a Write or Close that is under way.
func (s *Sink) Abort() {
	s.aborted.Store(true)
	if s.busy.TryLock() {
		defer s.busy.Unlock()
		s.release()
	}
}

// Summary may be called from any goroutine.
func (s *Sink) Summary() Summary {
	s.counting.Lock()
	defer s.counting.Unlock()
	return s.summary
}

func (s *Sink) count(more Summary) {
	s.counting.Lock()
	defer s.counting.Unlock()
	s.summary.Add(more)
}

// step does work unless the output has ended.
func (s *Sink) step(work func() error) error {
	s.busy.Lock()
	defer s.busy.Unlock()
	if s.err == nil && s.aborted.Load() {
		s.err = errEnded
	}
	if s.err == nil {
		s.err = work()
	}
	if s.err != nil || s.aborted.Load() {
		s.release()
	}
	return s.err
}

func (s *Sink) release() {
	if s.sorting != nil {
		s.sorting.close()
	}
}

// put writes data, after the header if that is still due.
func (s *Sink) put(data []byte) error {
	for _, part := range [][]byte{s.frame.start, data} {
		if s.aborted.Load() {
			return errEnded
		}
		if len(part) > 0 {
			if _, err := s.w.Write(part); err != nil {
				return err
			}
		}
	}
	s.frame.start = nil
	return nil
}

func (s *Sink) putPiece(p *piece) error {
	data, err := s.frame.place(p)
	if err != nil {
		return err
	}
	return s.put(data)
}

func (s *Sink) writeSorted() error {
	if s.sorting == nil {
		return nil
	}
	out := newSortedWriter(s)
	duplicates, err := s.sorting.drain(out)
	if err := out.close(err); err != nil {
		return err
	}
	s.count(duplicates)
	if s.config.hasIndex() {
		_, err = s.config.Index.Write(s.frame.index())
	}
	return err
}

func (s *Sink) writeStats() error {
	if len(s.config.Stats) == 0 {
		return nil
	}
	report := stats.Report{
		Sample: s.config.sample(s.header), Version: s.config.Version,
		Summary: s.Summary(), Totals: s.totals, Contigs: s.header.References, Library: s.config.Library,
		DuplicatesMarked: s.config.MarkDuplicates, OpticalMarked: s.config.Duplicates.OpticalDistance > 0,
		TailsSought: s.config.Trimmed, Filtered: s.config.MinMapQ > 0 || len(s.config.Unmapped) > 0, ForMultiQC: len(s.config.Stats) > 1,
	}
	files, err := report.Files()
	for i := 0; err == nil && i < len(s.config.Stats); i++ {
		_, err = s.config.Stats[i].Write(files[i])
	}
	return err
}
