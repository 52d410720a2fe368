package judge

import (
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// Place is a hit that is reported.
type Place struct {
	Hit  *extend.Hit
	MapQ int
	// RivalScore is the score of the best other place for the same bases, or 0.
	RivalScore int
	// Rivals holds those other places that are more than chance, in no order.
	Rivals []*extend.Hit
	// If places are listed, Behind holds each rival's penalty against this one, and Cut says that
	// one as good as this may be missing.
	Behind []model.Penalty
	Cut    bool
}

// Outcome is what became of a read. It has no parts when the read is unmapped.
type Outcome struct {
	Read *seq.Read
	// Scoring is the one that its hits were aligned by.
	Scoring *dp.Scoring
	// Parts holds the primary part first, and those on ALT contigs last.
	Parts []Place
	// Ways, if places are listed, is set for the first read of a pair that has more than one.
	Ways []Way
}

// Reporter takes the outcome of the read with the given number, and that of its mate if it has one.
// They are valid only during the call.
type Reporter func(number int, outcomes []Outcome)

// Admits reports whether a hit may join the parts. One on an ALT contig may stand beside a part on the
// primary assembly for the same bases, if it scores more. Otherwise no two parts explain the same bases.
func (o *Outcome) Admits(hit *extend.Hit) bool {
	for i := range o.Parts {
		part := o.Parts[i].Hit
		beats := hit.Class == ref.Alt && part.Class == ref.Assembly && hit.Score > part.Score
		if part.Competes(hit, o.Read.Length) && !beats {
			return false
		}
	}
	return true
}
