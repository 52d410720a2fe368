package pair

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
)

const (
	// minShare is the share of the commonest orientation's pairs that makes another one proper.
	minShare = 0.1
	// maxSampleLength, in bases, keeps chance pairs on one contig out of the estimate.
	maxSampleLength = 20_000
	// guessedMaxLength bounds a proper pair, in bases, while there are too few samples.
	guessedMaxLength = 1200
)

type sample struct {
	length      int32
	orientation orientation
}

// Samples holds the lengths of pairs whose reads each have one good place, oldest first.
type Samples []sample

// Add takes a pair as a sample, unless its reads lie far apart. It reports whether it did.
func (s *Samples) Add(first, second *extend.Hit) bool {
	way := ahead(first, second)
	if period := int64(first.Period); way > max(guessedMaxLength, period/2) {
		// On a circle the shorter way counts, unless the way forward is that of a usual library.
		way -= period
	}
	o, length := orient(first, second, way)
	near := areCompatible(first, second) && length > 0 && length <= maxSampleLength
	if near {
		*s = append(*s, sample{int32(length), o})
	}
	return near
}

// Merge adds newer samples, and keeps the latest limit of all.
func (s *Samples) Merge(newer Samples, limit int) {
	*s = append(*s, newer...)
	*s = slices.Delete(*s, 0, max(0, len(*s)-limit))
}

// Model estimates a model. With too few samples it takes any inward pair of a usual length as proper.
func (s Samples) Model() (m Model) {
	var lengths [orientations][]int64
	most := 0
	for _, found := range s {
		lengths[found.orientation] = append(lengths[found.orientation], int64(found.length))
		most = max(most, len(lengths[found.orientation]))
	}
	if most < model.MinInserts {
		return Inward(model.FlatInserts(guessedMaxLength))
	}
	var peaks [orientations]float64
	for o, found := range lengths {
		if len(found) >= model.MinInserts && float64(len(found)) >= minShare*float64(most) {
			m.inserts[o] = model.FitInserts(found)
			peaks[o] = m.inserts[o].Peak * float64(len(found)) / float64(len(s))
			m.Peak, m.reach = max(m.Peak, peaks[o]), max(m.reach, m.inserts[o].Reach)
		}
	}
	for o, peak := range peaks {
		m.rarity[o] = model.PenaltyOf(peak / m.Peak)
	}
	return m
}
