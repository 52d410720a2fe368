package align

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/long"
	"github.com/wavelign/wavelign/align/internal/methyl"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// collector turns the places that the judge has weighed into Results. It chooses which are written,
// and how, and changes no place.
type collector struct {
	options   *Options
	describer extend.Describer
	rescorer  extend.Rescorer
	caller    methyl.Caller
	// pairs is the model of the library in hand.
	pairs *pair.Model
	// isLong says that the read in hand was taken as long.
	isLong bool

	results    []Result
	alignments []Alignment
	sources    []Source
	// places holds those of the read or the proper pair in hand, but for the primary one, if they are listed.
	places []listedPlace
	// records and rivals are those of the read in hand, and pieces holds its hits that an origin has cut.
	records []record
	rivals  []*extend.Hit
	pieces  []extend.Hit
}

// record is a place, or on a circle its piece between two origins.
type record struct {
	place *judge.Place
	hit   *extend.Hit
}

func newCollector(options *Options, text ref.Text) collector {
	return collector{
		options: options, describer: extend.Describer{Text: text, EQX: options.EQX},
		rescorer: extend.Rescorer{Text: text}, caller: methyl.Caller{Text: text},
	}
}

// reset makes room for the results of so many reads.
func (c *collector) reset(reads int) {
	c.free()
	c.results = slices.Grow(c.results[:0], reads)[:reads]
	c.alignments = slices.Grow(c.alignments, reads)
}

// free ends the life of all results so far.
func (c *collector) free() {
	c.describer.Reset()
	c.caller.Reset()
	c.alignments, c.sources = c.alignments[:0], c.sources[:0]
}

// addShort is the judge.Reporter of short reads.
func (c *collector) addShort(number int, outcomes []judge.Outcome) {
	o, results := c.options, c.results[number:][:len(outcomes)]
	for i := 0; o.hasFilters() && i < len(outcomes); i++ {
		c.filter(&outcomes[i])
	}
	isPair := len(outcomes) == 2 && !o.SkipPairing
	if isPair && len(outcomes[0].Parts) > 0 && len(outcomes[1].Parts) > 0 && c.pairs.Proper(c.lead(&outcomes[0]).Hit, c.lead(&outcomes[1]).Hit) {
		c.addTogether(results, outcomes, nil)
		return
	}
	for i := range outcomes {
		if isPair && o.EndToEnd && o.Hits != 0 {
			// Only places of the whole fragment count, as for RSEM.
			outcomes[i].Parts = outcomes[i].Parts[:0]
		}
		c.addTogether(results[i:i+1], outcomes[i:i+1], nil)
	}
}

// addLong is the judge.Reporter of long reads.
func (c *collector) addLong(number int, outcomes []judge.Outcome) {
	var scale *dp.Scoring
	if c.options.LongScale.Match > 0 {
		scale = new(c.options.LongScale.affine())
	}
	c.filter(&outcomes[0])
	c.isLong = true
	c.addTogether(c.results[number:][:1], outcomes, scale)
	c.isLong = false
}

// addTogether sets the result of one read, or those of a proper pair. Their scores are on the given scale, unless that is nil.
func (c *collector) addTogether(results []Result, outcomes []judge.Outcome, scale *dp.Scoring) {
	for i := range results {
		results[i] = Result{Proper: len(results) == 2}
	}
	if c.options.listsPlaces() && len(outcomes[0].Parts) > 0 {
		c.list(results, outcomes)
	}
	for i := range results {
		c.add(&results[i], &outcomes[i], i, scale)
	}
}

// lead returns the place that holds a mapped read's primary record.
func (c *collector) lead(out *judge.Outcome) *judge.Place {
	lead := &out.Parts[0]
	for i := 1; c.options.PrimaryAt5Prime && i < len(out.Parts); i++ {
		if other := &out.Parts[i]; other.Hit.Class == lead.Hit.Class && startsBefore(other.Hit, lead.Hit, out.Read) {
			lead = other
		}
	}
	return lead
}

func startsBefore(a, b *extend.Hit, read *seq.Read) bool {
	first, _ := a.AsSequenced(read.Length)
	second, _ := b.AsSequenced(read.Length)
	return first < second
}

