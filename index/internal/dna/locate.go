package dna

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// walksInFlight is how many rows walk together: enough to hide memory latency, few enough that
// their lines stay in the first-level cache.
const walksInFlight = 256

// A walk follows one row back through the text to a sampled position.
type walk struct {
	// row becomes the number of the sample on arrival.
	row   fm.Row
	slot  int32
	steps int32
}

// Locate writes the text position of each row.
func (ix *Index) Locate(dst []fm.Pos, rows []fm.Row) {
	for len(rows) > 0 {
		n := min(len(rows), walksInFlight)
		if n <= walksInFlight/8 {
			// Spares a small batch the clearing of large arrays.
			var walking, arrived [walksInFlight / 8]walk
			ix.locateBatch(dst, rows[:n], walking[:n], arrived[:n])
		} else {
			var walking, arrived [walksInFlight]walk
			ix.locateBatch(dst, rows[:n], walking[:n], arrived[:n])
		}
		dst, rows = dst[n:], rows[n:]
	}
}

func (ix *Index) locateBatch(dst []fm.Pos, rows []fm.Row, walking, arrived []walk) {
	var burst mem.Burst
	for i, row := range rows {
		burst.Add(ix.BWT.LineAddress(row))
		walking[i] = walk{row: row, slot: int32(i)}
	}
	burst.Issue()
	done := 0
	// A sound index needs fewer steps than the sample rate; the bound stops a damaged one.
	for step := int64(0); step < ix.SampleRate && len(walking) > 0; step++ {
		left := ix.stepWalks(walking, arrived[done:])
		done += len(walking) - left
		walking = walking[:left]
	}
	for _, w := range arrived[:done] {
		dst[w.slot] = fm.Pos(int64(ix.Samples.Get(int64(w.row)))*ix.SampleRate + int64(w.steps))
	}
}
