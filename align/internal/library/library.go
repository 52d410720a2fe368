// Package library learns from a run's own reads what its sequencing libraries are like: how errors
// follow qualities, and how long the inserts are.
//
// Each batch adds a small sample to its read group's pool, in the order of the input. A batch is thus
// mapped by what it and the batches before it show, whatever the number of threads.
package library

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
)

const (
	// poolSize is how many of the latest reads and pairs a pool stands for: more give a steadier
	// model, fewer follow a change of lane sooner.
	poolSize = 2048
	// A read group's first eagerBatches are surveyed until its pool is full, and its first
	// patientBatches until it has scarceSamples, which takes long only if hardly any read maps.
	eagerBatches   = 4
	patientBatches = 64
	scarceSamples  = 100
)

// Model describes a library.
type Model struct {
	Evidence model.Evidence
	Pairs    pair.Model
}

// Unknown returns the model of a library of which nothing has been seen.
func Unknown(chemistry model.Chemistry) *Model {
	return (&Sample{Errors: model.Tally{Chemistry: chemistry}}).Model()
}

// Sample holds what reads with one clear place show.
type Sample struct {
	Errors  model.Tally
	Inserts pair.Samples
	// Paired says that pairs were seen, placed or not.
	Paired bool
}

// Model returns what the sample says of its library.
func (s *Sample) Model() *Model { return &Model{s.Errors.Evidence(), s.Inserts.Model()} }

// size returns how many of the scarcer kind of observation the sample has.
func (s *Sample) size() int {
	if s.Paired {
		return len(s.Inserts)
	}
	return int(s.Errors.Reads)
}

// Survey adds the given one of a batch's even slices to a sample, or reports false if there is no such slice.
type Survey func(slice int, sample *Sample) bool

// Batch is the reads of one batch that are from one read group.
type Batch struct {
	Group  string
	Survey Survey
	// Model is set by Learn.
	Model *Model

	sample Sample
}

type pool struct {
	Sample
	batches int
}

// take adds a batch's sample, which it first enlarges if the pool is short, and leaves the batch a copy of the pool.
func (p *pool) take(b *Batch) {
	wanted := 0
	if p.batches++; p.batches <= eagerBatches {
		wanted = poolSize
	} else if p.batches <= patientBatches && (p.size()+2)*patientBatches >= model.MinInserts*p.batches {
		// At this rate there is hope of enough pairs.
		wanted = scarceSamples
	}
	p.Paired = p.Paired || b.sample.Paired
	for slice := 1; p.size()+b.sample.size() < wanted && b.Survey(slice, &b.sample); {
		slice++
	}
	p.Errors.Add(&b.sample.Errors, poolSize)
	p.Inserts.Merge(b.sample.Inserts, poolSize)
	b.sample.Errors, b.sample.Inserts = p.Errors, slices.Clone(p.Inserts)
}

// Run holds the pools of one run. The zero value is a run that has not begun.
type Run struct {
	pools map[string]*pool
	// last is closed once the latest turn is over.
	last chan struct{}
}

// Turn is a batch's place in the order of a run.
type Turn struct {
	run          *Run
	after, ended chan struct{}
}

// Next returns the turn of the next batch. Later turns wait until Learn has been called on this one.
func (r *Run) Next() Turn {
	if r.pools == nil {
		r.pools, r.last = map[string]*pool{}, make(chan struct{})
		close(r.last)
	}
	t := Turn{r, r.last, make(chan struct{})}
	r.last = t.ended
	return t
}

// Learn sets the Model of each of a batch's read groups. Only the pooling is done in turn.
func (t Turn) Learn(batches []Batch) {
	t.pool(batches)
	for i := range batches {
		batches[i].Model = batches[i].sample.Model()
	}
}

func (t Turn) pool(batches []Batch) {
	defer func() {
		// Even a panic must not leave later batches waiting, or let them overtake earlier ones.
		<-t.after
		close(t.ended)
	}()
	for i := range batches {
		batches[i].Survey(0, &batches[i].sample)
	}
	<-t.after
	for i := range batches {
		b := &batches[i]
		if t.run.pools[b.Group] == nil {
			t.run.pools[b.Group] = new(pool)
		}
		t.run.pools[b.Group].take(b)
	}
}
