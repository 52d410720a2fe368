package align

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
)

const (
	// BestHits, as Options.Hits, asks for every place that scores as well as the primary one.
	BestHits = -1
	// MaxHits is the most places that are listed for a read or a pair.
	MaxHits = 5000
)

// Source is a place that a read may be from.
type Source struct {
	Contig int
	// Start and End are zero-based and half-open. On a circle they may lie beyond the contig's length.
	Start, End int64
	// Likelihood is that of the read there, or of the pair if it is proper, against the primary place.
	Likelihood float64
}

func (o *Options) listsPlaces() bool { return o.Hits != 0 || o.Sources }

// listing returns what the options' reports need of the search.
func (o *Options) listing() (l judge.Listing) {
	if o.AllRivals && o.RivalsOfProperPairs {
		l = judge.Listing{Places: o.MaxOccurrences, Written: true}
	}
	if o.Hits != 0 {
		l = judge.Listing{Places: o.mostHits(), RunnersUp: o.Hits > 0, Written: true}
	}
	if o.Sources {
		l.Places = MaxHits
	}
	return l
}

func (o *Options) mostHits() int {
	if o.Hits == BestHits {
		return MaxHits
	}
	return o.Hits
}

// listedPlace is a place of a read, or of both reads of a proper pair.
type listedPlace struct {
	// Way has the penalty against the primary place, and one hit unless the place is a pair's.
	judge.Way
	// shortfall is how far its score is from a perfect one.
	shortfall int
}

// list reports all places of a read, or of a proper pair: as Sources, and by leaving in c.places
// those beside the primary one that Options.Hits asks for.
func (c *collector) list(results []Result, outcomes []judge.Outcome) {
	cut := false
	var leads [2]*judge.Place
	var primary listedPlace
	for i := range outcomes {
		leads[i] = c.lead(&outcomes[i])
		primary.Hits[i], cut = leads[i].Hit, cut || leads[i].Cut
	}
	c.places = c.places[:0]
	if len(outcomes) == 2 {
		c.gatherPairs(outcomes, leads)
	} else {
		c.gatherRivals(&outcomes[0], leads[0])
	}
	if c.options.Sources {
		c.addSources(results, &primary)
	}
	if c.options.Hits == 0 {
		return
	}
	cut = c.chooseHits(outcomes, &primary) || cut
	for i := range results {
		results[i].HitsListed, results[i].HitsCut = true, cut
	}
}

func (c *collector) gatherRivals(out *judge.Outcome, lead *judge.Place) {
	for i, rival := range lead.Rivals {
		if c.passes(out, lead, rival) {
			c.places = append(c.places, listedPlace{Way: judge.Way{Hits: [2]*extend.Hit{rival}, Penalty: lead.Behind[i]}})
		}
	}
}

func (c *collector) gatherPairs(outcomes []judge.Outcome, leads [2]*judge.Place) {
	mayStand := func(way *judge.Way, mate int) bool {
		out, hit := &outcomes[mate], way.Hits[mate]
		return hit.Competes(leads[mate].Hit, out.Read.Length) && c.passes(out, leads[mate], hit)
	}
	own, lowest := model.Impossible, model.Impossible
	for i := range outcomes[0].Ways {
		way := &outcomes[0].Ways[i]
		lowest = min(lowest, way.Penalty)
		if areOnePlace(way.Hits, [2]*extend.Hit{leads[0].Hit, leads[1].Hit}) {
			own = min(own, way.Penalty)
		} else if c.pairs.Proper(way.Hits[0], way.Hits[1]) && mayStand(way, 0) && mayStand(way, 1) {
			c.places = append(c.places, listedPlace{Way: *way})
		}
	}
	if own == model.Impossible {
		// The reads were placed apart, and their final alignments turned out to be proper.
		own = lowest
	}
	for i := range c.places {
		c.places[i].Penalty -= own
	}
}

// areOnePlace reports whether the hits of each read share a diagonal at either end.
func areOnePlace(a, b [2]*extend.Hit) bool {
	meet := func(x, y *extend.Hit) bool {
		return x == y || x.Contig == y.Contig && x.Strand == y.Strand && (x.StartDiagonal() == y.StartDiagonal() || x.EndDiagonal() == y.EndDiagonal())
	}
	return meet(a[0], b[0]) && meet(a[1], b[1])
}

