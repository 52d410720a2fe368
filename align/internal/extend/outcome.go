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
	// Rivals holds the other places of a further part, as Outcome.Rivals does for the primary one.
	Rivals []*Hit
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

// TrimRivals applies CloseRivals to the primary part's.
func (o *Outcome) TrimRivals(most int, all bool) {
	o.Rivals = CloseRivals(o.Rivals, o.Parts[0].Hit, most, all)
}

// CloseRivals sorts a hit's rivals. Unless all are wanted it keeps the close ones, if they are no
// more than most.
func CloseRivals(rivals []*Hit, hit *Hit, most int, all bool) []*Hit {
	if !all {
		rivals = slices.DeleteFunc(rivals, func(rival *Hit) bool { return 100*int(rival.Score) < closeRivalShare*int(hit.Score) })
		if len(rivals) > most {
			rivals = rivals[:0]
		}
	}
	slices.SortStableFunc(rivals, func(a, b *Hit) int { return cmp.Compare(b.Score, a.Score) })
	return rivals
}

// Reporter takes the outcome of the read with the given number. Both are valid only during the call.
type Reporter func(number int, read *seq.Read, outcome *Outcome)
