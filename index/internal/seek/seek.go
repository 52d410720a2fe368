// Package seek runs batches of backward searches for a read mapper, on any DNA layout.
//
// A search matches a stretch of bases from its end leftwards and stops as soon as it is rare
// enough. Where the text holds ambiguity codes it forks into one cursor for each spelling, and
// each stops by itself. Every place where the whole stretch Start:End matches is thus among the
// seed's occurrences. The outcome is the same on every layout.
package seek

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

const (
	// maxWanted is how many text positions are prefetched together.
	maxWanted = 64
	// A cache line holds lineBases of the text. Beyond maxPrefetch, the processor sees a stream by itself.
	lineBases, maxPrefetch = 256, 1024
	// maxRunning is how many searches run together: enough to hide memory latency, few enough that
	// what one round prefetches is still in the cache, and its address in the TLB, for the next.
	maxRunning = 192
	// With up to fewCodes ambiguity codes, as in most assemblies, the coded k-mers' buckets stay in the cache.
	fewCodes = 4096
)

// Seed is a search and, once run, its outcome.
type Seed struct {
	// Start and End are offsets into the batch's bases. The search runs from End down to Start
	// at the furthest, and sets Start to where it stopped. It may first move End down a little.
	Start, End int32
	// Follows takes End from where the previous seed of the batch stopped.
	Follows bool
	// Optional lets the search be left empty, with Skipped set, if it would fork widely.
	Optional, Skipped bool
	// slides counts the moves of End.
	slides uint8
	// open counts the cursors still running.
	open int32
	// spelling is the number of the seed's last spelling.
	spelling int32
	// Count is the number of occurrences.
	Count int64
}

// spelling is the rows of one stopped cursor.
type spelling struct {
	fm.Interval
	length   int32
	previous int32
}

// Searcher holds the scratch space of one goroutine.
type Searcher struct {
	layout fm.Layout
	// fast is the layout again if it is the fast one, which steps whole cursors in a kernel.
	fast *dna.Index
	dna.Tables
	// tabled is set if the tables give all spellings of a k-mer.
	tabled bool
	// direct is set if the layout is the fast one, lists whole k-mers, and nearly all have only their plain spelling.
	direct bool
	k      int
	// converted is set if the layout is of the converted text, and bases then holds the batch with C read as T.
	converted bool
	bases     []byte
	// unlisted is how many of a seed's first k bases Kmers leaves to be stepped through.
	unlisted int32
	// unlistedKeys is the number of ways to spell them.
	unlistedKeys dna.Key
	// listing is nil unless the search goes through dense codes.
	listing *dna.Listing
	// crowded is the most coded spellings of a k-mer that a seed starts from without sliding.
	crowded int

	front  dna.Front
	limits dna.Limits
	seeds  []Seed
	// A start passes through these three, skipping arrived if there are no codes.
	starting, arrived, lookingUp []start
	spellings                    []spelling
	coded                        []dna.CodedRows
	plain                        plainScratch

	rows      []fm.Row
	lengths   []int32
	positions []fm.Pos
	ordered   []spelling
	// wanted holds the text positions that wait to be prefetched.
	wanted []fm.Pos
}

// start is a seed whose first k bases are being looked up.
type start struct {
	seed      int32
	key, slot dna.Key
	bucket    dna.Bucket
}

func countCodes(layout fm.Layout) int64 {
	return dna.CountCodes(layout.Branches(nil, fm.Interval{Hi: fm.Row(layout.Len()) + 1}))
}

// HasCodes reports whether a DNA layout's text holds an ambiguity code.
func HasCodes(layout fm.Layout) bool { return countCodes(layout) > 0 }

// New returns a Searcher, which reads C as T if the layout is of a converted text.
// With throughCodes, a base matches the codes that stand for it.
func New(layout fm.Layout, throughCodes bool) *Searcher {
	s := &Searcher{layout: layout, Tables: dna.TablesOf(layout)}
	shape := dna.SeedShape(layout.Len(), s.Converted())
	s.k, s.converted = shape.K, shape.Converted
	s.fast, _ = layout.(*dna.Index)
	s.front.Limits = &s.limits
	codes := countCodes(layout)
	if throughCodes && codes > 0 {
		s.front.ThroughCodes, s.front.Spelt, s.listing = true, int32(s.k), s.Listing
		s.crowded = crowdedSpellings + spellingsPerSlide*s.listing.Slide() + int(crowdedFactor*shape.ExpectedSpellings(layout.Len(), codes)/shape.Count())
	}
	s.tabled = s.Kmers != nil && (s.Coded != nil || !s.front.ThroughCodes)
	s.unlisted = int32(s.k)
	if s.Kmers != nil {
		s.unlisted, s.unlistedKeys = int32(s.k-s.Kmers.K), dna.Key(shape.Count()/s.Kmers.Count())
	}
	s.direct = s.fast != nil && s.unlisted == 0 && (!s.front.ThroughCodes || s.listing == nil && codes <= fewCodes)
	s.plain.sieve, _ = layout.(sieve)
	return s
}

// MinLength returns the length of the shortest seed.
func (s *Searcher) MinLength() int { return s.k + s.listing.Slide() }

// Reset forgets the occurrences of all seeds so far.
func (s *Searcher) Reset() { s.spellings = s.spellings[:0] }