func (c *collector) addSources(results []Result, primary *listedPlace) {
	if needed := len(results) * (1 + len(c.places)); needed > cap(c.sources)-len(c.sources) {
		// Earlier results keep the old space alive, so small steps would take many times the memory.
		c.sources = slices.Grow(c.sources, 3*len(c.sources)+needed)
	}
	for mate := range results {
		first := len(c.sources)
		add := func(p *listedPlace) {
			hit := p.Hits[mate]
			c.sources = append(c.sources, Source{int(hit.Contig), int64(hit.Start - hit.Origin), int64(hit.End - hit.Origin), p.Penalty.Likelihood()})
		}
		add(primary)
		for i := range c.places {
			add(&c.places[i])
		}
		results[mate].Sources = slices.Clip(c.sources[first:])
	}
}

// chooseHits leaves in c.places those that are written, best first. It reports whether it had to leave out
// one that is as good as the primary place.
func (c *collector) chooseHits(outcomes []judge.Outcome, primary *listedPlace) (cut bool) {
	if len(c.places) == 0 {
		return false
	}
	primary.score(outcomes)
	for i := range c.places {
		c.places[i].score(outcomes)
	}
	isWorse := func(p listedPlace) bool { return p.shortfall > primary.shortfall }
	c.places = slices.DeleteFunc(c.places, func(p listedPlace) bool {
		return c.options.Hits == BestHits && isWorse(p) || areOnePlace(p.Hits, primary.Hits)
	})
	// Two hits that the search had as different may have been polished into one.
	slices.SortFunc(c.places, byPosition)
	c.places = slices.CompactFunc(c.places, func(a, b listedPlace) bool { return areOnePlace(a.Hits, b.Hits) })
	cut = len(outcomes) == 2 && hasCrowdedHit(outcomes[0].Ways, outcomes, primary.shortfall)

	// Ties go by lot, so that a list that is cut favours no contig.
	hash := outcomes[0].Read.Hash()
	slices.SortStableFunc(c.places, func(a, b listedPlace) int {
		if order := cmp.Or(a.shortfall-b.shortfall, int(a.Penalty-b.Penalty)); order != 0 {
			return order
		}
		return cmp.Compare(a.Hits[0].Lot(hash), b.Hits[0].Lot(hash))
	})
	if most := c.options.mostHits() - 1; len(c.places) > most {
		cut = cut || !isWorse(c.places[most])
		c.places = c.places[:most]
	}
	return cut
}

// score sets the shortfall. That of a short read includes the penalties for clipping, which a long one's hits lack.
func (p *listedPlace) score(outcomes []judge.Outcome) {
	p.shortfall = 0
	for i := range outcomes {
		out, hit := &outcomes[i], p.Hits[i]
		p.shortfall += max(int(hit.Cost), out.Scoring.Match*out.Read.Length-int(hit.Score))
	}
}

func byPosition(a, b listedPlace) int {
	for i, hit := range a.Hits {
		if hit != b.Hits[i] && pair.Key(hit) != pair.Key(b.Hits[i]) {
			return cmp.Compare(pair.Key(hit), pair.Key(b.Hits[i]))
		}
	}
	return a.shortfall - b.shortfall
}

// hasCrowdedHit reports whether a hit has as many partners within a shortfall as pairing allows, and so may have more.
func hasCrowdedHit(ways []judge.Way, outcomes []judge.Outcome, shortfall int) bool {
	partners := 0
	for i, way := range ways {
		if i > 0 && way.Hits[0] != ways[i-1].Hits[0] {
			partners = 0
		}
		place := listedPlace{Way: way}
		place.score(outcomes)
		if place.shortfall <= shortfall {
			partners++
		}
		if partners == pair.MaxPartners {
			return true
		}
	}
	return false
}

// hitsOf returns the hits in c.places of one of the reads that were listed.
func (c *collector) hitsOf(mate int) []*extend.Hit {
	c.rivals = c.rivals[:0]
	for i := range c.places {
		c.rivals = append(c.rivals, c.places[i].Hits[mate])
	}
	return c.rivals
}
