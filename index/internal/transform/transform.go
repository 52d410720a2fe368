// Package transform holds a finished Burrows-Wheeler transform of any bytes with its suffix array
// samples: what the compact and multi-way layouts are built from.
package transform

import (
	"cmp"
	"fmt"
	"math"

	"github.com/wavelign/wavelign/index/internal/boost"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/parallel"
	"github.com/wavelign/wavelign/index/internal/sais"
)

const (
	// MaxLength bounds a text and MaxSampleRate a sample rate, so that no size can overflow.
	MaxLength     = 1 << 39
	MaxSampleRate = math.MaxInt32

	// rowsPerTask is long enough to make handing out tasks free.
	rowsPerTask = 1 << 18
	// lookahead is how many rows early a suffix is prefetched: about a memory latency's worth.
	lookahead = 16
	// slack, in bytes, covers fixed tables and each array's last huge page.
	slack = 16 << 20
)

// Shape holds the scalars of a transform. The layouts store it as it is.
type Shape struct {
	Length, SampleRate int64
	// Primary is the row of the whole text, whose symbol is the end marker. No byte is free to
	// stand for that, so the row holds Filler, the text's last symbol, and ranks are corrected for it.
	Primary fm.Row
	Filler  int64
}

// Valid reports whether the fields are within their bounds.
func (s Shape) Valid() bool {
	return s.Length >= 0 && s.Length <= MaxLength && s.SampleRate >= 1 && s.SampleRate <= MaxSampleRate &&
		s.Primary >= 0 && int64(s.Primary) <= s.Length && s.Filler >= 0 && s.Filler <= math.MaxUint8
}

// Rows returns the number of rows.
func (s Shape) Rows() int64 { return s.Length + 1 }

// SampleCount returns the number of sampled positions: the multiples of the rate up to the length.
func (s Shape) SampleCount() int64 { return s.Length/s.SampleRate + 1 }

// SampleBits returns the width of a sample.
func (s Shape) SampleBits() uint { return packed.WidthFor(uint64(s.SampleCount() - 1)) }

// Overcount returns 1 if the rank of symbol at row includes the filler, and otherwise 0.
func (s *Shape) Overcount(symbol fm.Symbol, row fm.Row) fm.Row {
	return fm.Row(uint64(((int64(symbol)^s.Filler)-1)&int64(s.Primary-row)) >> 63)
}

// FirstRows returns the first row that starts with each symbol, given their totals with the filler.
func (s Shape) FirstRows(totals *[256]int64) (first [256]fm.Row) {
	next := fm.Row(1)
	for symbol, total := range totals {
		first[symbol] = next
		next += fm.Row(total) - s.Overcount(fm.Symbol(symbol), s.Primary+1)
	}
	return first
}

// Transform is the BWT of a text. Only Samples may be used after Free.
type Transform struct {
	Shape
	// Symbols holds the symbol before each row's suffix.
	Symbols []fm.Symbol
	// LCP, if asked for, holds the boost.CommonPrefix of each row and the one before.
	LCP []uint8
	// Marks has a one for each row whose position is sampled. Samples holds those positions in
	// row order, divided by the rate.
	Marks   []uint64
	Samples packed.Array

	arena mem.Arena
}

// Options configures Sort.
type Options struct {
	SampleRate int
	Threads    int
	WithLCP    bool
}

func shapeOf(text []fm.Symbol, options Options) (Shape, error) {
	shape := Shape{Length: int64(len(text)), SampleRate: int64(options.SampleRate)}
	if !shape.Valid() {
		return shape, fmt.Errorf("cannot index %d symbols at sample rate %d", len(text), options.SampleRate)
	}
	if len(text) > 0 {
		shape.Filler = int64(text[len(text)-1])
	}
	return shape, nil
}

