// Package short maps short reads and pairs. It takes a group of fragments through the seeding
// passes together, and lets each leave as soon as no unseen place could change its outcome.
package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// MaxLength is the longest read, in bases, that this package takes.
const MaxLength = 1000

const (
	// groupSize is the number of fragments in flight: enough to hide memory latency, few enough
	// that their state stays in the second-level cache.
	groupSize = 128
	// runLength is how many neighbouring fragments join the same group. Groups draw from all
	// over a batch so that the first ones' pairs are a fair sample of it.
	runLength = 8
	// enoughSamples is the number of pairs from which the insert-size model is left alone.
	enoughSamples = 600
)

// Settings hold all that steers the mapping.
type Settings struct {
	Extend extend.Settings
	Seed   seed.Settings
	// Unpaired is the cost of placing two mates apart.
	Unpaired int
	// MinScore is the lowest score reported; zero derives it from the read's length.
	MinScore int
	// ChanceLength is the length of the longest match that chance gives a base of a read.
	ChanceLength int
	// FixedModel, if not nil, is used instead of an estimate.
	FixedModel              *pair.Model
	SkipRescue, SkipPairing bool
	// MaxRivals is the most close rivals to report; AllRivals reports every one seen.
	MaxRivals int
	AllRivals bool
}

// Fragment is a single read or a pair.
type Fragment struct {
	// Letters holds the reads; the second counts only if Paired.
	Letters [2][]byte
	Paired  bool
	// Number is the caller's number for the first read; the second's is one more.
	Number int
}

// Mapper holds the scratch space of one goroutine.
type Mapper struct {
	Settings
	text     extend.Text
	extender *extend.Extender
	scanner  extend.Scanner
	seeds    *seed.Batch
	set      seed.Set
	reads    seq.Batch
	report   extend.Reporter
	// mismatchCost is what one mismatch adds to a hit's cost.
	mismatchCost int

	model   pair.Model
	samples pair.Samples

	group  []fragment
	active []*fragment

	sketches     []extend.Sketch
	order, ranks []uint64
	unsorted     []extend.Hit
	flaws        seq.Mask
	pairs        []pair.Pair
	windows      []pair.Window
	masses       [2][]float64
	outcome      extend.Outcome
}

// fragment is the state of a Fragment in flight.
type fragment struct {
	reads  [2]read
	count  int
	number int
	// rescues counts the windows scanned; cutShort records that more were wanted.
	rescues  int
	cutShort bool
}

// New returns a Mapper that hands each read's outcome to report.
func New(settings Settings, text extend.Text, report extend.Reporter) *Mapper {
	return &Mapper{
		Settings: settings, text: text, report: report,
		extender:     extend.New(settings.Extend, text),
		scanner:      extend.Scanner{Text: text},
		seeds:        seed.NewBatch(text.Searcher, settings.Seed),
		reads:        seq.Batch{CodesAsUnknown: text.CodesAsUnknown},
		mismatchCost: settings.Extend.MismatchCost(),
		group:        make([]fragment, groupSize),
	}
}

// Map maps a batch and reports every read once, in no particular order.
func (m *Mapper) Map(batch []Fragment) {
	m.samples.Reset()
	if m.model = m.samples.Model(); m.FixedModel != nil {
		m.model = *m.FixedModel
	}
	groups := (len(batch) + groupSize - 1) / groupSize
	for g := range groups {
		m.reads.Reset()
		m.extender.Reset()
		m.text.Reset()
		m.active = m.active[:0]
		for start := g * runLength; start < len(batch); start += groups * runLength {
			for i := start; i < min(start+runLength, len(batch)); i++ {
				m.admit(&batch[i])
			}
		}
		for pass := range seed.Passes {
			if len(m.active) > 0 {
				m.runPass(pass)
			}
		}
	}
}

