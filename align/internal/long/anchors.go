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
	// The first pass spreads sparseSeeds over each strand, from minSparseStride to maxSparseStride
	// bases apart. A noisy read gets those of up to sparsePhases-1 more between them.
	sparseSeeds                      = 128
	minSparseStride, maxSparseStride = 24, 60
	sparsePhases                     = 4
	// The distances, in bases, between the seeds of the later passes.
	denseStride    = 3
	frequentStride = 5
	// denseShortening is how many bases shorter than a rare one a dense seed may be.
	denseShortening = 2
	// maxSeedLength stops a seed in an exact repeat.
	maxSeedLength = 64
	// rareCount is the most occurrences of a seed that the first two passes locate.
	rareCount = 8
	// A stretch gets dense seeds before anything is aligned if no chain explains it and it has
	// minUnexplained bases. A chain explains up to maxExplained between two anchors, unless their
	// diagonals differ by more than longJump and one for every basesPerDrift bases.
	minUnexplained = 200
	maxExplained   = 1500
	basesPerDrift  = 32
	// trustedAnchors is the fewest of a chain that explains anything.
	trustedAnchors = 3
	// The stride of a later pass grows, up to a sparse one, to keep a strand within maxPassSeeds.
	maxPassSeeds = 20_000
	// seedsInFlight is the size of a search batch.
	seedsInFlight = 2048

	// A frequent seed is frequentLengthening bases longer than a rare one. Of those in each
	// frequentWindow bases of a strand, the rarest is located.
	frequentLengthening = 5
	frequentWindow      = 48
	// A stretch may locate frequentSeeds times the most occurrences of a seed, and one place more
	// for each of its first frequentBases bases.
	frequentSeeds = 4
	frequentBases = 20_000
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
	// strandsApart gives each strand its own budget of frequent seeds, which the one with fewer copies would use up.
	strandsApart bool

	read    *seq.Read
	bases   []byte
	anchors []chain.Anchor
	ledger  ledger
	// unsure holds for each strand the positions that no seed may cover.
	unsure [2]seq.Mask
	// thin is what has had no dense seeds.
	thin stretches

	seeds     []index.Seed
	rarest    []index.Seed
	wanted    stretches
	explained []stretch
}

// pass is one way to seed.
type pass struct {
	stride, longest int
	// phase is how far from a stretch's end the first seed ends.
	phase int
	// limits say when a seed stops growing.
	limits []int64
}

func newSeeder(searcher *index.Searcher, settings seed.Settings, strandsApart bool) *seeder {
	most, rare := min(rareCount, settings.MaxOccurrences), max(settings.RareLength, settings.MinLength)
	longest := min(math.MaxUint8, max(maxSeedLength, rare))
	return &seeder{
		searcher: searcher, settings: settings, strandsApart: strandsApart,
		sparse:   pass{longest: longest, limits: seed.Limits(rare, most)},
		dense:    pass{stride: denseStride, longest: longest, limits: seed.Limits(max(settings.RareLength-denseShortening, settings.MinLength), most)},
		frequent: pass{stride: frequentStride, longest: min(longest, rare+frequentLengthening), limits: []int64{0}},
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
	s.sparse.stride, s.sparse.phase = min(max(read.Length/sparseSeeds, minSparseStride), maxSparseStride), 0
	s.search(s.thin, s.sparse, s.locateRare)
}

// seedBetween adds sparse seeds between those of seedWhole: as many as should raise a chain's
// support to what is wanted.
func (s *seeder) seedBetween(support, wanted int) {
	phases := min(sparsePhases, 1+wanted/max(1, support))
	for phase := 1; phase < phases; phase++ {
		s.sparse.phase = s.sparse.stride * phase / phases
		s.search(s.thin, s.sparse, s.locateRare)
	}
}

// seedUnexplained adds dense seeds where the chains leave the read unexplained, and reports
// whether that gave new anchors.
func (s *seeder) seedUnexplained(chains []chain.Chain) bool {
	s.explained = s.explained[:0]
	for i := range chains {
		// Weak chains are repeats or chance.
		if c := &chains[i]; len(c.Anchors) >= trustedAnchors && 8*c.Score >= chains[0].Score {
			s.noteExplained(c.Anchors)
		}
	}
	slices.SortFunc(s.explained, func(a, b stretch) int { return a.start - b.start })
	s.wanted = s.wanted[:0]
	from := 0
	for _, next := range append(s.explained, stretch{s.read.Length, s.read.Length}) {
		if next.start-from >= min(minUnexplained, s.read.Length) {
			s.wanted = append(s.wanted, stretch{from, next.start})
		}
		from = max(from, next.end)
	}
	known := len(s.anchors)
	s.search(s.wanted, s.dense.spread(s.wanted), s.locateRare)
	for _, done := range s.wanted {
		s.thin.take(done)
	}
	return len(s.anchors) > known
}

func (s *seeder) noteExplained(anchors chain.Anchors) {
	first := 0
	for i := range anchors {
		if i+1 < len(anchors) {
			distance, gap := int(anchors[i+1].Query-anchors[i].Query), int(anchors[i+1].Diagonal()-anchors[i].Diagonal())
			if distance <= maxExplained && max(gap, -gap) <= longJump+distance/basesPerDrift {
				continue
			}
		}
		start, end := anchors[first : i+1].AsSequenced(s.read.Length)
		s.explained, first = append(s.explained, stretch{start, end}), i+1
	}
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
		forward := 0
		for s.strandsApart && forward < len(s.rarest) && s.rarest[forward].Start < s.read.Offset[seq.Reverse] {
			forward++
		}
		s.locateFrequent(s.rarest[:forward], o.length())
		s.locateFrequent(s.rarest[forward:], o.length())
	}
	return len(s.anchors) > 0
}

// seedAnew is seedOpen for stretches whose anchors went when a part took them.
func (s *seeder) seedAnew(open stretches) bool {
	s.anchors, s.thin = s.anchors[:0], append(s.thin[:0], open...)
	return s.seedOpen(open)
}

// spread returns the pass with a stride that keeps it within maxPassSeeds.
func (p pass) spread(over stretches) pass {
	total := 0
	for _, s := range over {
		total += s.length()
	}
	p.stride = max(p.stride, min(total/maxPassSeeds, minSparseStride-1))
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
			for end := st.end - p.phase; end-st.start > s.searcher.MinSeedLength(); end -= p.stride {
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

// locateFrequent locates seeds that were noted for a stretch, rarest first: in full while it
// can afford to, and then a few in part, so that a read inside a large family still gets a place.
func (s *seeder) locateFrequent(noted []index.Seed, length int) {
	slices.SortStableFunc(noted, func(a, b index.Seed) int { return cmp.Compare(a.Count, b.Count) })
	budget, samples := frequentSeeds*s.settings.MaxOccurrences+int64(min(length, frequentBases)), sampledSeeds+length/basesPerSample
	for batch := range slices.Chunk(noted, seedsInFlight) {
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
	if n == 0 || s.read.Strands.Bars(strand) {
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
