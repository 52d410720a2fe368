// Package short maps short reads and pairs. It takes a group of fragments through the seeding
// passes together, and lets each leave as soon as no unseen place could change its outcome.
//
// A candidate is a diagonal on which a seed matches, and a hit is a candidate's alignment. This package
// decides what to search for next. What the hits are worth is for package judge to say.
package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// MaxLength is the longest read, in bases, that this package takes.
const MaxLength = learn.MaxShortLength

const (
	// waveSize is the number of fragments that take the first pass together: enough to hide memory
	// latency, few enough that their state stays in the second-level cache.
	waveSize = 48
	// Waves are admitted until groupSize fragments need further passes, or maxWaves have gone by.
	groupSize, maxWaves = 48, 16
)

// Settings hold all that steers the mapping.
type Settings struct {
	Extend                  extend.Settings
	Seed                    seed.Settings
	Judge                   judge.Settings
	SkipRescue, SkipPairing bool
	// AllRivals keeps the hits that are too far behind the second best to bear on the mapping quality.
	AllRivals bool
	Listing   judge.Listing
}

// Fragment is a single read or a pair.
type Fragment struct {
	// Reads holds the reads; the second counts only if Paired.
	Reads  [2]seq.Input
	Paired bool
	// Number is the caller's number for the first read; the second's is one more.
	Number int
}

func (f *Fragment) count() int {
	if f.Paired {
		return 2
	}
	return 1
}

// Mapper holds the scratch space of one goroutine.
type Mapper struct {
	Settings
	text     ref.Text
	extender *extend.Extender
	judge    *judge.Judge
	scanner  extend.Scanner
	seeds    *seed.Batch
	reads    seq.Batch
	report   judge.Reporter
	// unknown serves as the library while a batch is surveyed.
	unknown *learn.Library
	// mismatchCost is what one mismatch adds to a hit's cost.
	mismatchCost int

	// active is the part of pool that takes the pass in hand.
	pool, active []*fragment
	pass         seed.Pass

	extensions   []extend.Extension
	order, ranks []uint64
	spareKeys    []uint64
	unsorted     []extend.Hit
	windows      []pair.Window
	pair         judge.Pair
	baseOdds     []seed.BaseOdds
	outcomes     [2]judge.Outcome
	// rivals holds those of the outcomes, and kept copies of their hits where that is needed.
	rivals []*extend.Hit
	kept   []extend.Hit
	behind []model.Penalty
	// touched keeps the compiler from dropping the loads of touch.
	touched byte
}

// fragment is the state of a Fragment in flight.
type fragment struct {
	reads  [2]read
	count  int
	number int
	// rescues counts the windows scanned.
	rescues int
	// matesLent says that lendMates has run.
	matesLent bool
}

// New returns a Mapper that hands each fragment's outcome to report.
func New(settings Settings, text ref.Text, report judge.Reporter) *Mapper {
	m := &Mapper{
		Settings: settings, text: text, report: report, unknown: learn.Unknown(settings.Judge.Protocol),
		extender:     extend.New(settings.Extend, text),
		scanner:      extend.Scanner{Text: text},
		seeds:        seed.NewBatch(text, settings.Seed),
		reads:        seq.Batch{CodesAsUnknown: text.CodesAsUnknown},
		mismatchCost: settings.Extend.MismatchCost(),
	}
	m.judge = judge.New(settings.Judge, m.extender)
	m.outcomes[0].Scoring, m.outcomes[1].Scoring = &m.Extend.Scoring, &m.Extend.Scoring
	fragments := make([]fragment, groupSize+waveSize)
	for i := range fragments {
		for j := range fragments[i].reads {
			r := &fragments[i].reads[j]
			r.candidates = r.candidateSpace[:0]
		}
		m.pool = append(m.pool, &fragments[i])
	}
	return m
}

// Map maps a batch from one library and reports every fragment once, in no particular order.
func (m *Mapper) Map(batch []Fragment, from *learn.Library) {
	m.judge.Library = from
	for len(batch) > 0 {
		m.reset()
		left := 0
		for wave := 0; wave < maxWaves && left < groupSize && len(batch) > 0; wave++ {
			n := min(waveSize, len(batch))
			m.active = m.pool[left : left+n]
			m.touch(batch[:n])
			for i, f := range m.active {
				m.admit(f, &batch[i])
			}
			if m.canFollow() {
				m.lead()
			}
			m.run(seed.FirstTiles)
			left, batch = left+len(m.active), batch[n:]
		}
		m.active = m.pool[:left]
		for pass := seed.MoreTiles; len(m.active) > 0; pass = min(pass+1, seed.Dense) {
			m.run(pass)
		}
	}
}

