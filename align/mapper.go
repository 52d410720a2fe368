// Package align places sequenced reads on an indexed DNA reference.
//
// A [Mapper] holds the reference and the settings. Each goroutine takes a [Worker] from it and
// hands it reads in batches; large batches are faster. Error rates and insert sizes are learnt from
// the batch itself or, in a [Run], from the batches before it too. Results never depend on which
// Worker takes a batch. For reads of over a million bases, a Mapper's Workers together start up to
// GOMAXPROCS-1 more goroutines.
package align

import (
	"iter"
	"runtime"
	"slices"

	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/long"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/align/internal/short"
	"github.com/wavelign/wavelign/index"
)

// Mapper holds a reference and settings. It is safe for concurrent use.
type Mapper struct {
	index   *index.Index
	options Options
	short   short.Settings
	long    long.Settings
	// contigs is a pointer so that Mapper stays comparable, as it was released.
	contigs *ref.Contigs
	// seats limits the goroutines that help Workers with huge reads.
	seats chan struct{}
}

// New returns a Mapper for a DNA index, which must stay open while the Mapper is used.
func New(ix *index.Index, options Options) (*Mapper, error) {
	if _, err := ix.NewSearcher(false); err != nil {
		return nil, err
	}
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if _, err := options.shortSearcher(ix); err != nil {
		return nil, err
	}
	var bases int64
	for _, contig := range ix.Contigs() {
		bases += contig.Length
	}
	return &Mapper{
		index: ix, options: options, contigs: new(ref.Contigs), seats: make(chan struct{}, runtime.GOMAXPROCS(0)-1),
		short: shortSettings(&options, bases, ix.HasAmbiguityCodes()), long: longSettings(&options, bases),
	}, nil
}

// Worker holds the scratch space of one goroutine.
type Worker struct {
	strategy Strategy
	short    *short.Mapper
	long     *long.Mapper
	// inserts, if not nil, stands in place of the learnt insert sizes.
	inserts *pair.Model
	// maxInsert, unless it is zero, bounds them.
	maxInsert int64
	groups    readGroups
	// longestShort is the length above which a single read is long, and singles holds those reads.
	longestShort int
	singles      [][]byte
	longReads    []short.Fragment
	// placed counts the batch's reads that have been aligned.
	placed int
	// mostRivals is about the most that the options let a read list.
	mostRivals int
	collector  collector
	// trimming is nil unless it is asked for.
	trimming *trimming
}

// NewWorker returns a Worker for one goroutine. It panics if the index has been closed.
func (m *Mapper) NewWorker() *Worker {
	text := m.newText()
	seeds, err := m.options.shortSearcher(m.index)
	if err != nil {
		panic("align: " + err.Error())
	}
	w := &Worker{strategy: m.options.strategy(), inserts: m.options.Insert.model(), collector: newCollector(&m.options, text)}
	w.short = short.New(m.short, m.text(seeds), w.collector.addShort)
	w.long = long.New(m.long, text, long.Crew{Seats: m.seats, Text: m.newText}, w.collector.addLong)
	w.trimming, w.mostRivals, w.maxInsert = newTrimming(&m.options), m.mostRivals(), int64(m.options.MaxInsert)
	return w
}

func (m *Mapper) mostRivals() int {
	switch o := &m.options; {
	case o.listsPlaces():
		return o.listing().Places
	case o.AllRivals:
		return o.MaxOccurrences
	case m.contigs.IsAlt != nil:
		return max(o.MaxRivals, o.MaxAltRivals)
	default:
		return o.MaxRivals
	}
}

// newText returns the unconverted reference for one goroutine.
func (m *Mapper) newText() ref.Text {
	searcher, err := m.index.NewSearcher(!m.options.CodesAsUnknown)
	if err != nil {
		panic("align: " + err.Error())
	}
	return m.text(searcher)
}

