package align

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wavelign/wavelign/align/internal/circle"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/align/internal/short"
)

// WithCircular returns a Mapper that takes the contigs with the given indexes for circles. A read
// over the origin of one gets a part on either side, with the MAPQ of the whole, and a pair may be
// proper by way of the origin.
func (m *Mapper) WithCircular(contigs []int) (*Mapper, error) {
	all := m.index.Contigs()
	for _, contig := range contigs {
		if contig < 0 || contig >= len(all) {
			return nil, fmt.Errorf("the reference has no contig number %d", contig)
		}
	}
	searcher, err := m.index.NewSearcher(false)
	if err != nil {
		return nil, err
	}
	aware := *m
	if aware.origins = nil; len(contigs) > 0 {
		aware.origins = circle.NewOrigins(extend.Text{Searcher: searcher}, all, contigs, m.short.Chemistry)
	}
	return &aware, nil
}

// circularReporters passes the mappers' outcomes on to the collector, and also to w.mender, which
// may report them again.
func (w *Worker) circularReporters(m *Mapper, text extend.Text) (ofShort, ofLong extend.Reporter) {
	o := &m.options
	var bases int64
	for _, contig := range m.index.Contigs() {
		bases += contig.Length
	}
	w.mender = circle.NewMender(circle.Settings{
		Clip: [2]int{o.Scoring.Clip5, o.Scoring.Clip3}, MinScore: o.MinScore, ChanceLength: m.short.Chemistry.Worth(chanceLength(bases)),
		Unpaired: o.Scoring.Unpaired, SkipPairing: o.SkipPairing, MaxRivals: o.MaxRivals, AllRivals: o.AllRivals, RivalShare: o.rivalShare(),
	}, text, m.origins)
	shortScoring := o.Scoring.affine()
	ofShort = func(number int, read *seq.Read, outcome *extend.Outcome) {
		w.mender.Hold(number, read, outcome, &shortScoring)
		w.collector.add(number, read, outcome)
	}
	ofLong = func(number int, read *seq.Read, outcome *extend.Outcome) {
		w.mender.Hold(number, read, outcome, &w.long.Scoring)
		w.collector.addLong(number, read, outcome)
		w.mender.Flush(nil, nil, w.collector.addLong)
	}
	return ofShort, ofLong
}

// mendShort corrects the results of fragments that have just been mapped.
func (w *Worker) mendShort(fragments []short.Fragment, pairs *pair.Model) {
	w.mender.Flush(func(number int) bool {
		i, found := slices.BinarySearchFunc(fragments, number, func(f short.Fragment, number int) int { return cmp.Compare(f.Number, number) })
		return found && fragments[i].Paired
	}, pairs, w.collector.add)
	for i := range fragments {
		// Only one of two mates may have been reported again.
		if f := &fragments[i]; f.Paired {
			a, b := &w.collector.results[f.Number], &w.collector.results[f.Number+1]
			a.Proper = a.Proper && b.Proper
			b.Proper = a.Proper
		}
	}
}
