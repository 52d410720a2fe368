package long

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// sparseStride and denseStride are the distances, in bases, between the seeds of the two passes.
	sparseStride = 28
	denseStride  = 3
	// denseShortening is how many bases shorter the second pass's seeds may be.
	denseShortening = 2
	// maxSeedLength stops a seed in an exact repeat.
	maxSeedLength = 64
	// rareCount is the most occurrences of a seed that are always located.
	rareCount = 8
	// The second pass locates up to frequentCount occurrences of one frequent seed in every
	// frequentStride bases, so that a read inside a repeat still gets a place.
	frequentCount  = 48
	frequentStride = 96
	// unexplainedInside and unexplainedAtEnd are the lengths, in bases, from which a stretch
	// without a chained anchor gets the second pass.
	unexplainedInside = 400
	unexplainedAtEnd  = 120
	// maxDenseSeeds bounds the second pass of one read; the stride grows to keep within it.
	maxDenseSeeds = 200_000
	// seedsInFlight is the size of a search batch.
	seedsInFlight = 2048
)

// stretch is a range of the read as sequenced.
type stretch struct{ start, end int }

// seeder turns stretches of a read into anchors.
type seeder struct {
	searcher      *index.Searcher
	settings      seed.Settings
	sparse, dense []int64

	anchors []chain.Anchor
	seeds   []index.Seed
	unsure  seq.Mask
	points  []int
	open    []stretch
}

func newSeeder(searcher *index.Searcher, settings seed.Settings) *seeder {
	most := min(rareCount, settings.MaxOccurrences)
	return &seeder{
		searcher: searcher, settings: settings,
		sparse: seed.Limits(max(settings.RareLength, settings.MinLength), most),
		dense:  seed.Limits(max(settings.RareLength-denseShortening, settings.MinLength), most),
	}
}

// seedWhole starts a read's anchors with sparse seeds all along it.
func (s *seeder) seedWhole(read *seq.Read, bases []byte) {
	s.anchors = s.anchors[:0]
	s.seed(read, bases, []stretch{{0, read.Length}}, sparseStride, s.sparse, false)
}

// seedUnexplained adds dense seeds where the chains leave the read unexplained, and reports
// whether there was such a place.
func (s *seeder) seedUnexplained(read *seq.Read, bases []byte, chains []chain.Chain) bool {
	const trustedAnchors = 3
	s.points = append(s.points[:0], 0, read.Length)
	for i := range chains {
		// Weak chains are repeats or chance, and explain nothing.
		if c := &chains[i]; len(c.Anchors) >= trustedAnchors && 8*c.Score >= chains[0].Score {
			for _, anchor := range c.Anchors {
				point := int(anchor.Query)
				if anchor.Strand == seq.Reverse {
					point = read.Length - point
				}
				s.points = append(s.points, point)
			}
		}
	}
	slices.Sort(s.points)
	s.open = s.open[:0]
	total := 0
	for i, end := range s.points[1:] {
		start := s.points[i]
		if end-start >= unexplainedInside || (start == 0 || end == read.Length) && end-start >= min(unexplainedAtEnd, read.Length) {
			s.open, total = append(s.open, stretch{start, end}), total+end-start
		}
	}
	s.seed(read, bases, s.open, max(denseStride, 2*total/maxDenseSeeds), s.dense, true)
	return len(s.open) > 0
}

func (s *seeder) seed(read *seq.Read, bases []byte, stretches []stretch, stride int, limits []int64, frequent bool) {
	for strand := range seq.Strand(2) {
		if !read.Plain {
			s.unsure = read.Unsure(s.unsure, strand)
		}
		offset := int(read.Offset[strand])
		for _, st := range stretches {
			start, end := st.start, st.end
			if strand == seq.Reverse {
				start, end = read.Flip(start, end)
			}
			for ; end-start > s.searcher.MinSeedLength(); end -= stride {
				floor := max(start, end-maxSeedLength)
				if !read.Plain {
					floor = s.unsure.Previous(floor, end) + 1
				}
				if s.seeds = append(s.seeds, index.Seed{Start: int32(offset + floor), End: int32(offset + end)}); len(s.seeds) == seedsInFlight {
					s.flush(read, bases, strand, limits, frequent)
				}
			}
		}
		s.flush(read, bases, strand, limits, frequent)
	}
}

// flush searches and locates the seeds of one strand that have been planned.
func (s *seeder) flush(read *seq.Read, bases []byte, strand seq.Strand, limits []int64, frequent bool) {
	s.searcher.Reset()
	s.searcher.Search(bases, s.seeds, limits)
	first, inset := len(s.anchors), int32(s.searcher.MinSeedLength()/2)
	shortest := int32(max(s.settings.MinLength, s.settings.RareLength-denseShortening))
	lastFrequent := int32(-frequentStride)
	for i := range s.seeds {
		found := &s.seeds[i]
		n := found.Count
		if n == 0 || found.End-found.Start < shortest {
			continue
		}
		if n > limits[len(limits)-1] {
			if !frequent || max(found.End-lastFrequent, lastFrequent-found.End) < frequentStride {
				continue
			}
			n, lastFrequent = min(n, frequentCount, s.settings.MaxOccurrences), found.End
		}
		s.searcher.Queue(found, n, seq.Mix(uint64(read.Length)+read.Planes[strand][0][0]))
		anchor := chain.Anchor{
			Query: found.End - read.Offset[strand] - inset, Length: int16(found.End - found.Start),
			Strand: strand, Sampled: n < found.Count,
		}
		for range n {
			s.anchors = append(s.anchors, anchor)
		}
	}
	for i, end := range s.searcher.Locate() {
		s.anchors[first+i].Pos = end - index.TextPos(inset)
	}
	s.seeds = s.seeds[:0]
}
