package extend

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
)

// Part is a hit that is reported.
type Part struct {
	Hit  *Hit
	MapQ int
	// RivalScore is the score of the best other place for the same bases, or 0.
	RivalScore int
	// Rivals holds those places, best first.
	Rivals []*Hit
}

// Outcome is what became of a read. It has no parts when the read is unmapped.
type Outcome struct {
	// Parts holds the primary part first.
	Parts  []Part
	Proper bool
}

// Reset empties the outcome.
func (o *Outcome) Reset() { o.Parts, o.Proper = o.Parts[:0], false }

// IsClose reports whether a rival has the given share of the best score.
func IsClose(rival, best int, share float64) bool {
	return float64(rival)/float64(max(best, 1)) >= share
}

// CloseRivals sorts a hit's rivals. Unless all are wanted it keeps those with the given share of
// its score, if they are no more than most.
func CloseRivals(rivals []*Hit, hit *Hit, share float64, most int, all bool) []*Hit {
	if !all {
		rivals = slices.DeleteFunc(rivals, func(rival *Hit) bool { return !IsClose(int(rival.Score), int(hit.Score), share) })
		if len(rivals) > most {
			rivals = rivals[:0]
		}
	}
	slices.SortStableFunc(rivals, func(a, b *Hit) int { return cmp.Compare(b.Score, a.Score) })
	return rivals
}

// Reporter takes the outcome of the read with the given number. Both are valid only during the call.
type Reporter func(number int, read *seq.Read, outcome *Outcome)
