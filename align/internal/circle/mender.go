package circle

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// Settings are those of the mappers.
type Settings struct {
	// Clip holds the penalties for clipping a read's 5' and 3' end.
	Clip [2]int
	// MinScore is the lowest score reported; zero derives it from ChanceLength.
	MinScore, ChanceLength int
	Unpaired               int
	SkipPairing            bool
	MaxRivals              int
	AllRivals              bool
	RivalShare             float64
}

// Mender corrects the outcomes of reads near an origin. It holds the scratch space of one goroutine.
type Mender struct {
	Settings
	origins *Origins
	aligner

	held    []heldRead
	seeds   []seed
	choices []choice
	outcome extend.Outcome
}

// NewMender returns a Mender.
func NewMender(settings Settings, text extend.Text, origins *Origins) *Mender {
	return &Mender{Settings: settings, origins: origins, aligner: aligner{text: text, clip: settings.Clip, endToEnd: origins.chemistry == model.Ancient}}
}

// pairReach is how far from an origin, in bases, a read may have its mate beyond it. It covers
// mate-pair libraries.
const pairReach = 20_000

func (m *Mender) isNear(hit *extend.Hit) bool {
	o := m.origins.byContig[hit.Contig]
	return o != nil && min(int(hit.Start-hit.Origin), o.length-int(hit.End-hit.Origin)) < pairReach
}

// Hold keeps a copy of a mapper's outcome if the read may have to do with an origin.
func (m *Mender) Hold(number int, read *seq.Read, outcome *extend.Outcome, scoring *dp.Scoring) {
	m.seeds = m.origins.appendSeeds(m.seeds[:0], read)
	isNear := func(part extend.Part) bool { return m.isNear(part.Hit) || slices.ContainsFunc(part.Rivals, m.isNear) }
	if len(m.seeds) == 0 && !slices.ContainsFunc(outcome.Parts, isNear) {
		return
	}
	// The memory of the reads that were held before serves again.
	m.held = slices.Grow(m.held, 1)[:len(m.held)+1]
	r := &m.held[len(m.held)-1]
	planes, sequenced := r.Planes, r.Sequenced
	*r = heldRead{
		number: number, Read: *read, scoring: *scoring, proper: outcome.Proper,
		parts: r.parts[:0], others: r.others[:0], seeds: append(r.seeds[:0], m.seeds...),
	}
	for strand := range planes {
		r.Planes[strand] = append(planes[strand][:0], read.Planes[strand]...)
		r.Sequenced[strand] = append(sequenced[strand][:0], read.Sequenced[strand]...)
	}
	for _, part := range outcome.Parts {
		hits := make([]extend.Hit, 1+len(part.Rivals))
		hits[0] = *part.Hit
		for i, rival := range part.Rivals {
			hits[1+i] = *rival
		}
		for i := range hits {
			hits[i].Cigar = slices.Clone(hits[i].Cigar)
		}
		r.parts = append(r.parts, place{hits: hits[:1:1], mapQ: part.MapQ, rivalScore: part.RivalScore, rivals: hits[1:]})
	}
}

// Flush reports anew the held reads whose outcome an origin changes. hasMate says whether the read
// with the next number is a read's mate. Neither it nor pairs is needed for one read.
func (m *Mender) Flush(hasMate func(number int) bool, pairs *pair.Model, report extend.Reporter) {
	for rest := m.held; len(rest) > 0; {
		n := 1
		if len(rest) > 1 && rest[1].number == rest[0].number+1 && hasMate(rest[0].number) {
			n = 2
		}
		m.decide(rest[:n], pairs, report)
		rest = rest[n:]
	}
	m.held = m.held[:0]
}
