package dna

import (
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
func (ix *Index) runSampleWalks(batch []sampleWalk) (steps int64) {
	var walkRoom [sampleLanes]sampleWalk
	var foundRoom [sampleLanes]foundSample
	walks, found := append(walkRoom[:0], batch...), foundRoom[:0]
	bwt, width := ix.BWT, uint64(ix.Samples.Width)
	words, _ := mem.Cast[uint64](ix.Samples.Data)
	for len(walks) > 0 {
		steps += int64(len(walks))
		for i := 0; i < len(walks); i++ {
			w := &walks[i]
			row := w.row
			line, h, bit := &bwt.Lines[row>>LineShift], half(row), uint(row)&63
			if line.Marks[h]>>bit&1 != 0 {
				at := uint64(bwt.middleCount(line, markLane, row)+fromMiddle(line.Marks[h], row)) * width
				found = append(found, foundSample{at, uint64(w.value)})
				w.value--
			}
			if line.hasRare(row) {
				_, w.row = bwt.Back(row)
			} else {
				// Back branches on the base, which no processor can predict.
				low, high := line.Low[h]>>bit&1, line.High[h]>>bit&1
				same, base := (line.Low[h]^(low-1))&(line.High[h]^(high-1)), int(low+2*high)
				w.row = bwt.First[int(A)+base] + fm.Row(bwt.middleCount(line, base, row)+fromMiddle(same, row))
			}
			if w.steps--; w.steps == 0 {
				*w, walks = walks[len(walks)-1], walks[:len(walks)-1]
				i--
			}
		}
		// A prefetch waits for its address to be translated, so only those close together overlap.
		for _, s := range found {
			mem.Prefetch(&words[s.bit>>6])
		}
		for i := range walks {
			bwt.Prefetch(walks[i].row)
		}
		// Neighbouring samples share words, and other threads may be writing them.
		for _, s := range found {
			atomic.OrUint64(&words[s.bit>>6], s.value<<(s.bit&63))
			if s.bit&63+width > 64 {
				atomic.OrUint64(&words[s.bit>>6+1], s.value>>(-s.bit&63))
			}
		}
		found = found[:0]
	}
	return steps
}
