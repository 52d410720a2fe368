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
	// pairTiles and singleTiles are the seeds on each strand in the first pass, and moreTiles in the second.
	pairTiles   = 2
	singleTiles = 3
	moreTiles   = 2
	// firstCount and moreCount are the most occurrences of a seed that the tiling passes locate.
	firstCount = 3
	moreCount  = 8
	// tileDoubling is the number of bases by which a tile grows until twice as many occurrences
	// are accepted, up to tileCount.
	tileDoubling = 4
	tileCount    = 32
	denseStride  = 5
	denseCount   = 32
	// sampleSize is how many occurrences are located of a seed that is too frequent, when the
	// read has nothing rarer.
	sampleSize  = 32
	denseLength = 40
	reseedLong  = 24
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
	b.limits[FirstTiles] = Limits(rare, tileDoubling, min(tileCount, settings.MaxOccurrences))
	b.limits[MoreTiles], b.limits[LastTiles], b.limits[Frequent] = b.limits[FirstTiles], b.limits[FirstTiles], b.limits[FirstTiles]
	b.limits[Reseed] = Limits(rare, tileDoubling, 2)
	b.limits[Dense] = Limits(max(rare-1, settings.MinLength), tileDoubling, min(denseCount, settings.MaxOccurrences))
	return b
}

// Limits returns a stopping rule for index.Searcher: no stop before the given length, then two
// occurrences, doubling every so many bases up to most.
func Limits(length, doubling int, most int64) []int64 {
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

// Plan adds a read's searches for a pass. For Reseed, flaws is that of the best hit, which lies
// on the given strand; with no hit it is nil.
func (b *Batch) Plan(pass Pass, read *seq.Read, l *Ledger, hitStrand seq.Strand, flaws seq.Mask) {
	l.planned.from = int32(len(b.seeds))
	for strand := range seq.Strand(2) {
		offset := read.Offset[strand]
		switch {
		case pass == FirstTiles && read.Plain && l.paired:
			b.tile(offset, offset+l.frontier[strand], pairTiles)
		case pass == FirstTiles && read.Plain:
			b.tile(offset, offset+l.frontier[strand], singleTiles)
		case pass == MoreTiles && read.Plain:
			b.tile(offset, offset+l.frontier[strand], moreTiles)
		case pass == LastTiles && read.Plain:
			if strand == seq.Forward {
				b.tile(offset+firstEnd(read), offset+int32(read.Length), maxLength)
			}
			b.tile(offset, offset+l.frontier[strand], maxLength)
		case pass == FirstTiles:
			for _, run := range b.plainRuns(read, strand) {
				b.tile(offset+int32(run.start), offset+int32(run.end), maxLength)
			}
		case pass == Reseed && flaws != nil:
			b.reseed(read, strand, hitStrand, flaws)
		case pass == Dense:
			for _, run := range b.plainRuns(read, strand) {
				for end := int32(run.end); end-int32(run.start) >= b.shortest+1; end -= int32(denseStride) {
					b.seeds = append(b.seeds, index.Seed{Start: offset + max(int32(run.start), end-denseLength), End: offset + end})
				}
			}
		}
	}
	l.planned.to = int32(len(b.seeds))
}

// tile adds up to n seeds, each of which starts where the one before it stopped.
func (b *Batch) tile(start, end int32, n int) {
	for i := range min(n, int((end-start)/(b.shortest+1))) {
		b.seeds = append(b.seeds, index.Seed{Start: start, End: end, Follows: i > 0})
	}
}

// plainRuns returns the stretches of a strand that hold only A, C, G and T.
func (b *Batch) plainRuns(read *seq.Read, strand seq.Strand) []span {
	b.mask = read.Unsure(b.mask, strand)
	return b.clearRuns(b.mask, read.Length)
}

// clearRuns returns the stretches that a mask leaves clear and that can hold a seed.
func (b *Batch) clearRuns(mask seq.Mask, length int) []span {
	b.runs = b.runs[:0]
	for start := 0; start < length; {
		end := mask.Next(start, length)
		if end-start >= int(b.shortest) {
			b.runs = append(b.runs, span{int16(start), int16(end)})
		}
		start = end + 1
	}
	return b.runs
}

// reseed cuts the stretches that a hit matches into three seeds, or two if three would be short.
func (b *Batch) reseed(read *seq.Read, strand, hitStrand seq.Strand, flaws seq.Mask) {
	runs := b.clearRuns(flaws, read.Length)
	length := pieceLength(runs, 3)
	if length < reseedLong {
		length = pieceLength(runs, 2)
	}
	length = max(length, int(b.shortest))
	for _, run := range runs {
		start, end := int(run.start), int(run.end)
		if strand != hitStrand {
			start, end = read.Flip(start, end)
		}
		for i, pieces := 0, (end-start)/length; i < pieces; i++ {
			from, to := start+(end-start)*i/pieces, start+(end-start)*(i+1)/pieces
			b.seeds = append(b.seeds, index.Seed{Start: read.Offset[strand] + int32(from), End: read.Offset[strand] + int32(to)})
		}
	}
}

// pieceLength returns the greatest length of which the runs hold n pieces.
func pieceLength(runs []span, n int) (longest int) {
	for _, run := range runs {
		for parts := 1; parts <= n; parts++ {
			length, pieces := max(1, int(run.end-run.start)/parts), 0
			for _, other := range runs {
				pieces += int(other.end-other.start) / length
			}
			if pieces >= n {
				longest = max(longest, length)
			}
		}
	}
	return longest
}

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
		if pass < LastTiles {
			l.frontier[strand] = s.Start - read.Offset[strand]
		}
	}
	if pass >= Frequent {
		b.locatePending(read, l, min(budget, b.MaxOccurrences))
	}
	l.queued.to = int32(len(b.queued))
}

// locatePending takes the rarest seeds while the budget lasts.
func (b *Batch) locatePending(read *seq.Read, l *Ledger, budget int64) {
	slices.SortStableFunc(l.pending, func(a, b found) int { return cmp.Compare(a.Count, b.Count) })
	for i := range l.pending {
		p := &l.pending[i]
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
		pick, l.Sampled = read.Hash(), max(l.Sampled, s.Count)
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
