package transform

import (
	"fmt"
	"math/bits"
	"slices"
	"sync"

	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// BWT is a transform that package construct has finished.
type BWT interface {
	Outline() *construct.Tail
	// Read fills dst with the symbols from a row on.
	Read(dst []fm.Symbol, row fm.Row)
	// Back replaces each row, which must not be the primary one, by that of the suffix one symbol longer.
	Back(rows []fm.Row)
}

// Sampling holds the row of each sampled text position.
type Sampling struct {
	Shape
	rows  packed.Array
	arena mem.Arena
}

func (s Shape) rowBits() uint { return packed.WidthFor(uint64(s.Length)) }

// SamplingBytes returns the memory of a Sampling, and what its Invert takes on top, the result included.
func (s Shape) SamplingBytes() (held, inverting int64) {
	return packed.Size(s.SampleCount(), s.rowBits()), s.Rows()/8 + s.Rows()/64 + packed.Size(s.SampleCount(), s.SampleBits())
}

// Sample walks a transform from all its anchors at once, and tells progress how many steps it has
// taken. Free the result after use.
func Sample(bwt BWT, rate int64, threads int, progress func(done int64)) (*Sampling, error) {
	tail := bwt.Outline()
	var filler [1]fm.Symbol
	bwt.Read(filler[:], tail.Primary)
	s := &Sampling{Shape: Shape{Length: int64(tail.Rows) - 1, SampleRate: rate, Primary: tail.Primary, Filler: int64(filler[0])}}
	if !s.Valid() {
		return nil, fmt.Errorf("cannot index %d symbols at sample rate %d", s.Length, rate)
	}
	s.rows = packed.Take(&s.arena, s.SampleCount(), s.rowBits())
	if s.arena.Err() != nil {
		return nil, s.arena.Err()
	}
	var reporting sync.Mutex
	var done int64
	legs := len(tail.Anchors) - 1
	batches := (legs/(walksTogether*max(1, threads)) + 1) * max(1, threads)
	parallel.For(threads, batches, func(_, i int) {
		anchors := tail.Anchors[i*legs/batches : (i+1)*legs/batches+1]
		s.followLegs(bwt, anchors)
		reporting.Lock()
		defer reporting.Unlock()
		done += int64(anchors[0].Pos - anchors[len(anchors)-1].Pos)
		progress(done)
	})
	return s, nil
}

// followLegs goes from each anchor but the last to the next, and notes the sampled rows that it arrives
// at. The end of the text, where no walk arrives, has row 0.
func (s *Sampling) followLegs(bwt BWT, anchors []construct.Anchor) {
	// A leg ends at stop, and next is the sampled position ahead of it.
	type leg struct{ pos, next, stop int64 }
	var legs []leg
	var rows []fm.Row
	for i, anchor := range anchors[:len(anchors)-1] {
		pos := int64(anchor.Pos)
		legs, rows = append(legs, leg{pos, (pos - 1) / s.SampleRate * s.SampleRate, int64(anchors[i+1].Pos)}), append(rows, anchor.Row)
	}
	for len(legs) > 0 {
		bwt.Back(rows)
		for i := len(legs) - 1; i >= 0; i-- {
			l := &legs[i]
			l.pos--
			if l.pos == l.next {
				s.rows.SetShared(l.pos/s.SampleRate, uint64(rows[i]))
				l.next -= s.SampleRate
			}
			if l.pos == l.stop {
				legs, rows = slices.Delete(legs, i, i+1), slices.Delete(rows, i, i+1)
			}
		}
	}
}

// Row returns the row of the i-th sampled position.
func (s *Sampling) Row(i int64) fm.Row { return fm.Row(s.rows.Get(i)) }

// Invert returns a bit for each row, set if it is sampled, and the positions of those rows in
// their order, divided by the rate. The bits last until Free.
func (s *Sampling) Invert() (marks []uint64, samples packed.Array, err error) {
	const groupWords = mem.LineSize / 8
	marks = mem.Take[uint64](&s.arena, (s.Rows()+63)/64)
	before := mem.Take[int64](&s.arena, int64(len(marks))/groupWords+1)
	if err := s.arena.Err(); err != nil {
		return nil, samples, err
	}
	s.eachBatch(func(_ int64, rows []int64) {
		for _, row := range rows {
			marks[row/64] |= 1 << (row & 63)
		}
	})
	var total int64
	for i, word := range marks {
		if i%groupWords == 0 {
			before[i/groupWords] = total
		}
		total += int64(bits.OnesCount64(word))
	}
	samples = packed.New(s.SampleCount(), s.SampleBits())
	s.eachBatch(func(first int64, rows []int64) {
		for _, row := range rows {
			mem.Prefetch(&marks[row/64])
			mem.Prefetch(&before[row/64/groupWords])
		}
		for i, row := range rows {
			number := before[row/64/groupWords] + int64(bits.OnesCount64(marks[row/64]&(1<<(row&63)-1)))
			for _, word := range marks[row/64&^(groupWords-1) : row/64] {
				number += int64(bits.OnesCount64(word))
			}
			rows[i] = number
			samples.Prefetch(number)
		}
		for i, number := range rows {
			samples.Set(number, uint64(first)+uint64(i))
		}
	})
	return marks, samples, nil
}

// eachBatch hands out the sampled rows a few at a time, so that their cache misses can overlap.
func (s *Sampling) eachBatch(use func(first int64, rows []int64)) {
	var room [walksTogether]int64
	for first := int64(0); first < s.SampleCount(); first += walksTogether {
		rows := room[:min(walksTogether, s.SampleCount()-first)]
		for i := range rows {
			rows[i] = int64(s.Row(first + int64(i)))
		}
		use(first, rows)
	}
}

// Free gives back the memory.
func (s *Sampling) Free() {
	s.rows = packed.Array{}
	s.arena.Free()
}