// Align returns one Result a read, valid until the next call. A First read that no Second
// follows, and a Second that follows no First, are mapped as single reads.
func (w *Worker) Align(reads []Read) []Result { return w.AlignInTurn(new(Run).Next(""), reads) }

// AlignInTurn is Align for a batch of a Run. It waits briefly for the batches before it, which other
// Workers may be taking at the same time.
func (w *Worker) AlignInTurn(turn Turn, reads []Read) []Result {
	w.prepare(turn.turn, reads)
	w.place(len(reads))
	return w.finish(0, len(reads))
}

const (
	// maxListed is about how many alignments AlignInPieces holds at once.
	maxListed = 100_000
	// leastStep is the fewest reads that it places at once, however many rivals they may have: fewer would wait for memory.
	leastStep = 96
)

// AlignInPieces is AlignInTurn in bounded memory, which matters if reads have hundreds of rivals. It yields
// the batch in pieces, in their order, with results that are valid until the next. No piece parts a pair.
// The sequence must be used once.
func (w *Worker) AlignInPieces(turn Turn, reads []Read) iter.Seq2[[]Read, []Result] {
	w.prepare(turn.turn, reads)
	return func(yield func([]Read, []Result) bool) {
		for start, end := 0, 0; start < len(reads); start = end {
			w.collector.free()
			for end < len(reads) && len(w.collector.alignments)+len(w.collector.sources) < maxListed/2 {
				end = min(end+max(leastStep, maxListed/(1+w.mostRivals)), len(reads))
				if startsPair(reads, end-1) {
					end++
				}
				w.place(end)
			}
			if !yield(reads[start:end], w.finish(start, end)) {
				return
			}
		}
	}
}

// prepare learns from a batch in its turn, and sorts its reads into long ones and the fragments of each read group.
func (w *Worker) prepare(turn learn.Turn, reads []Read) {
	// Even a panic must not leave later batches waiting.
	defer turn.End()
	w.learnLengths(turn, reads)
	if w.trimming != nil {
		reads = w.withoutTails(turn, reads)
	}
	w.collector.reset(len(reads))
	w.groups.reset()
	w.longReads = w.longReads[:0]
	for i := 0; i < len(reads); i++ {
		read := &reads[i]
		fragment := short.Fragment{Reads: [2]seq.Input{read.input()}, Number: i}
		if startsPair(reads, i) && !w.isLong(read, short.MaxLength) && !w.isLong(&reads[i+1], short.MaxLength) {
			i++
			fragment.Reads[1], fragment.Paired = reads[i].input(), true
		} else if w.isLong(read, w.longestShort) {
			w.longReads = append(w.longReads, fragment)
			continue
		}
		w.groups.add(&fragment, turn.ReadGroup(), read.Aux)
	}
	w.learnLibraries(turn)
	w.placed = 0
}

// place aligns the batch's reads that are left, up to the one with the given number.
func (w *Worker) place(end int) {
	due := func(fragments []short.Fragment) []short.Fragment {
		byNumber := func(f short.Fragment, number int) int { return f.Number - number }
		from, _ := slices.BinarySearchFunc(fragments, w.placed, byNumber)
		to, _ := slices.BinarySearchFunc(fragments, end, byNumber)
		return fragments[from:to]
	}
	for _, f := range due(w.longReads) {
		w.long.Map(f.Number, f.Reads[0])
	}
	for i, fragments := range w.groups.fragments {
		library := w.groups.libraries[i].Library
		w.collector.pairs = &library.Pairs
		w.short.Map(due(fragments), library)
	}
	w.placed = end
}

// finish returns the results of some reads that have been placed.
func (w *Worker) finish(start, end int) []Result {
	results := w.collector.results[start:end]
	if w.trimming != nil {
		w.trimming.clipTails(results, start)
	}
	return results
}

func (r *Read) input() seq.Input {
	return seq.Input{Name: r.Name, UMI: r.UMI, Letters: r.Seq, Qualities: r.Qual, Second: r.Role == Second}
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