func (m *Mapper) admit(in *Fragment) {
	f := &m.group[len(m.active)]
	f.count, f.number, f.rescues, f.cutShort = 1, in.Number, 0, false
	if in.Paired {
		f.count = 2
	}
	for i := range f.count {
		r := &f.reads[i]
		m.reads.Add(&r.Read, in.Letters[i])
		r.ledger.Reset(&r.Read)
		r.candidates, r.hits = r.candidates[:0], r.hits[:0]
		r.tried, r.parted, r.support, r.wanting, r.judged = 0, 0, -1, true, false
		r.minScore, r.credit = m.minScore(r.Length), m.fullCredit()
	}
	m.active = append(m.active, f)
}

// usualMinScore is the lowest score reported, in matches, for all but the shortest reads.
const usualMinScore = 30

// minScore lets a read of under 60 bases pass with half its length, if that is well above chance.
func (m *Mapper) minScore(length int) int {
	if m.MinScore > 0 {
		return m.MinScore
	}
	return m.Extend.Match * min(usualMinScore, max(length/2, m.ChanceLength+4))
}

// pairedMinScore is the lowest score of a hit that its mate vouches for.
func (m *Mapper) pairedMinScore(r *read) int {
	if m.MinScore > 0 {
		return min(r.minScore, max(m.MinScore*2/3, m.Extend.Match*m.Seed.RareLength))
	}
	return min(r.minScore, m.Extend.Match*usualMinScore*2/3)
}

// eachWanting visits the reads that take part in this pass.
func (m *Mapper) eachWanting(visit func(r *read)) {
	for _, f := range m.active {
		for i := range f.count {
			if r := &f.reads[i&1]; r.wanting {
				visit(r)
			}
		}
	}
}

// runPass takes each step for the whole group, so that one step's prefetches serve the next.
func (m *Mapper) runPass(pass seed.Pass) {
	m.seeds.Begin()
	m.eachWanting(func(r *read) {
		m.economise(r, pass)
		if pass == seed.Reseed && len(r.hits) > 0 {
			best := &r.hits[r.best]
			m.flaws = m.extender.Flaws(m.flaws, &r.Read, best)
			m.seeds.Plan(pass, &r.Read, &r.ledger, best.Strand, m.flaws)
		} else {
			m.seeds.Plan(pass, &r.Read, &r.ledger, seq.Forward, nil)
		}
	})
	m.seeds.Search(pass, m.reads.Bases)
	m.eachWanting(func(r *read) { m.seeds.Queue(pass, &r.Read, &r.ledger, int64(r.credit/2)) })
	m.seeds.Locate()
	m.eachWanting(func(r *read) {
		r.candidates = m.seeds.Candidates(r.candidates, &r.ledger, &m.set)
		m.prefetch(r, r.candidates[r.tried:min(len(r.candidates), r.tried+prefetchAhead)])
	})
	for _, f := range m.active {
		m.alignCandidates(f, pass)
	}
	if pass == seed.FirstTiles {
		m.learnInsertSizes()
	}
	left := m.active[:0]
	for _, f := range m.active {
		if m.review(f, pass) || pass == seed.Passes-1 {
			m.finish(f)
		} else {
			left = append(left, f)
		}
	}
	m.active = left
}

// learnInsertSizes refines the model by the group's pairs whose reads each have one clear place.
func (m *Mapper) learnInsertSizes() {
	before := m.samples.Len()
	if m.FixedModel != nil || before >= enoughSamples {
		return
	}
	for _, f := range m.active {
		if a, b := &f.reads[0], &f.reads[1]; f.count == 2 && m.clear(a) && m.clear(b) {
			m.samples.Add(&a.hits[a.best], &b.hits[b.best])
		}
	}
	if m.samples.Len() > before {
		m.model = m.samples.Model()
	}
}

// clear reports whether a read's best hit is good and has no equal.
func (m *Mapper) clear(r *read) bool {
	return len(r.hits) > 0 && int(r.hits[r.best].Score) >= r.minScore && r.ties() == 1
}
