package learn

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

// Library describes a sequencing library.
type Library struct {
	Evidence model.Evidence
	Pairs    pair.Model
}

// Unknown returns the model of a library of which nothing has been seen.
func Unknown(protocol model.Protocol) *Library {
	return (&Sample{Errors: model.Tally{Protocol: protocol}}).Library()
}

// Sample holds what reads with one clear place show.
type Sample struct {
	Errors  model.Tally
	Inserts pair.Samples
	// Paired says that pairs were seen, placed or not.
	Paired bool
}

// Library returns what the sample says of its library.
func (s *Sample) Library() *Library { return &Library{s.Errors.Evidence(), s.Inserts.Model()} }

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
	// Library is set by Turn.Libraries.
	Library *Library

	sample Sample
}

type pool struct {
	Sample
	batches int
}

// take adds a batch's sample, which it first enlarges if the pool is short, and leaves the batch a copy of the pool.
func (p *pool) take(b *Batch) {
	wanted := 0
	p.batches++
	if p.batches <= eagerBatches {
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

// Libraries sets the Library of each of a batch's read groups. Only the pooling is done in turn.
func (t Turn) Libraries(batches []Batch) {
	for i := range batches {
		batches[i].Survey(0, &batches[i].sample)
	}
	t.take(libraries, func() {
		for i := range batches {
			b := &batches[i]
			if t.pools[b.Group] == nil {
				t.pools[b.Group] = new(pool)
			}
			t.pools[b.Group].take(b)
		}
	})
	for i := range batches {
		batches[i].Library = batches[i].sample.Library()
	}
}
