package align

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/methyl"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/align/internal/short"
)

// collector turns the stages' outcomes into one batch's Results.
type collector struct {
	options    *Options
	describer  extend.Describer
	caller     methyl.Caller
	results    []Result
	alignments []Alignment
	// rescorer is nil unless the scores of long reads are reported on another scale.
	rescorer *extend.Rescorer
	// leads holds each read's primary hit under Options.PrimaryAt5Prime.
	leads []extend.Hit
	// metVeil lists the reads that had a seed on a hidden contig.
	metVeil []int
}

func (c *collector) reset(reads int) {
	c.describer.Reset()
	c.caller.Reset()
	c.results, c.metVeil = c.results[:0], c.metVeil[:0]
	c.alignments = slices.Grow(c.alignments[:0], reads)
}

// grow makes room for more results, and returns the number of the first.
func (c *collector) grow(reads int) (first int) {
	first = len(c.results)
	c.results = slices.Grow(c.results, reads)[:first+reads]
	if c.options.PrimaryAt5Prime {
		c.leads = slices.Grow(c.leads[:first], reads)[:first+reads]
	}
	return first
}

// add is an extend.Reporter.
func (c *collector) add(number int, read *seq.Read, outcome *extend.Outcome) {
	parts := outcome.Parts
	if len(parts) > 1 {
		c.rank(read, parts)
	}
	if c.options.PrimaryAt5Prime && len(parts) > 0 {
		c.leads[number] = *parts[0].Hit
	}
	if read.MetVeil {
		c.metVeil = append(c.metVeil, number)
	}
	first := len(c.alignments)
	for i := range parts {
		if c.spell(read, &parts[i]); read.Conversion != seq.Unconverted {
			c.callMethylation(&c.alignments[first+i], read, parts[i].Hit)
		}
	}
	for i := range parts {
		for _, rival := range parts[i].Rivals {
			c.spell(read, &extend.Part{Hit: rival})
		}
	}
	result := &c.results[number]
	*result = Result{Parts: slices.Clip(c.alignments[first:][:len(parts)]), Proper: outcome.Proper}
	rivals := c.alignments[first+len(parts):]
	for i := 0; len(rivals) > 0; i++ {
		count := len(parts[i].Rivals)
		result.Parts[i].Rivals, rivals = rivals[:count:count], rivals[count:]
		result.Rivals = result.Parts[0].Rivals
	}
}

// addLong is add for long reads.
func (c *collector) addLong(number int, read *seq.Read, outcome *extend.Outcome) {
	c.add(number, read, outcome)
	if c.rescorer == nil {
		return
	}
	for i := range outcome.Parts {
		found, part := &outcome.Parts[i], &c.results[number].Parts[i]
		part.Score = c.rescore(read, found.Hit)
		// The best other place is not at hand unless it is listed.
		part.RivalScore = found.RivalScore * part.Score / max(1, int(found.Hit.Score))
		for j, rival := range found.Rivals {
			if part.Rivals[j].Score = c.rescore(read, rival); j == 0 || part.Rivals[j].Score > part.RivalScore {
				part.RivalScore = part.Rivals[j].Score
			}
		}
	}
}

// rescore gives an alignment that only holds together on its own scale, such as one across a
// structural variant, the score of its best stretch: what an aligner on the other would report.
func (c *collector) rescore(read *seq.Read, hit *extend.Hit) int {
	whole, best := c.rescorer.Score(read, hit)
	if whole < max(c.options.MinScore, 1) {
		return best
	}
	return whole
}

// judgeLeads decides anew whether a pair is proper if a read is split, as its primary part may no
// longer be the one that was paired.
func (c *collector) judgeLeads(fragments []short.Fragment, isProper func(first, second *extend.Hit) bool) {
	for i := range fragments {
		if f := &fragments[i]; f.Paired {
			a, b := &c.results[f.Number], &c.results[f.Number+1]
			if min(len(a.Parts), len(b.Parts)) > 0 && max(len(a.Parts), len(b.Parts)) > 1 {
				a.Proper = isProper(&c.leads[f.Number], &c.leads[f.Number+1])
				b.Proper = a.Proper
			}
		}
	}
}

// rank applies the options on which part of a split read leads.
func (c *collector) rank(read *seq.Read, parts []extend.Part) {
	if c.options.PrimaryAt5Prime {
		start := func(i int) int {
			start, _ := parts[i].Hit.AsSequenced(read.Length)
			return start
		}
		for i := range parts {
			if start(i) < start(0) {
				parts[0], parts[i] = parts[i], parts[0]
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
	// The tags count conversions and damage as differences.
	scored := read.Planes
	read.Planes = read.Sequenced
	d := c.describer.Describe(read, hit)
	read.Planes = scored
	c.alignments = append(c.alignments, Alignment{
		Contig: int(hit.Contig), Start: int64(hit.Start - hit.Origin), End: int64(hit.End - hit.Origin),
		Reverse: hit.Strand == seq.Reverse, Cigar: d.Cigar, MapQ: part.MapQ,
		Score: int(hit.Score), RivalScore: part.RivalScore,
		Edits: d.Edits, CompatibleEdits: d.CompatibleEdits, MD: d.MD, Conversion: Conversion(read.ConversionOf(hit.Strand)),
	})
}

func (c *collector) callMethylation(a *Alignment, read *seq.Read, hit *extend.Hit) {
	original := methyl.Top
	if a.Conversion == GToA {
		original = methyl.Bottom
	}
	a.Calls = c.caller.Call(read.Sequenced[hit.Strand], hit.Start, hit.End, a.Cigar, original)
}
