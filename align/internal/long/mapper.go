// Package long maps one long read at a time: sparse seeds, dense ones where those explain
// nothing, chains, dynamic programming between anchors, and a split where the alignment breaks.
package long

import (
	"cmp"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/mapq"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// usualMinScore is the lowest score reported, in matches.
	usualMinScore = 40
	// rivalShare is the share of a chain's score, in percent, from which another chain for the
	// same bases is aligned too.
	rivalShare = 65
	// maxRivalChains bounds those alignments for one chain.
	maxRivalChains = 4
	// minBetterAnchors is how many anchors a chain needs to challenge a stretch of a longer one.
	minBetterAnchors = 6
	// maxFruitless bounds the chains that are aligned without giving a hit.
	maxFruitless = 6
	// maxAligned bounds the bases aligned for one read, in multiples of its length.
	maxAligned = 6
	// minOpenBases is the fewest unaligned bases that another part of the read is sought for.
	minOpenBases = 24
	// anchorPhred is how much less likely each seed's worth of chain score makes an unseen place.
	anchorPhred = 12
	// scoreTrust discounts score differences, in percent: long reads' errors come in clusters.
	scoreTrust = 50
)

// Settings hold all that steers the mapping.
type Settings struct {
	Scoring dp.Scoring
	// Clip holds the penalties for clipping a read's 5' and 3' end.
	Clip [2]int
	Seed seed.Settings
	// MinScore is the lowest score reported; zero picks the usual one.
	MinScore int
	// MaxRivals is the most close rivals to report; AllRivals reports every one seen.
	MaxRivals int
	AllRivals bool
}

// Mapper holds the scratch space of one goroutine.
type Mapper struct {
	Settings
	minScore int
	text     extend.Text
	report   extend.Reporter
	seeder   *seeder
	chainer  chain.Chainer
	aligner  *dp.Aligner
	scanner  extend.Scanner

	reads   seq.Batch
	read    seq.Read
	hits    []extend.Hit
	sources []int // the tried chain that each hit came from
	tried   []attempt
	covered seq.Mask
	order   []int
	outcome extend.Outcome

	window                     []seq.Planes
	query, target              []byte
	path, trace, flank, cigars sam.Cigar
	guides                     []chain.Anchor
	leads                      []int32
	finder                     valleyFinder
	pieces                     []piece
}

// attempt is a chain that was aligned.
type attempt struct {
	*chain.Chain
	// rivals counts the chains aligned for the same bases, and equals those as good that were not.
	rivals, equals int
}

// New returns a Mapper that hands each read's outcome to report.
func New(settings Settings, text extend.Text, report extend.Reporter) *Mapper {
	return &Mapper{
		Settings: settings, text: text, report: report,
		minScore: cmp.Or(settings.MinScore, usualMinScore*settings.Scoring.Match),
		seeder:   newSeeder(text.Searcher, settings.Seed),
		aligner:  dp.New(settings.Scoring),
		scanner:  extend.Scanner{Text: text},
		reads:    seq.Batch{CodesAsUnknown: text.CodesAsUnknown},
	}
}

// Map maps a read and reports it under the given number.
func (m *Mapper) Map(number int, letters []byte) {
	m.reads.Reset()
	m.reads.Add(&m.read, letters)
	m.seeder.seedWhole(&m.read, m.reads.Bases)
	chains := m.chains()
	if m.seeder.seedUnexplained(&m.read, m.reads.Bases, chains) {
		chains = m.chains()
	}
	m.alignChains(chains)
	m.choose()
	m.report(number, &m.read, &m.outcome)
}

// chains takes those of more than one seed of chance length.
func (m *Mapper) chains() []chain.Chain {
	segmentEnd := func(pos index.TextPos) index.TextPos { return m.text.Segment(pos).End }
	return m.chainer.Chains(m.seeder.anchors, segmentEnd, 3*m.Seed.RareLength/2)
}