// reset frees the space of all fragments.
func (m *Mapper) reset() {
	m.reads.Reset()
	m.extender.Reset()
	m.text.Reset()
}

// run takes the active fragments through a pass, and leaves active those that need another.
func (m *Mapper) run(pass seed.Pass) {
	m.search(pass)
	m.keepActive(func(f *fragment) bool { return m.advance(f, pass) })
}

// keepActive leaves active the fragments that stay, in their order.
func (m *Mapper) keepActive(stays func(f *fragment) bool) {
	left := 0
	for i, f := range m.active {
		if stays(f) {
			m.active[left], m.active[i] = f, m.active[left]
			left++
		}
	}
	m.active = m.active[:left]
}

// touch loads the reads of a wave, which have left the cache since they were parsed. In a loop this
// plain the misses overlap.
func (m *Mapper) touch(wave []Fragment) {
	const line = 64 // bytes
	var sum byte
	for i := range wave {
		for j := range wave[i].count() {
			letters, qualities := wave[i].Reads[j&1].Letters, wave[i].Reads[j&1].Qualities
			if n := min(len(letters), len(qualities)); n > 0 {
				for at := 0; at < n; at += line {
					sum += letters[at] + qualities[at]
				}
				sum += letters[n-1] + qualities[n-1]
			}
		}
	}
	m.touched = sum
}

var noQualities [MaxLength]byte

func (m *Mapper) admit(f *fragment, in *Fragment) {
	// The last comparison may be of the read that had this space.
	m.extender.Forget()
	f.count, f.number, f.rescues, f.matesLent = in.count(), in.Number, 0, false
	for i := range f.count {
		r, given := &f.reads[i&1], &in.Reads[i&1]
		m.reads.Add(r.bases(), given.Letters)
		r.Name, r.UMI, r.Letters, r.Qualities, r.Second = given.Name, given.UMI, given.Letters, given.Qualities, given.Second
		r.Strands = m.Judge.Protocol.StrandsOf(r.Second)
		if len(r.Qualities) != r.Length {
			r.Qualities = noQualities[:r.Length]
		}
		r.reset(m.fullEffort())
	}
	protocol := &m.Judge.Protocol
	if protocol.Conversion != seq.Unconverted {
		m.convert(f)
	}
	for i := range f.count {
		if r := &f.reads[i&1]; protocol.Deaminated {
			m.allowDamage(r)
		} else {
			r.Ledger.Reset(r.bases(), r.Qualities, &m.judge.Library.Evidence)
		}
	}
}

// eachSearching visits the reads that take part in this pass.
func (m *Mapper) eachSearching(visit func(r *read)) {
	for _, f := range m.active {
		for i := range f.count {
			if r := &f.reads[i&1]; r.searching {
				visit(r)
			}
		}
	}
}

// search runs a pass. It takes each step for the whole group, so that one step's prefetches serve the next.
func (m *Mapper) search(pass seed.Pass) {
	m.pass = pass
	m.seeds.Begin()
	m.eachSearching(func(r *read) {
		m.economise(r, pass)
		m.seeds.Open(&r.Ledger)
		m.plan(r, pass)
		m.seeds.Close(&r.Ledger)
	})
	m.seeds.Search(pass, m.reads.Bases)
	m.eachSearching(func(r *read) {
		if r.sweeps.next.Pieces > 0 {
			m.seeds.QueueSweep(r.bases(), &r.Ledger, r.sweeps.next)
			// The read was settled, so it is weighed again only if the sweep gives it a new hit.
			r.sweeps.next.Pieces = 0
			return
		}
		m.seeds.Queue(pass, r.bases(), &r.Ledger, m.occurrences(r))
		r.outdated = r.outdated || r.Ledger.Changed()
	})
	m.seeds.Locate()
	m.eachSearching(func(r *read) {
		var hasAlt bool
		r.candidates, hasAlt = m.seeds.Candidates(r.candidates, r.bases(), &r.Ledger, ref.Assembly)
		if hasAlt {
			r.onAlt, _ = m.seeds.Candidates(r.onAlt, r.bases(), &r.Ledger, ref.Alt)
		}
		m.prefetch(r, r.candidates[r.aligned:min(len(r.candidates), r.aligned+prefetchAhead)])
	})
	for _, f := range m.active {
		m.alignCandidates(f, pass)
	}
}
