package long

import (
	"cmp"
	"math"
	"slices"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// The distances, in bases, between the seeds of the three passes.
	sparseStride   = 28
	denseStride    = 3
	frequentStride = 5
	// denseShortening is how many bases shorter than a rare one a dense seed may be.
	denseShortening = 2
	// maxSeedLength stops a seed in an exact repeat.
	maxSeedLength = 64
	// rareCount is the most occurrences of a seed that the first two passes locate.
	rareCount = 8
	// unexplainedInside and unexplainedAtEnd are the lengths, in bases, from which a stretch
	// without a chained anchor gets dense seeds before anything is aligned.
	unexplainedInside = 400
	unexplainedAtEnd  = 120
	// trustedAnchors is the fewest of a chain that explains anything.
	trustedAnchors = 3
	// maxPassSeeds bounds a later pass on one strand; the stride grows to keep within it.
	maxPassSeeds = 100_000
	// seedsInFlight is the size of a search batch.
	seedsInFlight = 2048

	// A frequent seed is frequentLengthening bases longer than a rare one. Of those in each
	// frequentWindow bases of a strand, the rarest is located.
	frequentLengthening = 5
	frequentWindow      = 48
	// A stretch may locate frequentSeeds times the most occurrences of a seed, and one place more
	// for each of its bases.
	frequentSeeds = 4
	// A seed beyond that is sampled at sampleSize places: sampledSeeds of them in a stretch, and
	// one more for every basesPerSample bases.
	sampleSize     = 24
	sampledSeeds   = 4
	basesPerSample = 400
)

// seeder turns stretches of a read into anchors.
type seeder struct {
	searcher                *index.Searcher
	settings                seed.Settings
	sparse, dense, frequent pass

	read    *seq.Read
	bases   []byte
	anchors []chain.Anchor
	ledger  ledger
	// unsure holds for each strand the positions that no seed may cover.
	unsure [2]seq.Mask
	// thin is what has had no dense seeds.
	thin stretches

	seeds  []index.Seed
	rarest []index.Seed
	points []int
	wanted stretches
}

// pass is one way to seed.
type pass struct {
	stride, longest int
	// limits say when a seed stops growing.
	limits []int64
}

func newSeeder(searcher *index.Searcher, settings seed.Settings) *seeder {
	most, rare := min(rareCount, settings.MaxOccurrences), max(settings.RareLength, settings.MinLength)
	longest := min(math.MaxUint8, max(maxSeedLength, rare))
	return &seeder{
		searcher: searcher, settings: settings,
		sparse:   pass{sparseStride, longest, seed.Limits(rare, most)},
		dense:    pass{denseStride, longest, seed.Limits(max(settings.RareLength-denseShortening, settings.MinLength), most)},
		frequent: pass{frequentStride, min(longest, rare+frequentLengthening), []int64{0}},
	}
}

// seedWhole starts a read's anchors with sparse seeds all along it.
func (s *seeder) seedWhole(read *seq.Read, bases []byte) {
	s.read, s.bases, s.anchors = read, bases, s.anchors[:0]
	s.ledger.reset()
	if !read.Plain {
		for strand := range seq.Strand(2) {
			s.unsure[strand] = read.Unsure(s.unsure[strand], strand)
		}
	}
	s.thin = append(s.thin[:0], stretch{0, read.Length})
	s.search(s.thin, s.sparse, s.locateRare)
}

// seedUnexplained adds dense seeds where the chains leave the read unexplained, and reports
// whether that gave new anchors.
func (s *seeder) seedUnexplained(chains []chain.Chain) bool {
	length := s.read.Length
	s.points = append(s.points[:0], 0, length)
	for i := range chains {
		// Weak chains are repeats or chance.
		if c := &chains[i]; len(c.Anchors) >= trustedAnchors && 8*c.Score >= chains[0].Score {
			for _, anchor := range c.Anchors {
				s.points = append(s.points, s.asSequenced(&anchor))
			}
		}
	}
	slices.Sort(s.points)
	s.wanted = s.wanted[:0]
	for i, end := range s.points[1:] {
		start := s.points[i]
		if end-start >= unexplainedInside || (start == 0 || end == length) && end-start >= min(unexplainedAtEnd, length) {
			s.wanted = append(s.wanted, stretch{start, end})
		}
	}
	known := len(s.anchors)
	s.search(s.wanted, s.dense.spread(s.wanted), s.locateRare)
	for _, done := range s.wanted {
		s.thin.take(done)
	}
	return len(s.anchors) > known
}

func (s *seeder) asSequenced(a *chain.Anchor) int {
	if a.Strand == seq.Reverse {
		return s.read.Length - int(a.Query)
	}
	return int(a.Query)
}

// seedOpen keeps only the anchors of the stretches that no part has taken, and gives those all the
// seeds that they have not had. It reports whether there are any anchors.
func (s *seeder) seedOpen(open stretches) bool {
	if len(open) == 0 {
		return false
	}
	s.anchors = slices.DeleteFunc(s.anchors, func(a chain.Anchor) bool {
		at := s.asSequenced(&a)
		return len(open.touching(at, at)) == 0
	})
	s.wanted = s.wanted[:0]
	for _, o := range open {
		for _, thin := range s.thin.touching(o.start, o.end) {
			// Seeds across the edge of what was seeded are new too.
			s.wanted = append(s.wanted, stretch{max(o.start, thin.start-s.settings.RareLength), min(o.end, thin.end+s.settings.RareLength)})
		}
	}
	s.search(s.wanted, s.dense.spread(s.wanted), s.locateRare)
	frequent := s.frequent.spread(open)
	for i, o := range open {
		s.rarest = s.rarest[:0]
		s.search(open[i:i+1], frequent, s.noteRarest)
		s.locateFrequent(o.length())
	}
	return len(s.anchors) > 0
}