// alignChains aligns, best first, each chain that explains new bases or rivals an earlier one.
func (m *Mapper) alignChains(chains []chain.Chain) {
	m.hits, m.sources, m.tried, m.cigars = m.hits[:0], m.sources[:0], m.tried[:0], m.cigars[:0]
	m.covered = m.covered.Cleared(m.read.Length)
	budget, fruitless := maxAligned*m.read.Length, 0
	for i := range chains {
		c := &chains[i]
		start, end := c.AsSequenced(m.read.Length)
		open := end - start - m.covered.Count(start, end)
		if (open < minOpenBases || 2*open < end-start) && !m.admitRival(c, start, end) {
			continue
		}
		known := len(m.hits)
		m.alignChain(c)
		for j := known; j < len(m.hits); j++ {
			from, to := m.hits[j].AsSequenced(m.read.Length)
			m.covered.Fill(from, to)
			m.sources, budget = append(m.sources, len(m.tried)), budget-(to-from)
		}
		m.tried = append(m.tried, attempt{Chain: c})
		if len(m.hits) == known {
			fruitless, budget = fruitless+1, budget-(end-start)
		}
		if budget <= 0 || fruitless >= maxFruitless+m.read.Length/10_000 {
			return
		}
	}
}

// admitRival reports whether a chain for bases that are already aligned is worth aligning too:
// whether it comes close to the best that an earlier chain does for those bases.
func (m *Mapper) admitRival(c *chain.Chain, start, end int) bool {
	var leader *attempt
	best := 0
	for i := range m.tried {
		if score := m.tried[i].ScoreWithin(start, end, m.read.Length); leader == nil || score > best {
			leader, best = &m.tried[i], score
		}
	}
	switch {
	case leader == nil || 100*c.Score < rivalShare*best:
	case c.Score > 2*best && len(c.Anchors) > minBetterAnchors:
		return true
	case 100*c.Score < rivalShare*leader.Score:
	case leader.rivals < maxRivalChains:
		leader.rivals++
		return true
	case c.Score >= leader.Score-m.Seed.RareLength:
		leader.equals++
	}
	return false
}

// choose makes parts of the best hits that explain different bases, and weighs each against the rest.
func (m *Mapper) choose() {
	out := &m.outcome
	out.Reset()
	m.order = m.order[:0]
	for i := range m.hits {
		m.order = append(m.order, i)
	}
	hash := uint64(0)
	if len(m.hits) > 1 {
		hash = m.read.Hash()
	}
	slices.SortStableFunc(m.order, func(i, j int) int {
		a, b := &m.hits[i], &m.hits[j]
		return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Lot(hash), b.Lot(hash)))
	})
	for rank, i := range m.order {
		hit := &m.hits[i]
		if !slices.ContainsFunc(out.Parts, func(p extend.Part) bool { return p.Hit.Competes(hit, m.read.Length) }) {
			out.Parts = append(out.Parts, m.part(i, m.order[rank+1:]))
		} else if primary := out.Parts[0].Hit; primary.Competes(hit, m.read.Length) && !sameLocus(primary, hit) {
			out.Rivals = append(out.Rivals, hit)
		}
	}
	m.trimOverruns(out.Parts)
	out.TrimRivals(m.MaxRivals, m.AllRivals)
}

func (m *Mapper) part(chosen int, weaker []int) extend.Part {
	hit, source := &m.hits[chosen], &m.tried[m.sources[chosen]]
	aligned, mismatchCost := int(hit.QueryEnd-hit.QueryStart), float64(m.Scoring.Match+m.Scoring.Mismatch)
	errors := float64(m.Scoring.Match*aligned-int(hit.Score)) / mismatchCost
	scale := mapq.MismatchPhred(errors, aligned) / mismatchCost * scoreTrust / 100
	part := extend.Part{Hit: hit}
	odds := float64(source.equals) + mapq.Weight(m.trust(source))
	for _, i := range weaker {
		if rival := &m.hits[i]; rival.Competes(hit, m.read.Length) && !sameLocus(rival, hit) {
			odds += mapq.Weight(scale * float64(hit.Score-rival.Score))
			part.RivalScore = max(part.RivalScore, int(rival.Score))
		}
	}
	part.MapQ = mapq.Quality(odds)
	return part
}

// trust returns how unlikely it is, phred-scaled, that a chain's bases belong to a place without a chain.
// Only seeds whose every occurrence was located speak against that.
func (m *Mapper) trust(source *attempt) float64 {
	complete := 0
	for i := range source.Anchors {
		if !source.Anchors[i].Sampled {
			complete++
		}
	}
	return anchorPhred * min(float64(complete), float64(source.Score)/float64(m.Seed.RareLength))
}