// add sets the alignments of one of the reads of addTogether.
func (c *collector) add(result *Result, out *judge.Outcome, mate int, scale *dp.Scoring) {
	c.listRecords(out)
	first := len(c.alignments)
	for _, r := range c.records {
		c.spellPart(out, r, scale)
	}
	// The alignments may move while rivals are added, but these stay where they are.
	parts := slices.Clip(c.alignments[first:])
	for i, r := range c.records {
		isFirstOfPlace := i == 0 || c.records[i-1].place != r.place
		switch {
		case result.HitsListed && i == 0:
			c.addRivals(&parts[i], out, c.hitsOf(mate), scale)
		case len(r.place.Rivals) == 0 || !isFirstOfPlace:
		case !result.Proper || !c.options.AllRivals || c.options.RivalsOfProperPairs:
			c.addRivals(&parts[i], out, c.chooseRivals(out, r.place, parts[i].AltScore > 0), scale)
		}
	}
	result.Parts = parts
	if len(parts) > 0 {
		result.Rivals = parts[0].Rivals
	}
}

// listRecords sets c.records, with the primary one first.
func (c *collector) listRecords(out *judge.Outcome) {
	c.records, c.pieces = c.records[:0], c.pieces[:0]
	if len(out.Parts) == 0 {
		return
	}
	if lead := c.lead(out); lead != &out.Parts[0] {
		out.Parts[0], *lead = *lead, out.Parts[0]
	}
	for i := range out.Parts {
		place := &out.Parts[i]
		if c.options.Hits != 0 && place.Hit.Class > out.Parts[0].Hit.Class && place.Hit.Competes(out.Parts[0].Hit, out.Read.Length) {
			// A better place on an ALT contig is among the hits.
			continue
		}
		if place.Hit.Period == 0 {
			c.records = append(c.records, record{place, place.Hit})
			continue
		}
		pieces := c.cutAtOrigins(out, place.Hit)
		for j := range pieces {
			if i == 0 && c.options.PrimaryAt5Prime && startsBefore(&pieces[j], &pieces[0], out.Read) {
				pieces[0], pieces[j] = pieces[j], pieces[0]
			}
			c.records = append(c.records, record{place, &pieces[j]})
		}
	}
	if len(c.records) > 1 {
		c.records = c.records[:min(len(c.records), long.MaxParts(out.Read.Length))]
	}
}

// cutAtOrigins returns the pieces of a hit on a circle that each lie within one turn, best first.
func (c *collector) cutAtOrigins(out *judge.Outcome, hit *extend.Hit) []extend.Hit {
	first := len(c.pieces)
	c.pieces = hit.AppendTurns(c.pieces)
	pieces := c.pieces[first:]
	for i := 0; len(pieces) > 1 && i < len(pieces); i++ {
		score, _ := c.rescorer.Score(out.Read, &pieces[i], out.Scoring)
		pieces[i].Score = int32(score)
	}
	slices.SortStableFunc(pieces, func(a, b extend.Hit) int { return cmp.Compare(b.Score, a.Score) })
	return pieces
}

// spellPart adds the alignment of one of a read's records.
func (c *collector) spellPart(out *judge.Outcome, r record, scale *dp.Scoring) {
	a, primary := c.spell(out.Read, r.hit, scale), c.records[0].place
	a.MapQ, a.RivalScore = r.place.MapQ, r.place.RivalScore
	if r.hit.Class == primary.Hit.Class && !c.options.KeepSupplementaryMapQ {
		a.MapQ = min(a.MapQ, primary.MapQ)
	}
	if whole := int(r.place.Hit.Score); a.Score != whole {
		// The record has a share of its place's score, or another scale. The best other place is not at hand.
		a.RivalScore = a.RivalScore * max(a.Score, 0) / max(1, whole)
	}
	if better := betterOnAlt(out, r.place); better != nil {
		a.AltScore = c.scoreOf(out.Read, better, scale)
	}
	if a.Conversion != Unconverted {
		original := methyl.Top
		if a.Conversion == GToA {
			original = methyl.Bottom
		}
		a.Calls = c.caller.Call(out.Read.Sequenced[r.hit.Strand], r.hit.Start, r.hit.End, a.Cigar, original)
	}
}

