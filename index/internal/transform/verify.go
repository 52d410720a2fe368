package transform

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// walksTogether is how many walks share a call to Back: enough to hide memory latency.
const walksTogether = 64

// Walker is a layout whose arrays are known to be sound, so that any row can be stepped from.
type Walker struct {
	// Back replaces each row by that of the suffix one symbol longer, and writes that symbol.
	Back func(symbols []fm.Symbol, rows []fm.Row)
	// Sample returns the sample of a row, and false if it is not marked.
	Sample func(row fm.Row) (int64, bool)
	// Holds, if set, reports whether a stored copy of the text has symbol at pos.
	Holds func(pos int64, symbol fm.Symbol) bool
}

// VerifyWalks checks that a layout with SampleCount marks is the index of a text.
//
// From the end of the text and from every sample, it walks back to the sample before. Those walks
// join up into one of Length steps from row 0 that meets the primary row only at its end. Back is
// one-to-one and never leads to row 0, so that walk visits every row once.
func (s Shape) VerifyWalks(w Walker, marked iter.Seq[int64]) error {
	var symbol [1]fm.Symbol
	if w.Back(symbol[:], []fm.Row{s.Primary}); int64(symbol[0]) != s.Filler {
		return errors.New("the row of the whole text holds the wrong symbol")
	}
	if err := s.walk(w, []fm.Row{0}, []int64{s.Length}, s.Length%s.SampleRate); err != nil {
		return err
	}
	var rows []fm.Row
	var positions []int64
	for number := range marked {
		row := fm.Row(number)
		sample, _ := w.Sample(row)
		if sample >= s.SampleCount() || (sample == 0) != (row == s.Primary) {
			return fmt.Errorf("the sample of row %d is damaged", row)
		}
		if sample > 0 {
			rows, positions = append(rows, row), append(positions, sample*s.SampleRate)
		}
		if len(rows) == walksTogether {
			if err := s.walk(w, rows, positions, s.SampleRate); err != nil {
				return err
			}
			rows, positions = rows[:0], positions[:0]
		}
	}
	return s.walk(w, rows, positions, s.SampleRate)
}

// walk takes so many steps from rows, which lie at positions, and expects to end at samples.
func (s Shape) walk(w Walker, rows []fm.Row, positions []int64, steps int64) error {
	symbols := make([]fm.Symbol, len(rows))
	for step := int64(1); step <= steps && len(rows) > 0; step++ {
		if slices.Contains(rows, s.Primary) {
			return errors.New("the BWT reaches the start of the text too early")
		}
		w.Back(symbols, rows)
		for i, symbol := range symbols {
			if w.Holds != nil && !w.Holds(positions[i]-step, symbol) {
				return fmt.Errorf("the text and the BWT disagree at position %d", positions[i]-step)
			}
		}
	}
	for i, row := range rows {
		if sample, ok := w.Sample(row); !ok || sample*s.SampleRate != positions[i]-steps {
			return fmt.Errorf("the BWT and the samples disagree before position %d", positions[i])
		}
	}
	return nil
}
