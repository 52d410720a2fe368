package seed

import (
	"cmp"
	"math"
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// maxLength is the longest read, in bases, whose offsets a span holds.
const maxLength = math.MaxInt16

// Pass is one round of seeding. Each is dearer than the last, and run for fewer reads.
type Pass uint8

// The passes in their order.
const (
	// FirstTiles covers the end of each strand with a few seeds, each just long enough to be rare.
	FirstTiles Pass = iota
	// MoreTiles adds a few more, and LastTiles covers the rest.
	MoreTiles
	LastTiles
	// Frequent locates the tiles that were too frequent, rarest first.
	Frequent
	// Reseed cuts the stretches that the best hit matches into a few seeds, to find its rivals.
	Reseed
	// Dense starts a seed every few bases.
	Dense
	// Passes is their number.
	Passes
)

const (
	// tilesPerPass is the number of seeds on each strand in each of the first two passes.
	tilesPerPass = 2
	// firstCount and moreCount are the most occurrences of a seed that the first and the other
	// tiling passes locate.
	firstCount = 3
	moreCount  = 8
	// A seed in a repeat grows until it is rare enough: every doubling bases, twice as many
	// occurrences will do, up to frequentCount. Slower growth leaves fewer but rarer seeds.
	doubling      = 4
	frequentCount = 32
	// usualGrowth is how many bases beyond a rare length that takes.
	usualGrowth = 4 * doubling
	// denseStride and denseLength are the greatest spacing and length, in bases, of dense seeds.
	denseStride = 4
	denseLength = 40
	// sampleSize occurrences are located of each of up to maxSamples seeds that are too frequent.
	sampleSize = 16
	maxSamples = 6
	// crowdedThrift divides the budget of a read that lost a seed to crowding, as its mapping
	// quality will be low anyway.
	crowdedThrift = 4
	// reseedLength is the length, in bases, under which three pieces are too frequent to prefer to two.
	reseedLength = 24
)

// Settings say which seeds are worth following.
type Settings struct {
	// RareLength is the length from which a match is unlikely to be chance.
	RareLength int
	// MinLength is the length of the exact match that the user wants found, if it is rare; zero
	// stands for SureLength. More than that changes nothing, as such a match holds a shorter one.
	MinLength int
	// MaxOccurrences is the most places that one pass locates for a read.
	MaxOccurrences int64
}

// SureLength returns the length from which the Dense pass finds every rare exact match.
func (s *Settings) SureLength() int {
	if s.Insists() {
		return s.MinLength
	}
	return s.usualSureLength()
}

func (s *Settings) usualSureLength() int { return s.RareLength - 2 + denseStride }

// Insists reports whether the user has asked for shorter matches than are found anyway, which no
// economy may then lose.
func (s *Settings) Insists() bool { return s.MinLength > 0 && s.MinLength < s.usualSureLength() }

// Batch runs one pass for many reads at once: plan each, Search, Queue each, Locate, and take
// each one's Candidates.
type Batch struct {
	Settings
	text ref.Text
	// shortest is the length of the shortest seed.
	shortest int32
	// A dense seed ends every denseStep bases, and stops from denseShortest bases on.
	denseStep, denseShortest int32
	limits                   [Passes][]int64

	bases   []byte
	seeds   []index.Seed
	queued  []queued
	located int32
	// positions holds the located occurrences, and overOrigins those that the index lacks.
	positions, overOrigins []index.TextPos
	set                    set
	mask                   seq.Mask
	runs                   []span
	drafts                 []piece
}

// queued is a seed whose occurrences are being located.
type queued struct {
	// end is the seed's end on its strand.
	end      int32
	from, to int32
	// unlocated is the number of further occurrences that each located one stands for.
	unlocated uint16
	strand    seq.Strand
	// overOrigin says that from and to count in overOrigins.
	overOrigin bool
}

// NewBatch returns a Batch.
func NewBatch(text ref.Text, settings Settings) *Batch {
	b := &Batch{Settings: settings, text: text, shortest: int32(text.MinSeedLength())}
	frequent := min(frequentCount, settings.MaxOccurrences)
	b.limits[FirstTiles] = Limits(settings.RareLength, frequent)
	b.limits[MoreTiles], b.limits[LastTiles], b.limits[Frequent] = b.limits[FirstTiles], b.limits[FirstTiles], b.limits[FirstTiles]
	b.limits[Reseed] = Limits(settings.RareLength, 2)
	sure := max(int32(settings.SureLength()), b.shortest)
	b.denseShortest = max(b.shortest, min(sure, max(sure-denseStride+1, int32(settings.RareLength)-3)))
	b.denseStep = sure - b.denseShortest + 1
	b.limits[Dense] = Limits(int(b.denseShortest), frequent)
	for length := int(b.denseShortest); length < len(b.limits[Dense]); length++ {
		b.limits[Dense][length] = max(b.limits[Dense][length], min(moreCount, frequent))
	}
	return b
}

// Limits returns a stopping rule for index.Searcher: no stop before the given length, then two
// occurrences, rising to most.
func Limits(length int, most int64) []int64 {
	limits := make([]int64, 64)
	for l := min(length, len(limits)-1); l < len(limits); l++ {
		steps := max(0, l-length)
		base := int64(2) << min(steps/doubling, 30)
		limits[l] = min(most, base+base*int64(steps%doubling)/int64(doubling))
	}
	return limits
}

// Begin starts a pass.
func (b *Batch) Begin() {
	b.seeds, b.queued, b.overOrigins, b.located = b.seeds[:0], b.queued[:0], b.overOrigins[:0], 0
}

// Search runs the planned searches.
func (b *Batch) Search(pass Pass, bases []byte) {
	b.bases = bases
	b.text.Search(bases, b.seeds, b.limits[pass])
}

// Queue chooses which of a read's seeds to locate: the rare ones, and from the Frequent pass on
// others with up to budget occurrences in all.
func (b *Batch) Queue(pass Pass, read *seq.Read, l *Ledger, budget int64) {
	l.queued.from = int32(len(b.queued))
	if len(l.pieces) > 0 {
		b.queueSpellings(read, l, budget)
		return
	}
	cheap := int64(moreCount)
	if pass == FirstTiles {
		cheap = firstCount
	} else if pass > Frequent {
		cheap, l.pending = 0, l.pending[:0]
	}
	cheap = min(cheap, b.MaxOccurrences)
	for i := l.planned.from; i < l.planned.to; i++ {
		s, strand := &b.seeds[i], seq.Forward
		if s.End >= read.Offset[seq.Reverse] {
			strand = seq.Reverse
		}
		if length := int(s.End - s.Start); length > 0 {
			if pass <= LastTiles && (s.Count > 1 || length > b.RareLength) {
				l.addRepeat(read, s, strand, b.copiesOf(s, pass), b.RareLength+usualGrowth)
			}
			if b.text.HasCircles() {
				b.queueOverOrigins(s, strand, s.End-read.Offset[strand&1])
			}
			if s.Count <= cheap {
				b.locate(read, l, s, strand, s.Count)
			} else {
				l.pending = append(l.pending, found{*s, strand})
			}
		}
		l.Crowded = l.Crowded || s.Skipped
		if pass < LastTiles {
			l.frontier[strand&1] = s.Start - read.Offset[strand&1]
		}
	}
	budget = min(budget, b.MaxOccurrences)
	if l.Crowded {
		budget /= crowdedThrift
	}
	if pass >= Frequent {
		b.locatePending(read, l, budget)
	}
	l.queued.to = int32(len(b.queued))
}

// copiesOf estimates the other occurrences that a tile had one base before it stopped: more than its limit.
func (b *Batch) copiesOf(s *index.Seed, pass Pass) int64 {
	limits := b.limits[pass]
	limit := limits[min(int(s.End-s.Start)-1, len(limits)-1)]
	if limit == frequentCount {
		// The further its last base took it below the limit, the likelier that is an error or a rare variant in a large family.
		limit = max(limit, limit*limit/(s.Count+2))
	}
	return max(s.Count-1, limit)
}

// locatePending locates the rarest seeds in full while the budget lasts, and then samples of those
// of the others that do not overlap.
func (b *Batch) locatePending(read *seq.Read, l *Ledger, budget int64) {
	slices.SortStableFunc(l.pending, func(a, b found) int { return cmp.Compare(a.Count, b.Count) })
	size := max(1, min(sampleSize, budget))
	samples := int(max(1, min(maxSamples, budget/(2*size))))
	sampled := make([]*found, 0, maxSamples)
	for i := range l.pending {
		p := &l.pending[i]
		overlaps := func(other *found) bool { return p.Start < other.End && other.Start < p.End }
		switch {
		case l.shunsSimple && p.Count > firstCount && p.isSimple(read):
		case p.Count <= budget:
			budget -= p.Count
			b.locate(read, l, &p.Seed, p.strand, p.Count)
		case len(sampled) < samples && !slices.ContainsFunc(sampled, overlaps):
			sampled = append(sampled, p)
			b.locate(read, l, &p.Seed, p.strand, min(size, p.Count))
		}
	}
	l.pending = l.pending[:0]
}

// locate queues n of a seed's occurrences.
func (b *Batch) locate(read *seq.Read, l *Ledger, s *index.Seed, strand seq.Strand, n int64) {
	end := s.End - read.Offset[strand&1]
	if n < s.Count {
		b.queue(l, s, strand, end, n, read.Hash()).unlocated = uint16(min(math.MaxUint16, (s.Count-1)/n))
		return
	}
	start, last := asSequenced(read, s, strand)
	complete := seq.Grow(&l.complete[strand&1])
	complete.start, complete.end = int16(start), int16(last)
	if n > 0 {
		b.queue(l, s, strand, end, n, 0)
	}
}

// queue has n occurrences located of a seed that ends at the given base of a strand.
func (b *Batch) queue(l *Ledger, s *index.Seed, strand seq.Strand, end int32, n int64, pick uint64) *queued {
	b.text.Queue(s, n, pick)
	q := seq.Grow(&b.queued)
	q.end, q.from, q.to, q.unlocated, q.strand, q.overOrigin = end, b.located, b.located+int32(n), 0, strand, false
	b.located += int32(n)
	l.spent += n
	return q
}

// queueOverOrigins adds the occurrences that run over a circle's origin, of a seed that ends at the given base of a strand.
func (b *Batch) queueOverOrigins(s *index.Seed, strand seq.Strand, end int32) {
	from := len(b.overOrigins)
	b.overOrigins = b.text.Contigs.Circles.OverOrigins(b.overOrigins, b.bases[s.Start:s.End], frequentCount)
	if to := len(b.overOrigins); to > from {
		b.queued = append(b.queued, queued{end: end, from: int32(from), to: int32(to), strand: strand, overOrigin: true})
	}
}

// Locate finds the queued occurrences.
func (b *Batch) Locate() { b.positions = b.text.Locate() }

func (b *Batch) occurrences(s *queued) []index.TextPos {
	if s.overOrigin {
		return b.overOrigins[s.from:s.to]
	}
	return b.positions[s.from:s.to]
}

// Candidates adds the new diagonals of a read's located seeds, on places of one class, to those that it has there.
// It reports whether there were any of another class.
func (b *Batch) Candidates(known []extend.Candidate, read *seq.Read, l *Ledger, class ref.Class) (_ []extend.Candidate, others bool) {
	seeds, more := b.queued[l.queued.from:l.queued.to], 0
	for i := range seeds {
		more += int(seeds[i].to - seeds[i].from)
	}
	if more == 0 {
		return known, false
	}
	b.set.begin(known, more)
	for i := range seeds {
		s := &seeds[i]
		conversion := read.SeedConversion(s.strand)
		for _, end := range b.occurrences(s) {
			pos, anchor, strand := end-1, s.end-1, s.strand
			if end < 0 {
				// The seed lies on the converted reverse strand, so it is the read's other strand that aligns.
				pos, anchor, strand = ^end, l.length-s.end, strand^1
			}
			if read.Strands.Bars(strand) {
				continue
			}
			diagonal := pos - index.TextPos(anchor)
			if b.text.Contigs != nil {
				if b.text.ClassAt(pos) != class {
					others = true
					continue
				}
				diagonal = b.text.FirstTurn(b.text.Unroll(pos) - index.TextPos(anchor))
			}
			if at := b.set.find(known, diagonal, strand, conversion); at < len(known) {
				known[at].Votes = min(known[at].Votes, math.MaxUint8-1) + 1
				continue
			}
			c := seq.Grow(&known)
			c.Diagonal, c.Anchor, c.Unlocated, c.Strand, c.Conversion, c.Votes = diagonal, int16(anchor), s.unlocated, strand, conversion, 1
		}
	}
	return known, others
}