// betterOnAlt returns the best part on an ALT contig for the bases of a place on the primary assembly, or nil.
func betterOnAlt(out *judge.Outcome, place *judge.Place) (best *extend.Hit) {
	for i := range out.Parts {
		hit := out.Parts[i].Hit
		if hit.Class > place.Hit.Class && hit.Competes(place.Hit, out.Read.Length) && (best == nil || hit.Score > best.Score) {
			best = hit
		}
	}
	return best
}

// addRivals gives a part its rivals.
func (c *collector) addRivals(part *Alignment, out *judge.Outcome, rivals []*extend.Hit, scale *dp.Scoring) {
	first := len(c.alignments)
	if len(rivals) > cap(c.alignments)-first {
		// Earlier results keep the old space alive, so small steps would take many times the memory.
		c.alignments = slices.Grow(c.alignments, 3*first+len(rivals))
	}
	for _, rival := range rivals {
		if rival.Period > 0 {
			rival = &c.cutAtOrigins(out, rival)[0]
		}
		c.spell(out.Read, rival, scale)
	}
	if len(c.alignments) == first {
		return
	}
	part.Rivals = slices.Clip(c.alignments[first:])
	if scale != nil && !part.Rivals[0].OnAlt {
		part.RivalScore = slices.MaxFunc(part.Rivals, func(a, b Alignment) int { return cmp.Compare(a.Score, b.Score) }).Score
	}
}

// chooseRivals returns the rivals of a place that are written, best first. As in bwa, a place is listed
// under the best part for its bases, and one on an ALT contig never gets a record of its own.
func (c *collector) chooseRivals(out *judge.Outcome, place *judge.Place, isBeatenOnAlt bool) []*extend.Hit {
	o, own := c.options, place.Hit
	most := o.MaxRivals
	c.rivals = c.rivals[:0]
	for _, rival := range place.Rivals {
		wanted := !isBeatenOnAlt && float64(rival.Score)/float64(max(own.Score, 1)) >= o.rivalShare()
		if o.AllRivals {
			wanted = rival.Class == ref.Assembly && own.Class == ref.Assembly
		}
		if !wanted || !c.passes(out, place, rival) {
			continue
		}
		c.rivals = append(c.rivals, rival)
		if rival.Class == ref.Alt {
			most = o.MaxAltRivals
		}
	}
	if len(c.rivals) > most && !o.AllRivals {
		return nil
	}
	slices.SortStableFunc(c.rivals, func(a, b *extend.Hit) int { return cmp.Compare(b.Score, a.Score) })
	return c.rivals
}

// spell adds a hit's alignment. The pointer is valid until the next call.
func (c *collector) spell(read *seq.Read, hit *extend.Hit, scale *dp.Scoring) *Alignment {
	d := c.describer.Describe(read, hit)
	c.alignments = append(c.alignments, Alignment{
		Contig: int(hit.Contig), Start: int64(hit.Start - hit.Origin), End: int64(hit.End - hit.Origin),
		Reverse: hit.Strand == seq.Reverse, Cigar: d.Cigar, Score: c.scoreOf(read, hit, scale), OnAlt: hit.Class == ref.Alt,
		Edits: d.Edits, CompatibleEdits: d.CompatibleEdits, MD: d.MD, intronEnds: d.IntronEnds,
		Conversion: Conversion(hit.Conversion.On(hit.Strand)),
	})
	a := &c.alignments[len(c.alignments)-1]
	if c.isLong {
		a.isLong, a.unsure = true, int32(c.describer.Unsure(read, hit))
	}
	return a
}

// scoreOf returns a hit's score, on the given scale unless that is nil. An alignment that only holds together on
// its own scale, such as one across a structural variant, gets the score of its best stretch: what an aligner
// on the other would report.
func (c *collector) scoreOf(read *seq.Read, hit *extend.Hit, scale *dp.Scoring) int {
	if scale == nil {
		return int(hit.Score)
	}
	whole, best := c.rescorer.Score(read, hit, scale)
	if whole < max(c.options.MinScore, 1) {
		return best
	}
	return whole
}
