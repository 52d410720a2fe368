package markdup

import "sync/atomic"

// SeriesShift divides a fragment's number. Its high bits tell the series, and its low bits count
// within that, so lanes can be numbered in their order before the earlier ones have ended.
const SeriesShift = 44

// Verdict says what a fragment is.
type Verdict uint8

// An optical duplicate arose on the flow cell, any other in the making of the library.
const (
	Original Verdict = iota
	Duplicate
	OpticalDuplicate
)

const verdictsInWord = 16

// Verdicts holds two bits for each fragment of each series.
type Verdicts struct {
	Counts
	bits [][]atomic.Uint32
}

func newVerdicts(fragments []uint64) *Verdicts {
	v := &Verdicts{}
	for _, n := range fragments {
		v.bits = append(v.bits, make([]atomic.Uint32, n/verdictsInWord+1))
	}
	return v
}

func (v *Verdicts) find(fragment uint64) (word *atomic.Uint32, shift uint64) {
	return &v.bits[fragment>>SeriesShift][fragment%(1<<SeriesShift)/verdictsInWord], fragment % verdictsInWord * 2
}

// Of returns the verdict on a fragment.
func (v *Verdicts) Of(fragment uint64) Verdict {
	word, shift := v.find(fragment)
	return Verdict(word.Load() >> shift & 3)
}

// raise makes an original a duplicate, or a duplicate an optical one. A fragment is judged at one
// site only, so threads share words but never verdicts.
func (v *Verdicts) raise(s signature) {
	fragment, tally := s.fragment(), &v.Pairs
	if s.kind() == loneRead {
		tally = &v.Lone
	}
	if v.Of(fragment) == Original {
		tally.Duplicates++
	} else {
		tally.Optical++
	}
	word, shift := v.find(fragment)
	word.Add(1 << shift)
}
