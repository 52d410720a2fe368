// Package align places sequenced reads on an indexed DNA reference.
package align

import "github.com/wavelign/wavelign/index"

// Mapper holds a reference and settings. It is safe for concurrent use.
type Mapper struct {
	index   *index.Index
	options Options
}

// New returns a Mapper for a DNA index.
func New(ix *index.Index, options Options) (*Mapper, error) {
	if _, err := ix.NewSearcher(false); err != nil {
		return nil, err
	}
	return &Mapper{index: ix, options: options}, nil
}

// Worker holds the scratch space of one goroutine.
type Worker struct{ results []Result }

// NewWorker returns a Worker for one goroutine.
func (m *Mapper) NewWorker() *Worker { return &Worker{} }

// Align returns one Result a read, valid until the next call. As yet no read is placed.
func (w *Worker) Align(reads []Read) []Result {
	w.results = append(w.results[:0], make([]Result, len(reads))...)
	return w.results
}
