// Package long maps one long read at a time.
//
// Seeds become anchors, and anchors chains (anchors.go). The best chain is aligned in a corridor
// around it (corridor.go, ends.go), which widens over tandem repeats (repeats.go). Other chains
// for the same bases are its rivals (place.go, rivals.go), and the winner goes to package judge
// (evidence.go, tandem.go) and is split where it breaks (split.go). What is left of the read goes the same way,
// until neighbouring parts settle their borders (overlap.go), join (join.go) or prove to be of copies that the
// reference lacks (foreign.go). A long chain is aligned in sections (sections.go), and a huge read is
// searched in windows (windows.go).
package long

import (
	"cmp"
	"math"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// maxGap is the longest insertion or deletion, in bases, within one chain.
	maxGap = 20_000
	// A chain is aligned before frequent seeds are looked at if it has ampleSupport seeds, and one
	// more for every basesPerSupport bases that are open, up to fullSupport.
	ampleSupport, fullSupport = 6, 24
	basesPerSupport           = 1000
	// A read may fill baseCells cells and cellsPerBase more for each base. Beyond that no corridor
	// widens and no rival is aligned, and at twice that only chains with fullSupport are.
	baseCells    = 128 << 20
	cellsPerBase = 1024
	// The search also ends after baseFailures chains that gave no part, and one more for every
	// basesPerFailure bases.
	baseFailures    = 12
	basesPerFailure = 2000
	// longArray is the length, in bases, from which a tandem repeat's copies may tell places apart.
	longArray = 500
)

func neededSupport(bases int) int { return min(fullSupport, ampleSupport+bases/basesPerSupport) }

// MaxParts bounds the parts of a read. Each record's SA tag lists all the others, so only a bound
// that grows as the root of the length keeps the output linear.
func MaxParts(length int) int { return max(32, int(math.Sqrt(float64(length)/4))) }

// Settings hold all that steers the mapping.
type Settings struct {
	Scoring dp.Scoring
	// Clip holds the penalties for clipping a read's 5' and 3' end.
	Clip [2]int
	Seed seed.Settings
	// MinScore is the lowest score reported, whatever the model allows.
	MinScore int
	Chance   judge.Chance
	// Protocol counts only for its strands, and for whether reads align whole.
	Protocol model.Protocol
	// Drop is how far the score may fall, beyond the price of one gap, before an alignment ends.
	Drop int
	// LongestGap and LongestPoor bound the bases of a gap and of a poor stretch over which two parts are joined.
	LongestGap, LongestPoor int
	// LeastIsland is the lowest score of a further part that has unexplained bases beside it.
	LeastIsland int
	// Places, unless it is zero, is how many close rivals are to be aligned whatever they cost.
	Places int
}

// Mapper holds the scratch space of one goroutine.
type Mapper struct {
	Settings
	text     ref.Text
	report   judge.Reporter
	crew     Crew
	seeder   *seeder
	chainer  chain.Chainer
	aligner  *dp.Aligner
	local    *dp.LocalAligner
	scanner  extend.Scanner
	rescorer extend.Rescorer
	// chanceScore is that of the longest exact match that chance gives, and minScore the least that
	// could be reported.
	chanceScore, minScore int
	rates                 model.RateTables

	// The read in hand.
	reads seq.Batch
	read  seq.Read
	hash  uint64
	open  stretches
	queue chainQueue
	parts []part
	// onAlt holds the anchors on ALT contigs. While those are placed, assembly holds the parts on the primary assembly.
	onAlt    []chain.Anchor
	assembly []part
	// turns holds the diagonal that the read follows round each circle.
	turns map[turnKey]index.TextPos
	// fallback is the best alignment that was set aside as a mere tandem repeat, if its score is not 0.
	fallback      extend.Hit
	asideBases    int
	failures      int
	cells, budget int64
	rivals        []extend.Hit
	listed        []*extend.Hit
	behind        []model.Penalty
	cigars        sam.Cigar
	outcome       [1]judge.Outcome

	// The stretch of it in hand.
	contenders []alignment
	candidates []candidate
	weighed    judge.Contest
	tried      []bool
	contested  []bool
	runs       []run
	solid      []stretch
	background model.Background

	// The chain in hand.
	frame    frame
	corridor dp.Corridor
	// promised counts the cells of its wide areas, which each search fills.
	promised int64
	guides   []cell
	words    wordSet
	valleys  []valley

	window        []seq.Planes
	query, target []byte
	trace, flank  sam.Cigar
	lags          lagFinder
}

// part is an alignment that will be reported.
type part struct {
	hit        extend.Hit
	rivalScore int
	odds       judge.Odds
	// differences and inFamily are those of the alignment that it is a piece of.
	differences model.Counts
	inFamily    bool
	// rivals lie in Mapper.rivals.
	rivals stretch
	// cut says that a rival as good as it may be missing.
	cut bool
	// open is the stretch of the read that it was confined to.
	open stretch
	// bridged is what it lost by joining its pieces. While isUnscored, it only makes up their sum.
	bridged    int
	isUnscored bool
}

// merit returns the sum of the scores of a part's pieces.
func (p *part) merit() int { return int(p.hit.Score) + p.bridged }

