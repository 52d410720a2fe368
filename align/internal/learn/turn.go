// Package learn carries what a run's own reads show from each batch to the next: which reads are
// long, which adapters they hold, how their errors follow their qualities, and how long the inserts are.
//
// Each batch surveys a sample of its reads by itself, and adds that to the run's knowledge in the order of
// the input. A batch is thus mapped by what it and the batches before it show, whatever the number of threads.
package learn

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/wavelign/wavelign/align/internal/trim"
)

// A lesson is one of the things that are learnt. A batch takes them in this order, as each survey
// depends on the lesson before it.
type lesson int

const (
	kindOfReads lesson = iota
	adapters
	libraries
	lessons
)

// The states of a turn. It leaves the first only once.
const (
	unused int32 = iota
	begun
	skipped
)

// progress is how far a batch has come.
type progress struct {
	state atomic.Int32
	// taken has a channel for each lesson, which is closed once the batch has taken it.
	taken [lessons]chan struct{}
}

// A batch that has waited this long for an unused turn has the garbage collector look whether that was dropped.
// The wait doubles each time, so that a turn which is only late costs few collections.
const firstPatience, longestPatience = 250 * time.Millisecond, 8 * time.Second

// await returns once the batch has taken the lesson, or has been skipped or dropped.
func (p *progress) await(l lesson) {
	for patience := firstPatience; p.state.Load() == unused; patience = min(2*patience, longestPatience) {
		select {
		case <-p.taken[l]:
		case <-time.After(patience):
		}
		if p.state.Load() == unused {
			runtime.GC()
		}
	}
	<-p.taken[l]
}

// ticket is reachable for as long as anyone could still use its turn. It holds a pointer because Go may keep
// small objects without one alive for their neighbours' sake.
type ticket struct{ _ *byte }

// lane is what is known of the batches in a row that have one read group.
type lane struct {
	readGroup string
	census    census
	adapters  trim.Census
}

// Run holds what is known so far. The zero value is a run that has not begun.
type Run struct{ latest Turn }

// shared is what all turns of a run have in common. A pointer to it keeps Turn comparable, as it was released.
type shared struct{ pools map[string]*pool }

// Turn is a batch's place in the order of a run.
type Turn struct {
	before, own *progress
	*shared
	lane *lane
	// batch counts the lane's batches before this one.
	batch int
	// ticket is nil in the copies that the Run and the garbage collector keep.
	ticket *ticket
}

// Next returns the turn of the next batch. Later turns wait until it is ended, skipped, or dropped unused.
func (r *Run) Next(readGroup string) Turn {
	t := r.latest
	t.before, t.own = t.own, new(progress)
	for l := range lessons {
		t.own.taken[l] = make(chan struct{})
	}
	if t.shared == nil {
		t.shared = &shared{pools: map[string]*pool{}}
	}
	t.batch++
	if t.lane == nil || t.lane.readGroup != readGroup {
		t.lane, t.batch = &lane{readGroup: readGroup}, 0
	}
	r.latest = t
	t.ticket = new(ticket)
	runtime.AddCleanup(t.ticket, Turn.Skip, r.latest)
	return t
}

// ReadGroup returns the one that Next was given.
func (t Turn) ReadGroup() string { return t.lane.readGroup }

// take runs add once all earlier batches have taken the lesson, and before any later one does.
func (t Turn) take(l lesson, add func()) {
	t.own.state.CompareAndSwap(unused, begun)
	runtime.KeepAlive(t.ticket)
	if t.own.state.Load() == skipped {
		panic("align: a Turn is used after Skip")
	}
	t.pass(l, add)
}

func (t Turn) pass(l lesson, add func()) {
	if t.before != nil {
		t.before.await(l)
	}
	defer close(t.own.taken[l])
	add()
}

// End passes over the lessons that the batch has not taken. It may be called more than once.
func (t Turn) End() {
	t.own.state.CompareAndSwap(unused, begun)
	runtime.KeepAlive(t.ticket)
	if t.own.state.Load() == begun {
		t.passRest()
	}
}

// Skip is End for a turn that is unused, and does nothing to another. It does not wait for earlier batches.
func (t Turn) Skip() {
	if t.own.state.CompareAndSwap(unused, skipped) {
		go t.passRest()
	}
}

func (t Turn) passRest() {
	for l := range lessons {
		select {
		case <-t.own.taken[l]:
		default:
			t.pass(l, func() {})
		}
	}
}

// adapterBatches is how many of a lane's first batches are searched for all known adapters.
const adapterBatches = 4

// Adapters returns the adapters of the lane so far. It calls survey for those of this batch, if it is one of the first.
func (t Turn) Adapters(survey func() trim.Census) (all trim.Census) {
	var own trim.Census
	if t.batch < adapterBatches {
		own = survey()
	}
	t.take(adapters, func() {
		all = t.lane.adapters.Plus(own)
		t.lane.adapters = all
	})
	return all
}