// Search runs the seeds. One that has fewer than MinLength bases to match may be left empty, with
// Start equal to End. A cursor stops at length l once it has at most limits[l] rows.
func (s *Searcher) Search(bases []byte, seeds []Seed, limits []int64) {
	for length := range s.limits {
		s.limits[length] = max(0, limits[min(length, len(limits)-1)])
	}
	// A cursor that starts from a shorter k-mer, or from none, goes on to k while it has rows.
	clear(s.limits[:s.k])
	s.front.Bases, s.seeds = bases, seeds
	if s.converted {
		s.convert(bases)
	}
	for next := 0; next < len(seeds) || s.running() > 0; {
		next = s.admit(next)
		s.front.Burst.Issue()
		if s.fast != nil {
			s.fast.BWT.Advance(&s.front)
		} else {
			s.advancePlainly()
		}
		if s.front.Begun() > 0 {
			s.fast.BWT.LaunchBegun(&s.front, s.Kmers)
		}
		if s.tabled {
			s.lookUp()
		} else {
			s.lookUpPlainly()
		}
		if s.fast != nil {
			s.fast.BWT.Launch(&s.front)
		} else {
			s.front.File()
		}
		s.settle()
	}
	s.front.Bases, s.seeds = nil, nil
}

// convert makes the searches read a copy of the bases, with C as T. It fills in only what the seeds span,
// as they may lie in a few reads of a large batch.
func (s *Searcher) convert(bases []byte) {
	// Seeds within nearBases of each other are converted as one stretch. It also covers the few
	// bytes that ConvertBases needs after its result to work in place.
	const nearBases = 256
	s.bases = slices.Grow(s.bases[:0], len(bases)+nearBases)[:len(bases)]
	s.front.Bases = s.bases
	var start, end, to int32
	for i := range s.seeds {
		if i == 0 || !s.seeds[i].Follows {
			to = s.seeds[i].End
		}
		switch from := max(s.seeds[i].Start, 0); {
		case from >= to:
		case from > end+nearBases || to < start-nearBases:
			dna.ConvertBases(s.bases[start:start], bases[start:end])
			start, end = from, to
		default:
			start, end = min(start, from), max(end, to)
		}
	}
	dna.ConvertBases(s.bases[start:start], bases[start:end])
}

// running returns the number of look-ups and cursors under way.
func (s *Searcher) running() int {
	return len(s.starting) + len(s.lookingUp) + s.front.Begun() + len(s.front.Active)
}

// admit begins the seeds from next on while there is room, and returns the first that must wait.
func (s *Searcher) admit(next int) int {
	for room := maxRunning - s.running(); room > 0 && next < len(s.seeds); room-- {
		first := next
		for more := true; more; more = next < len(s.seeds) && s.seeds[next].Follows {
			s.seeds[next].slides, s.seeds[next].Skipped = 0, false
			next++
		}
		s.begin(first)
	}
	return next
}

// credit adds the rows that match so many of a seed's bases to its occurrences.
func (s *Searcher) credit(seed *Seed, rows fm.Interval, length int32) {
	s.spellings = append(s.spellings, spelling{})
	added := &s.spellings[len(s.spellings)-1]
	added.Interval, added.length, added.previous = rows, length, seed.spelling
	seed.spelling = int32(len(s.spellings) - 1)
	seed.Count += rows.Size()
}

// settle credits the stopped cursors to their seeds, and begins the followers of finished seeds.
func (s *Searcher) settle() {
	for _, owner := range s.front.Forked {
		s.seeds[owner].open++
	}
	for i := range s.front.Stopped {
		cursor := &s.front.Stopped[i]
		seed := &s.seeds[cursor.Owner]
		seed.Start = min(seed.Start, cursor.At)
		if cursor.Size() > 0 {
			s.credit(seed, cursor.Interval, cursor.End-cursor.At)
		}
		seed.open--
		if next := int(cursor.Owner) + 1; seed.open == 0 && next < len(s.seeds) && s.seeds[next].Follows {
			s.seeds[next].End = seed.Start
			s.begin(next)
		}
	}
	s.front.Forked, s.front.Stopped = s.front.Forked[:0], s.front.Stopped[:0]
}

// Prefetch has n positions from start on loaded, starting by the next Window.
func (s *Searcher) Prefetch(start fm.Pos, n int) {
	if s.Text == nil {
		return
	}
	for at := lineBases; at < n&^63+64 && at <= maxPrefetch; at += lineBases {
		s.wanted = append(s.wanted, start+fm.Pos(at))
	}
	s.wanted = append(s.wanted, start, start+fm.Pos(n&^63+64))
	if len(s.wanted) >= maxWanted {
		s.fetchWanted()
	}
}

func (s *Searcher) fetchWanted() {
	s.Text.Want(&s.front.Burst, s.wanted)
	s.wanted = s.wanted[:0]
}

// Window fills dst with the text from start on. Positions outside the text are unknown.
func (s *Searcher) Window(dst []dna.Planes, start fm.Pos) {
	if s.Text != nil {
		if len(s.wanted) > 0 {
			s.fetchWanted()
		}
		s.Text.Window(dst, start)
	} else {
		s.windowPlainly(dst, start)
	}
}
