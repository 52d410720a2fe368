// Package short maps short reads and pairs. It takes a group of fragments through the seeding
// passes together, and lets each leave as soon as no unseen place could change its outcome.
//
// A candidate is a diagonal on which a seed matches, and a hit is a candidate's alignment. Hits that
// explain mostly the same bases are rivals; the best of each such set is a part of the read. A mass
// is a likelihood under package model, as a multiple of that of the read's best hit.
package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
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
	Extend extend.Settings
	Seed   seed.Settings
	// Chemistry is that of the library. After bisulfite, Conversion is that of every first read, or
	// Unconverted if it may be either.
	Chemistry  model.Chemistry
	Conversion seq.Conversion
	// Unpaired is the cost of placing two mates apart.
	Unpaired int
	// MinScore is the lowest score reported outside a pair; zero leaves that to the model.
	MinScore       int
	ReferenceBases int64
	// HasCodes says that the reference has ambiguity codes for reads to match.
	HasCodes                bool
	SkipRescue, SkipPairing bool
	// MaxRivals is the most close rivals to report; AllRivals reports every one seen.
	MaxRivals int
	AllRivals bool
	// RivalShare is the share of a part's score from which a rival is close.
	RivalShare float64
}

// Fragment is a single read or a pair.
type Fragment struct {
	// Reads holds the reads; the second counts only if Paired.
	Reads  [2]seq.Input
	Paired bool
	// Number is the caller's number for the first read; the second's is one more.
	Number int

	// In a non-directional library, conversion is the one chosen for the first read, and doubt holds
	// each read's mass under the other.
	conversion seq.Conversion
	doubt      [2]float64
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
	text     extend.Text
	extender *extend.Extender
	scanner  extend.Scanner
	seeds    *seed.Batch
	set      seed.Set
	reads    seq.Batch
	report   extend.Reporter
	// library is that of the batch in hand, and unknown serves while it is surveyed.
	library, unknown *learn.Library

	// mismatchCost is what one mismatch adds to a hit's cost.
	mismatchCost int
	// nowhere is model.Nowhere, and apart the mass of two mates' lying apart against their commonest distance.
	nowhere model.Penalty
	apart   float64

	// active is the part of pool that takes the pass in hand.
	pool, active []*fragment
	pass         seed.Pass

	extensions   []extend.Extension
	order, ranks []uint64
	spareKeys    []uint64
	unsorted     []extend.Hit
	windows      []pair.Window
	outcome      extend.Outcome
	pairing      pairing
	rivals       []*extend.Hit
	doubts       []seed.Doubt
	errors       seq.Mask
	// touched keeps the compiler from dropping the loads of touch.
	touched byte

	// Each of the doubtful fragments of a non-directional library is tried twice, and has two trials.
	doubtful []*Fragment
	tried    []Fragment
	trials   []trial
}

// fragment is the state of a Fragment in flight.
type fragment struct {
	reads  [2]read
	count  int
	number int
	pairs  []pair.Pair
	// rescues counts the windows scanned.
	rescues int
}

// New returns a Mapper that hands each read's outcome to report.
func New(settings Settings, text extend.Text, report extend.Reporter) *Mapper {
	m := &Mapper{
		Settings: settings, text: text, report: report, unknown: learn.Unknown(settings.Chemistry),
		extender:     extend.New(settings.Extend, text),
		scanner:      extend.Scanner{Text: text},
		seeds:        seed.NewBatch(text.Searcher, settings.Seed),
		reads:        seq.Batch{CodesAsUnknown: text.CodesAsUnknown},
		mismatchCost: settings.Extend.MismatchCost(),
		nowhere:      model.Nowhere(settings.ReferenceBases),
	}
	fragments := make([]fragment, groupSize+waveSize)
	for i := range fragments {
		fragments[i].reads[0].useSpace()
		fragments[i].reads[1].useSpace()
		m.pool = append(m.pool, &fragments[i])
	}
	m.apart = min(maxApart, model.Penalty(settings.Unpaired)*scoredMismatch/model.Penalty(m.mismatchCost)).Likelihood()
	return m
}

// Map maps a batch from one library and reports every read once, in no particular order.
func (m *Mapper) Map(batch []Fragment, from *learn.Library) {
	if m.library = from; m.Chemistry == model.Bisulfite && m.Conversion == seq.Unconverted {
		m.chooseConversions(batch)
	}
	m.mapGroups(batch)
}

func (m *Mapper) mapGroups(batch []Fragment) {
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
		for pass := seed.MoreTiles; len(m.active) > 0; pass++ {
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
	f.count, f.number, f.rescues, f.pairs = in.count(), in.Number, 0, f.pairs[:0]
	for i := range f.count {
		r, given := &f.reads[i&1], &in.Reads[i&1]
		m.reads.Add(&r.Read, given.Letters)
		r.Name, r.UMI, r.letters, r.qualities = given.Name, given.UMI, given.Letters, given.Qualities
		if len(r.qualities) != r.Length {
			r.qualities = noQualities[:r.Length]
		}
		r.candidates, r.hits, r.parts, r.background = r.candidates[:0], r.hits[:0], r.parts[:0], r.background[:0]
		r.aligned, r.parted, r.searching, r.reseeded, r.mateSettles, r.outdated = 0, 0, true, false, false, false
		r.whole[0], r.whole[1] = noLimit, noLimit
		r.effort, r.Second, r.doubt = effort{left: m.fullEffort()}, given.Second, in.doubt[i&1]
	}
	if m.Chemistry == model.Bisulfite {
		m.convert(f, in)
	}
	for i := range f.count {
		if r := &f.reads[i&1]; m.isAncient() {
			m.allowDamage(r)
		} else {
			r.ledger.Reset(&r.Read, r.qualities, &m.library.Evidence)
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
		m.seeds.Open(&r.ledger)
		m.plan(r, pass)
		m.seeds.Close(&r.ledger)
	})
	m.seeds.Search(pass, m.reads.Bases)
	m.eachSearching(func(r *read) {
		m.seeds.Queue(pass, &r.Read, &r.ledger, m.occurrences(r))
		r.outdated = r.outdated || r.ledger.Changed()
	})
	m.seeds.Locate()
	m.eachSearching(func(r *read) {
		known := len(r.candidates)
		if r.candidates = m.seeds.Candidates(r.candidates, &r.ledger, &m.set); m.text.Veiled() {
			r.candidates = m.text.DropHidden(&r.Read, r.candidates, known)
		}
		m.prefetch(r, r.candidates[r.aligned:min(len(r.candidates), r.aligned+prefetchAhead)])
	})
	for _, f := range m.active {
		m.alignCandidates(f, pass)
	}
}
