package align

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/seq"
)

func (o *Options) hasFilters() bool { return o.MinIdentity > 0 || o.MinAligned > 0 || o.EndToEnd }

// extent is what the filters ask of an alignment.
type extent struct {
	// bases counts the read's. columns counts the deleted ones too, and matches those that agree with the reference.
	bases, columns, matches int
}

func (e extent) plus(other extent) extent {
	return extent{e.bases + other.bases, e.columns + other.columns, e.matches + other.matches}
}

func (c *collector) extentOf(read *seq.Read, hit *extend.Hit) extent {
	matches, columns := c.rescorer.Matches(read, hit)
	return extent{int(hit.QueryEnd - hit.QueryStart), columns, matches}
}

// extentBeside returns that of all of a read's parts that explain other bases than one of them does.
func (c *collector) extentBeside(out *judge.Outcome, place *judge.Place) (sum extent) {
	for i := range out.Parts {
		if other := &out.Parts[i]; other != place && other.Hit.Class == out.Parts[0].Hit.Class && !other.Hit.Competes(place.Hit, out.Read.Length) {
			sum = sum.plus(c.extentOf(out.Read, other.Hit))
		}
	}
	return sum
}

// passes reports whether a read would pass the filters with a hit in the stead of one of its parts.
func (c *collector) passes(out *judge.Outcome, place *judge.Place, hit *extend.Hit) bool {
	if c.options.EndToEnd && int(hit.QueryEnd-hit.QueryStart) < out.Read.Length {
		return false
	}
	if c.options.MinIdentity == 0 && c.options.MinAligned == 0 {
		return true
	}
	e := c.extentOf(out.Read, hit).plus(c.extentBeside(out, place))
	return float64(e.matches)/float64(e.columns) >= c.options.MinIdentity && float64(e.bases)/float64(out.Read.Length) >= c.options.MinAligned
}

// filter takes all parts from a read that fails.
func (c *collector) filter(out *judge.Outcome) {
	if len(out.Parts) > 0 && !c.passes(out, &out.Parts[0], out.Parts[0].Hit) {
		out.Parts = out.Parts[:0]
	}
}
