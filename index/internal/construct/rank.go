package construct

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

const (
	// lanes is how many searches a thread keeps in flight, to overlap their cache misses.
	lanes = 48
	// batchesPerThread evens out the threads' loads, at the price of more probes.
	batchesPerThread = 4
	// A probe reads at most one part in probeShare of its stretch, and longestProbe symbols.
	// That bounds the work wasted inside a long exact repeat.
	probeShare   = 8
	longestProbe = 4096
)

// entry describes a suffix of the piece: from the lowest bit up, the code before it and its mark
// (or the byte before it), and its rank, which is the number of the tail's suffixes that sort before it.
type entry uint64

const (
	markBit   = 4
	rankShift = 8
)

func (e entry) rank() int64 { return int64(e >> rankShift) }

// search is a backward search that has ranked the suffix at pos and goes on down to stop.
type search struct {
	pos, stop int64
	rank      fm.Row
}

// rank fills in the entries of a piece.
func (b *builder) rank(p *piece) {
	batches := b.Threads * batchesPerThread
	searches := make([]search, batches*lanes)
	// An odd spacing keeps the lanes out of each other's cache sets.
	spacing := ceilDiv(p.end-p.start, int64(len(searches))) | 1
	parallel.For(b.Threads, len(searches), func(_, i int) {
		from := p.end - int64(i)*spacing
		searches[i] = b.probe(from, max(from-min(spacing/probeShare+1, longestProbe), p.start))
	})
	searches[0] = search{pos: p.end, rank: b.bwt.Outline().Primary}

	// Where a probe failed, the search before it runs on.
	started := searches[:1]
	for _, s := range searches[1:] {
		if s.pos > p.start {
			started[len(started)-1].stop = s.pos
			started = append(started, s)
		}
	}
	started[len(started)-1].stop = p.start
	parallel.For(b.Threads, batches, func(_, i int) {
		b.runSearches(started[i*len(started)/batches:(i+1)*len(started)/batches], p.start)
	})
}

// probe searches backward from a position until what it has read occurs nowhere in the tail, which
// fixes the rank without regard to what follows. If that is not so by stop, it returns position 0.
func (b *builder) probe(from, stop int64) search {
	lo, hi := fm.Row(0), b.bwt.Outline().Rows
	for pos := from - 1; pos >= stop; pos-- {
		lo, hi = b.bwt.Step(b.text[pos], lo), b.bwt.Step(b.text[pos], hi)
		if lo == hi {
			return search{pos: pos, rank: lo}
		}
	}
	return search{}
}

// runSearches takes the searches in turn, a step each, until all have stopped.
func (b *builder) runSearches(searches []search, pieceStart int64) {
	active := append(make([]search, 0, lanes), searches...)
	for len(active) > 0 {
		steps := active[0].pos - active[0].stop
		for _, s := range active {
			steps = min(steps, s.pos-s.stop)
		}
		b.bwt.stepSearches(b, active, steps, pieceStart)
		left := active[:0]
		for _, s := range active {
			if s.pos > s.stop {
				left = append(left, s)
			}
		}
		active = left
	}
	if b.SampleRate == 0 {
		return
	}
	for _, s := range searches {
		for pos := ceilDiv(s.stop, b.SampleRate) * b.SampleRate; pos < s.pos; pos += b.SampleRate {
			b.entries[pos-pieceStart] |= 1 << markBit
		}
	}
}

func (bwt *BWT) stepSearchesPortable(b *builder, searches []search, steps, pieceStart int64) {
	text, entries := b.text, b.entries
	for range steps {
		for i := range searches {
			s := &searches[i]
			pos := s.pos - 1
			rank := bwt.step(codeOf(text[pos]), s.rank)
			s.pos, s.rank = pos, rank
			entries[pos-pieceStart] = entry(rank)<<rankShift | entry(codeBefore(text, pos))
		}
		// mem.BurstLength says why these are kept together.
		for i := range searches {
			mem.Prefetch(&bwt.lines[searches[i].rank>>6])
		}
	}
}
