package extend

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
)

// closeRivalShare is the share of the primary score, in percent, from which a rival is close.
const closeRivalShare = 80

// Part is a hit that is reported.
type Part struct {
	Hit  *Hit
	MapQ int
	// RivalScore is the score of the best other place for the same bases, or 0.
	RivalScore int
}

// Outcome is what became of a read. It has no parts when the read is unmapped.
type Outcome struct {
	// Parts holds the primary part first.
	Parts []Part
	// Rivals holds other places for the primary part, best first.
	Rivals []*Hit
	Proper bool
}

// Reset empties the outcome.
func (o *Outcome) Reset() { o.Parts, o.Rivals, o.Proper = o.Parts[:0], o.Rivals[:0], false }

// TrimRivals sorts the rivals. Unless all are wanted it keeps the close ones, if they are no
// more than most.
func (o *Outcome) TrimRivals(most int, all bool) {
	if !all {
		o.Rivals = slices.DeleteFunc(o.Rivals, func(rival *Hit) bool {
			return 100*int(rival.Score) < closeRivalShare*int(o.Parts[0].Hit.Score)
		})
		if len(o.Rivals) > most {
			o.Rivals = o.Rivals[:0]
		}
	}
	slices.SortStableFunc(o.Rivals, func(a, b *Hit) int { return cmp.Compare(b.Score, a.Score) })
}

// Reporter takes the outcome of the read with the given number. Both are valid only during the call.
type Reporter func(number int, read *seq.Read, outcome *Outcome)
