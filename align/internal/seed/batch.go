package seed

import (
	"cmp"
	"math"
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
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
	// denseStride and denseLength are the least spacing and the greatest length, in bases, of
	// dense seeds; a longer read spreads denseSeeds over each strand.
	denseSeeds  = 16
	denseStride = 5
	denseLength = 40
	// sampleSize is how many occurrences are located of a seed that is too frequent, when the
	// read has nothing rarer.
	sampleSize = 32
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
	// MinLength is the shortest seed that is located.
	MinLength int
	// MaxOccurrences is the most places that one pass locates for a read.
	MaxOccurrences int64
}

// Batch runs one pass for many reads at once: Plan each, Search, Queue each, Locate, and take
// each one's Candidates.
type Batch struct {
	Settings
	searcher *index.Searcher
	// shortest is the length of the shortest seed.
	shortest int32
	limits   [Passes][]int64

	seeds     []index.Seed
	queued    []queued
	located   int32
	positions []index.TextPos
	mask      seq.Mask
	runs      []span
}

// queued is a seed whose occurrences are being located.
type queued struct {
	// end is the seed's end on its strand.
	end      int32
	from, to int32
	strand   seq.Strand
}

// NewBatch returns a Batch.
func NewBatch(searcher *index.Searcher, settings Settings) *Batch {
	b := &Batch{Settings: settings, searcher: searcher, shortest: int32(max(settings.MinLength, searcher.MinSeedLength()))}
	rare := max(settings.RareLength, settings.MinLength)
	b.limits[FirstTiles] = Limits(rare, min(frequentCount, settings.MaxOccurrences))
	b.limits[MoreTiles], b.limits[LastTiles], b.limits[Frequent] = b.limits[FirstTiles], b.limits[FirstTiles], b.limits[FirstTiles]
	b.limits[Reseed] = Limits(rare, 2)
	b.limits[Dense] = Limits(max(rare-1, settings.MinLength), min(frequentCount, settings.MaxOccurrences))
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
func (b *Batch) Begin() { b.seeds, b.queued, b.located = b.seeds[:0], b.queued[:0], 0 }

// Search runs the planned searches.
func (b *Batch) Search(pass Pass, bases []byte) { b.searcher.Search(bases, b.seeds, b.limits[pass]) }

// Queue chooses which of a read's seeds to locate: the rare ones, and from the Frequent pass on
// others with up to budget occurrences in all.
func (b *Batch) Queue(pass Pass, read *seq.Read, l *Ledger, budget int64) {
	l.queued.from = int32(len(b.queued))
	cheap := int64(moreCount)
	if pass == FirstTiles {
		cheap = firstCount
	} else if pass > Frequent {
		cheap, l.pending = 0, l.pending[:0]
	}
	cheap = min(cheap, b.MaxOccurrences)
	for i := l.planned.from; i < l.planned.to; i++ {
		s := &b.seeds[i]
		strand := seq.Forward
		if s.End >= read.Offset[seq.Reverse] {
			strand = seq.Reverse
		}
		if s.End-s.Start >= b.shortest || s.Count == 0 && s.Start < s.End {
			if s.Count <= cheap {
				b.locate(read, l, strand, s, s.Count)
			} else {
				l.pending = append(l.pending, found{*s, strand})
			}
		}
		l.Crowded = l.Crowded || s.Skipped
		if pass < LastTiles {
			l.frontier[strand] = s.Start - read.Offset[strand]
		}
	}
	if budget = min(budget, b.MaxOccurrences); l.Crowded {
		budget /= crowdedThrift
	}
	if pass >= Frequent {
		b.locatePending(read, l, budget)
	}
	l.queued.to = int32(len(b.queued))
}

// locatePending takes the rarest seeds while the budget lasts.
func (b *Batch) locatePending(read *seq.Read, l *Ledger, budget int64) {
	slices.SortStableFunc(l.pending, func(a, b found) int { return cmp.Compare(a.Count, b.Count) })
	for i := range l.pending {
		p := &l.pending[i]
		if l.shunsSimple && p.Count > firstCount && p.isSimple(read) {
			l.sampled = true
			continue
		}
		if p.Count > budget {
			if l.spent < sampleSize && (l.spent == 0 || int(p.End-p.Start) >= 2*b.RareLength) {
				b.locate(read, l, p.strand, &p.Seed, min(sampleSize, p.Count, max(1, budget)))
			}
			l.pending = slices.Delete(l.pending, 0, i)
			return
		}
		budget -= p.Count
		b.locate(read, l, p.strand, &p.Seed, p.Count)
	}
	l.pending = l.pending[:0]
}

// locate queues n of a seed's occurrences.
func (b *Batch) locate(read *seq.Read, l *Ledger, strand seq.Strand, s *index.Seed, n int64) {
	pick := uint64(0)
	if n == s.Count {
		l.addComplete(read, strand, s)
	} else {
		pick, l.sampled = read.Hash(), true
	}
	if n > 0 {
		b.searcher.Queue(s, n, pick)
		b.queued = append(b.queued, queued{s.End - read.Offset[strand&1], b.located, b.located + int32(n), strand})
		b.located += int32(n)
		l.spent += n
	}
}

// Locate finds the queued occurrences.
func (b *Batch) Locate() { b.positions = b.searcher.Locate() }

// Candidates adds the new diagonals of a read's located seeds to those that it has.
func (b *Batch) Candidates(known []extend.Candidate, l *Ledger, set *Set) []extend.Candidate {
	seeds := b.queued[l.queued.from:l.queued.to]
	if len(seeds) == 0 {
		return known
	}
	set.begin(known, int(seeds[len(seeds)-1].to-seeds[0].from))
	for _, s := range seeds {
		for _, end := range b.positions[s.from:s.to] {
			known = set.add(known, extend.Candidate{Diagonal: end - index.TextPos(s.end), Anchor: s.end - 1, Strand: s.strand, Votes: 1})
		}
	}
	return known
}