// New returns a Mapper that hands each read's outcome to report.
func New(settings Settings, text ref.Text, crew Crew, report judge.Reporter) *Mapper {
	s := &settings.Scoring
	// A path in a long gap falls behind the others by this much a base.
	fall := s.Match + max(s.Deletion.Cost(maxGap), s.Insertion.Cost(maxGap))/maxGap
	return &Mapper{
		Settings: settings, text: text, crew: crew, report: report,
		chanceScore: s.Match * settings.Chance.Length(0),
		minScore:    max(settings.MinScore, s.Match*settings.Chance.Length(judge.SignificantPart)),
		rates:       model.RateTables{}, turns: map[turnKey]index.TextPos{},
		seeder:   newSeeder(text.Searcher, settings.Seed, settings.Places > 0),
		chainer:  chain.Chainer{Rules: chain.Rules{SeedWorth: settings.Seed.RareLength, MaxGap: min(maxGap, 3*dp.MaxSpread/(2*fall))}},
		aligner:  dp.New(settings.Scoring),
		local:    dp.NewLocal(settings.Scoring),
		scanner:  extend.Scanner{Text: text},
		rescorer: extend.Rescorer{Text: text},
		reads:    seq.Batch{CodesAsUnknown: text.CodesAsUnknown},
	}
}

// Map maps a read and reports it under the given number.
func (m *Mapper) Map(number int, in seq.Input) {
	if len(in.Letters) > windowLength+2*windowMargin && !m.Protocol.Whole {
		m.findInWindows(in)
	} else {
		m.findAll(in)
	}
	m.conclude(&m.outcome[0])
	m.report(number, m.outcome[:])
}

// findAll leaves a read's parts on the primary assembly in m.assembly, and those on ALT contigs in m.parts.
func (m *Mapper) findAll(in seq.Input) {
	m.findParts(in)
	m.assembly = append(m.assembly, m.parts...)
	m.parts = m.parts[:0]
	if len(m.onAlt) > 0 {
		m.findAltParts()
	}
}

// Probe maps a read without reporting it, and returns the bases and the gaps of its best part.
func (m *Mapper) Probe(letters []byte) (bases, gaps int) {
	m.findParts(seq.Input{Letters: letters})
	if len(m.parts) == 0 {
		return 0, 0
	}
	best := m.bestPart().differences
	return best.Bases, best.Gaps
}

func (m *Mapper) bestPart() part {
	return slices.MaxFunc(m.parts, func(a, b part) int { return cmp.Compare(a.merit(), b.merit()) })
}

func (m *Mapper) findParts(in seq.Input) {
	m.begin(in)
	m.seeder.seedWhole(&m.read, m.reads.Bases)
	m.chain()
	if support, wanted := m.queue.support(), 3*neededSupport(m.read.Length)/2; support < wanted {
		m.seeder.seedBetween(support, wanted)
		m.chain()
	}
	if m.seeder.seedUnexplained(m.queue) {
		m.chain()
	}
	m.placeChains(true)
	if m.seeder.seedOpen(m.open) {
		m.chain()
		m.placeChains(false)
	}
	m.settleBorders()
	if m.seeder.seedAnew(m.open) {
		m.chain()
		m.placeChains(false)
		m.settleBorders()
	}
	m.settleParts()
}

// findAltParts places the anchors on ALT contigs. They have waited, as they have no say on the primary assembly.
func (m *Mapper) findAltParts() {
	m.open, m.failures = append(m.open[:0], stretch{0, m.read.Length}), 0
	m.chainUp(m.onAlt)
	m.placeChains(false)
	m.settleBorders()
	m.settleParts()
}

func (m *Mapper) begin(in seq.Input) {
	m.reads.Reset()
	m.reads.Add(&m.read, in.Letters)
	m.read.Name, m.read.UMI, m.hash = in.Name, in.UMI, 0
	m.read.Strands = m.Protocol.StrandsOf(in.Second)
	m.open = append(m.open[:0], stretch{0, m.read.Length})
	m.parts, m.rivals, m.cigars, m.fallback = m.parts[:0], m.rivals[:0], m.cigars[:0], extend.Hit{}
	m.onAlt, m.assembly = m.onAlt[:0], m.assembly[:0]
	m.asideBases, m.failures, m.cells, m.local.Cells = 0, 0, 0, 0
	m.budget = budgetFor(m.read.Length)
}

func budgetFor(bases int) int64 { return baseCells + cellsPerBase*int64(bases) }

// spare returns the cells that are left of the budget.
func (m *Mapper) spare() int64 { return m.budget - m.cells - m.local.Cells }

func (m *Mapper) isExhausted() bool {
	return m.failures >= baseFailures+m.read.Length/basesPerFailure || len(m.parts) >= MaxParts(m.read.Length)
}

// chain fills the queue with the chains of the anchors so far that are on the primary assembly.
func (m *Mapper) chain() {
	if m.text.HasAlt() {
		onAssembly := m.seeder.anchors[:0]
		for _, a := range m.seeder.anchors {
			if m.text.ClassAt(a.Pos) == ref.Alt {
				m.onAlt = append(m.onAlt, a)
			} else {
				onAssembly = append(onAssembly, a)
			}
		}
		m.seeder.anchors = onAssembly
	}
	m.chainUp(m.seeder.anchors)
}

func (m *Mapper) chainUp(anchors []chain.Anchor) {
	if m.text.HasCircles() {
		m.followTurns(anchors)
	}
	segmentEnd := func(pos index.TextPos) index.TextPos { return m.text.Segment(pos).End }
	m.queue = append(m.queue[:0], m.chainer.Chains(anchors, m.read.Length, segmentEnd)...)
}

func (m *Mapper) stretchOf(hit *extend.Hit) stretch {
	start, end := hit.AsSequenced(m.read.Length)
	return stretch{start, end}
}
