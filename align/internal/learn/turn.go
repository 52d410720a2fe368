// Package learn carries what a run's own reads show from each batch to the next: which reads are
// long, which adapters they hold, how their errors follow their qualities, and how long the inserts are.
//
// Each batch surveys a sample of its reads by itself, and adds that to the run's knowledge in the order of
// the input. A batch is thus mapped by what it and the batches before it show, whatever the number of threads.
package learn

import "github.com/wavelign/wavelign/align/internal/trim"

// A lesson is one of the things that are learnt. A batch takes them in this order, as each survey
// depends on the lesson before it.
type lesson int

const (
	kindOfReads lesson = iota
	adapters
	libraries
	lessons
)

// progress has a channel for each lesson, which is closed once a batch has taken it.
type progress [lessons]chan struct{}

// lane is what is known of the batches in a row that have one read group.
type lane struct {
	readGroup string
	census    census
	adapters  trim.Census
}

// Run holds what is known so far. The zero value is a run that has not begun.
type Run struct{ latest Turn }

// Turn is a batch's place in the order of a run.
type Turn struct {
	before, own *progress
	pools       map[string]*pool
	lane        *lane
	// batch counts the lane's batches before this one.
	batch int
}

// Next returns the turn of the next batch. Later turns wait for it, so its End must be called.
func (r *Run) Next(readGroup string) Turn {
	t := r.latest
	t.before, t.own = t.own, new(progress)
	for l := range t.own {
		t.own[l] = make(chan struct{})
	}
	if t.pools == nil {
		t.pools = map[string]*pool{}
	}
	t.batch++
	if t.lane == nil || t.lane.readGroup != readGroup {
		t.lane, t.batch = &lane{readGroup: readGroup}, 0
	}
	r.latest = t
	return t
}

// ReadGroup returns the one that Next was given.
func (t Turn) ReadGroup() string { return t.lane.readGroup }

// take runs add once all earlier batches have taken the lesson, and before any later one does.
func (t Turn) take(l lesson, add func()) {
	if t.before != nil {
		<-t.before[l]
	}
	defer close(t.own[l])
	add()
}

// End skips the lessons that the batch has not taken. It may be called more than once.
func (t Turn) End() {
	for l := range lessons {
		select {
		case <-t.own[l]:
		default:
			t.take(l, func() {})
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
