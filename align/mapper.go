// Package align places sequenced reads on an indexed DNA reference.
//
// A [Mapper] holds the reference and the settings. Each goroutine takes a [Worker] from it and
// hands it reads in batches; large batches are faster, and give pairs a better insert-size model.
// A batch's results depend on nothing but its reads.
package align

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/long"
	"github.com/wavelign/wavelign/align/internal/short"
	"github.com/wavelign/wavelign/index"
)

// autoLongLength is the length, in bases, above which Auto takes a single read as long.
// No Illumina read, even two merged mates, exceeds it.
const autoLongLength = 600

// Mapper holds a reference and settings. It is safe for concurrent use.
type Mapper struct {
	index   *index.Index
	options Options
	short   short.Settings
	long    long.Settings
}

// New returns a Mapper for a DNA index, which must stay open while the Mapper is used.
func New(ix *index.Index, options Options) (*Mapper, error) {
	if _, err := ix.NewSearcher(false); err != nil {
		return nil, err
	}
	if err := options.Validate(); err != nil {
		return nil, err
	}
	var bases int64
	for _, contig := range ix.Contigs() {
		bases += contig.Length
	}
	return &Mapper{index: ix, options: options, short: shortSettings(&options, bases), long: longSettings(&options, bases)}, nil
}

// Worker holds the scratch space of one goroutine.
type Worker struct {
	strategy  Strategy
	short     *short.Mapper
	long      *long.Mapper
	fragments []short.Fragment
	collector collector
}

// NewWorker returns a Worker for one goroutine. It panics if the index has been closed.
func (m *Mapper) NewWorker() *Worker {
	searcher, err := m.index.NewSearcher(!m.options.CodesAsUnknown)
	if err != nil {
		panic("align: " + err.Error())
	}
	text := extend.Text{Searcher: searcher, CodesAsUnknown: m.options.CodesAsUnknown}
	w := &Worker{strategy: m.options.Strategy}
	w.collector = collector{options: &m.options, describer: extend.Describer{Text: text, EQX: m.options.EQX}}
	w.short = short.New(m.short, text, w.collector.add)
	w.long = long.New(m.long, text, w.collector.add)
	return w
}

// Align returns one Result a read, valid until the next call. A First read that no Second
// follows, and a Second that follows no First, are mapped as single reads.
func (w *Worker) Align(reads []Read) []Result {
	w.collector.reset(len(reads))
	w.fragments = w.fragments[:0]
	for i := 0; i < len(reads); i++ {
		read := &reads[i]
		if read.Role == First && i+1 < len(reads) && reads[i+1].Role == Second &&
			!w.isLong(read, short.MaxLength) && !w.isLong(&reads[i+1], short.MaxLength) {
			w.fragments = append(w.fragments, short.Fragment{Letters: [2][]byte{read.Seq, reads[i+1].Seq}, Paired: true, Number: i})
			i++
		} else if w.isLong(read, autoLongLength) {
			w.long.Map(i, read.Seq)
		} else {
			w.fragments = append(w.fragments, short.Fragment{Letters: [2][]byte{read.Seq}, Number: i})
		}
	}
	w.short.Map(w.fragments)
	return w.collector.results
}

func (w *Worker) isLong(read *Read, autoLength int) bool {
	switch w.strategy {
	case Auto:
		return len(read.Seq) > autoLength
	case Short:
		return len(read.Seq) > short.MaxLength
	}
	return true
}
