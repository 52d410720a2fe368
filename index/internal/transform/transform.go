// Package transform holds what the compact and multi-way layouts share: the scalars of a finished
// Burrows-Wheeler transform, the making of its suffix array samples, and their check.
package transform

import (
	"math"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/packed"
)

// MaxLength bounds a text and MaxSampleRate a sample rate, so that no size can overflow.
const (
	MaxLength     = 1 << 39
	MaxSampleRate = math.MaxInt32
)

// Shape holds the scalars of a transform. The layouts store it as it is.
type Shape struct {
	Length, SampleRate int64
	// Primary is the row of the whole text, whose symbol is the end marker. No byte is free to
	// stand for that, so the row holds Filler, and ranks are corrected for it.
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
