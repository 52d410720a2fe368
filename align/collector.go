package align

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// collector turns the stages' outcomes into one batch's Results.
type collector struct {
	options    *Options
	describer  extend.Describer
	results    []Result
	alignments []Alignment
}

func (c *collector) reset(reads int) {
	c.describer.Reset()
	c.results = slices.Grow(c.results[:0], reads)[:reads]
	c.alignments = slices.Grow(c.alignments[:0], reads)
}

// add is an extend.Reporter.
func (c *collector) add(number int, read *seq.Read, outcome *extend.Outcome) {
	parts := outcome.Parts
	if len(parts) > 1 {
		c.rank(read, outcome)
	}
	first := len(c.alignments)
	for i := range parts {
		c.spell(read, &parts[i])
	}
	for _, rival := range outcome.Rivals {
		c.spell(read, &extend.Part{Hit: rival})
	}
	added := slices.Clip(c.alignments[first:])
	c.results[number] = Result{Parts: added[:len(parts):len(parts)], Rivals: added[len(parts):], Proper: outcome.Proper}
}

// rank applies the options on which part of a split read leads.
func (c *collector) rank(read *seq.Read, outcome *extend.Outcome) {
	parts := outcome.Parts
	if c.options.PrimaryAt5Prime {
		start := func(i int) int {
			start, _ := parts[i].Hit.AsSequenced(read.Length)
			return start
		}
		for i := range parts {
			if start(i) < start(0) {
				parts[0], parts[i] = parts[i], parts[0]
				outcome.Rivals = nil
			}
		}
	}
	if !c.options.KeepSupplementaryMapQ {
		for i := range parts {
			parts[i].MapQ = min(parts[i].MapQ, parts[0].MapQ)
		}
	}
}

func (c *collector) spell(read *seq.Read, part *extend.Part) {
	hit := part.Hit
	d := c.describer.Describe(read, hit)
	c.alignments = append(c.alignments, Alignment{
		Contig: int(hit.Contig), Start: int64(hit.Start - hit.Origin), End: int64(hit.End - hit.Origin),
		Reverse: hit.Strand == seq.Reverse, Cigar: d.Cigar, MapQ: part.MapQ,
		Score: int(hit.Score), RivalScore: part.RivalScore,
		Edits: d.Edits, CompatibleEdits: d.CompatibleEdits, MD: d.MD,
	})
}