// spread returns the pass with a stride that keeps it within maxPassSeeds.
func (p pass) spread(over stretches) pass {
	total := 0
	for _, s := range over {
		total += s.length()
	}
	p.stride = max(p.stride, min(total/maxPassSeeds, sparseStride-1))
	return p
}

// search runs a pass over both strands, and hands s.seeds to take a batch at a time.
func (s *seeder) search(over stretches, p pass, take func()) {
	flush := func() {
		if len(s.seeds) > 0 {
			s.searcher.Reset()
			s.searcher.Search(s.bases, s.seeds, p.limits)
			take()
			s.seeds = s.seeds[:0]
		}
	}
	for strand := range seq.Strand(2) {
		offset := int(s.read.Offset[strand])
		for _, st := range over {
			st = st.on(strand, s.read)
			for end := st.end; end-st.start > s.searcher.MinSeedLength(); end -= p.stride {
				floor := max(st.start, end-p.longest)
				if !s.read.Plain {
					floor = s.unsure[strand].Previous(floor, end) + 1
				}
				if s.seeds = append(s.seeds, index.Seed{Start: int32(offset + floor), End: int32(offset + end)}); len(s.seeds) == seedsInFlight {
					flush()
				}
			}
		}
	}
	flush()
}

func (s *seeder) isLongEnough(found *index.Seed) bool {
	return int(found.End-found.Start) >= max(min(s.settings.MinLength, s.sparse.longest), s.settings.RareLength-denseShortening)
}

func (s *seeder) locateRare() {
	first, lastStart, lastCount := len(s.anchors), int32(-1), int64(0)
	for i := range s.seeds {
		found := &s.seeds[i]
		switch {
		case found.Count > min(rareCount, s.settings.MaxOccurrences) || found.Start == found.End:
		case found.Count > 0 && !s.isLongEnough(found):
		case found.Start == lastStart && found.Count <= lastCount:
			// In a repeat, neighbouring seeds all stop at the base that makes them rare.
		default:
			s.queue(found, found.Count)
			lastStart, lastCount = found.Start, found.Count
		}
	}
	s.locate(first)
}

// noteRarest keeps the rarest frequent seed of each window.
func (s *seeder) noteRarest() {
	for _, found := range s.seeds {
		if found.Count <= min(rareCount, s.settings.MaxOccurrences) || !s.isLongEnough(&found) {
			continue
		}
		if last := len(s.rarest) - 1; last < 0 || s.rarest[last].End/frequentWindow != found.End/frequentWindow {
			s.rarest = append(s.rarest, found)
		} else if found.Count < s.rarest[last].Count {
			s.rarest[last] = found
		}
	}
}

// locateFrequent locates the seeds that were noted for a stretch, rarest first: in full while it
// can afford to, and then a few in part, so that a read inside a large family still gets a place.
func (s *seeder) locateFrequent(length int) {
	slices.SortStableFunc(s.rarest, func(a, b index.Seed) int { return cmp.Compare(a.Count, b.Count) })
	budget, samples := frequentSeeds*s.settings.MaxOccurrences+int64(length), sampledSeeds+length/basesPerSample
	for batch := range slices.Chunk(s.rarest, seedsInFlight) {
		if samples == 0 {
			return
		}
		// Their rows went with the batch that found them.
		s.searcher.Reset()
		s.searcher.Search(s.bases, batch, s.frequent.limits)
		first := len(s.anchors)
		for i := 0; i < len(batch) && samples > 0; i++ {
			if found := &batch[i]; found.Count <= min(budget, s.settings.MaxOccurrences) {
				budget -= found.Count
				s.queue(found, found.Count)
			} else {
				samples--
				s.queue(found, min(sampleSize, found.Count, s.settings.MaxOccurrences))
			}
		}
		s.locate(first)
	}
}

// queue adds anchors for n of a seed's occurrences. Until locate, their Pos is their distance
// from the seed's end.
func (s *seeder) queue(found *index.Seed, n int64) {
	strand := seq.Forward
	if found.Start >= s.read.Offset[seq.Reverse] {
		strand = seq.Reverse
	}
	if n == found.Count {
		s.ledger.add(strand, found.Start-s.read.Offset[strand], found.End-found.Start)
	}
	if n == 0 {
		return
	}
	// The anchor lies near the seed's start, which is where the base that made it rare is.
	at := found.Start + int32(s.searcher.MinSeedLength()+1)/2
	anchor := chain.Anchor{
		Pos: index.TextPos(at - found.End), Query: at - s.read.Offset[strand], Length: uint8(found.End - found.Start),
		Strand: strand, Copies: uint16(min((found.Count+n-1)/n, math.MaxUint16)),
	}
	s.searcher.Queue(found, n, seq.Mix(uint64(s.read.Length)+s.read.Planes[strand][0][0]))
	for range n {
		s.anchors = append(s.anchors, anchor)
	}
}

// locate places the anchors from first on.
func (s *seeder) locate(first int) {
	for i, end := range s.searcher.Locate() {
		s.anchors[first+i].Pos += end
	}
}