func (t *Transform) allocate(withLCP bool) error {
	t.Symbols = mem.Take[fm.Symbol](&t.arena, t.Rows())
	t.Marks = mem.Take[uint64](&t.arena, (t.Rows()+63)/64)
	if withLCP {
		t.LCP = mem.Take[uint8](&t.arena, t.Rows())
	}
	err := t.arena.Err()
	if err != nil {
		t.Free()
	}
	return err
}

// Free gives back the memory of all but the samples.
func (t *Transform) Free() {
	t.Symbols, t.LCP, t.Marks = nil, nil, nil
	t.arena.Free()
}

// Bytes returns the size of the transform of a text of the given length.
func Bytes(length int64, options Options) int64 {
	shape := Shape{Length: length, SampleRate: int64(max(1, options.SampleRate))}
	size := length + length/8 + packed.Size(shape.SampleCount(), shape.SampleBits()) + slack
	if options.WithLCP {
		size += length
	}
	return size
}

func scratchLength(length int64) int64 { return length + 2*256 + 4 }

func offsetBytes(length int64) int64 {
	if scratchLength(length) <= math.MaxInt32 {
		return 4
	}
	return 8
}

// SortBytes returns the most memory that Sort takes, its result included and the text not.
func SortBytes(length int64, options Options) int64 {
	suffixes := offsetBytes(length) * scratchLength(length)
	return suffixes + max(suffixes+slack, Bytes(length, options))
}

// Sort makes the transform from the text's whole suffix array. Free it after use.
func Sort(text []fm.Symbol, options Options) (*Transform, error) {
	if offsetBytes(int64(len(text))) == 4 {
		return sortAs[int32](text, options)
	}
	return sortAs[int64](text, options)
}

func sortAs[O sais.Offset](text []fm.Symbol, options Options) (*Transform, error) {
	shape, err := shapeOf(text, options)
	if err != nil {
		return nil, err
	}
	var arena mem.Arena
	defer arena.Free()
	suffixes, err := suffixArray[O](text, &arena)
	if err != nil {
		return nil, err
	}
	t := &Transform{Shape: shape, Samples: packed.New(shape.SampleCount(), shape.SampleBits())}
	if err := t.allocate(options.WithLCP); err != nil {
		return nil, err
	}
	parallel.Ranges(options.Threads, t.Rows(), rowsPerTask, func(start, end int64) { readRows(t, text, suffixes, start, end) })
	var sampled int64
	for row, pos := range suffixes {
		if pos%O(t.SampleRate) == 0 {
			t.Marks[row/64] |= 1 << (row % 64)
			t.Samples.Set(sampled, uint64(pos/O(t.SampleRate)))
			sampled++
		}
	}
	return t, nil
}

// suffixArray returns the position of every row, the empty suffix first.
func suffixArray[O sais.Offset](text []fm.Symbol, arena *mem.Arena) ([]O, error) {
	var scratch mem.Arena
	defer scratch.Free()
	suffixes := mem.Take[O](arena, int64(len(text))+1)
	room := mem.Take[O](&scratch, scratchLength(int64(len(text))))
	if err := cmp.Or(arena.Err(), scratch.Err()); err != nil {
		return nil, err
	}
	suffixes[0] = O(len(text))
	sais.SortWith(text, suffixes[1:], 256, room)
	return suffixes, nil
}

// readRows fills in the symbols and LCP values of rows [start, end).
func readRows[O sais.Offset](t *Transform, text []fm.Symbol, suffixes []O, start, end int64) {
	for row := start; row < end; row++ {
		if row+lookahead < end {
			mem.Prefetch(&text[suffixes[row+lookahead]])
		}
		pos := suffixes[row]
		if pos == 0 {
			t.Primary, t.Symbols[row] = fm.Row(row), fm.Symbol(t.Filler)
		} else {
			t.Symbols[row] = text[pos-1]
		}
		if t.LCP != nil && row > 0 {
			t.LCP[row] = boost.CommonPrefix(text[suffixes[row-1]:], text[pos:])
		}
	}
}
