package dna

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// sampleLanes is how many walks a thread keeps in flight, to overlap their cache misses.
const sampleLanes = 48

// sampleWalk visits the rows of the text positions from one anchor down to just before the next.
type sampleWalk struct {
	row   fm.Row
	steps int64
	// value is the sample of the next marked row that the walk meets.
	value int64
}

// foundSample is a sample that waits for its place in the array to be loaded.
type foundSample struct{ bit, value uint64 }

// sample fills in Samples by walking the whole BWT, from all anchors at once.
func (ix *Index) sample(anchors []construct.Anchor, threads int, progress func(done int64)) {
	ix.Samples = packed.New(SampleShape(int64(ix.BWT.Rows())-1, ix.SampleRate))
	walks := make([]sampleWalk, len(anchors))
	for i, anchor := range anchors {
		walks[i] = sampleWalk{row: anchor.Row, steps: 1, value: int64(anchor.Pos) / ix.SampleRate}
		if i+1 < len(anchors) {
			walks[i].steps = int64(anchor.Pos - anchors[i+1].Pos)
		}
	}
	var reporting sync.Mutex
	var done int64
	batches := (len(walks)/(sampleLanes*threads) + 1) * threads
	parallel.For(threads, batches, func(_, i int) {
		steps := ix.runSampleWalks(walks[i*len(walks)/batches : (i+1)*len(walks)/batches])
		reporting.Lock()
		defer reporting.Unlock()
		done += steps
		progress(done)
	})
}

// runSampleWalks takes the walks in turn, a step each, and returns the number of steps.
func (ix *Index) runSampleWalks(batch []sampleWalk) (total int64) {
	var rooms [2][sampleLanes]foundSample
	walks, waiting := slices.Clone(batch), rooms[0][:0]
	for round := 1; len(walks) > 0; {
		steps := slices.MinFunc(walks, func(a, b sampleWalk) int { return cmp.Compare(a.steps, b.steps) }).steps
		total += steps * int64(len(walks))
		for range steps {
			found := ix.stepSampleWalks(walks, rooms[round%2][:0])
			ix.storeSamples(waiting)
			waiting = found
			round++
		}
		for i := range walks {
			walks[i].steps -= steps
		}
		walks = slices.DeleteFunc(walks, func(w sampleWalk) bool { return w.steps == 0 })
	}
	ix.storeSamples(waiting)
	return total
}

// stepSampleWalksPortable appends the samples of the walks that stand on a marked row, and steps them all.
func (ix *Index) stepSampleWalksPortable(walks []sampleWalk, found []foundSample) []foundSample {
	for i := range walks {
		w := &walks[i]
		if ix.BWT.Marked(w.row) {
			number := ix.BWT.MarkRank(w.row)
			found = append(found, foundSample{uint64(number) * uint64(ix.Samples.Width), uint64(w.value)})
			w.value--
			ix.Samples.Prefetch(number)
		}
		_, w.row = ix.BWT.Back(w.row)
		ix.BWT.Prefetch(w.row)
	}
	return found
}

// storeSamples is atomic because neighbouring samples share words, and other threads may be writing them.
func (ix *Index) storeSamples(found []foundSample) {
	words, _ := mem.Cast[uint64](ix.Samples.Data)
	for _, s := range found {
		atomic.OrUint64(&words[s.bit>>6], s.value<<(s.bit&63))
		if s.bit&63+uint64(ix.Samples.Width) > 64 {
			atomic.OrUint64(&words[s.bit>>6+1], s.value>>(-s.bit&63))
		}
	}
}
