// Package seek runs batches of backward searches for a read mapper, on any DNA layout.
//
// A search matches a stretch of bases from its end leftwards and stops as soon as it is rare
// enough. Where the text holds ambiguity codes it forks into one cursor for each spelling, and
// each stops by itself. Every place where the whole stretch Start:End matches is thus among the
// seed's occurrences. The outcome is the same on every layout.
package seek

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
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
	// fast is the layout again if it is the fast one, which has tables and kernels.
	fast *dna.Index
	k    int
	// crowded is the most coded spellings of a k-mer that a seed starts from without sliding.
	crowded int

	front               dna.Front
	limits              dna.Limits
	seeds               []Seed
	starting, lookingUp []start
	spellings           []spelling
	coded               []dna.CodedRows
	plain               plainScratch

	rows      []fm.Row
	lengths   []int32
	positions []fm.Pos
	ordered   []spelling
}

// start is a seed whose first k bases are being looked up.
type start struct {
	seed   int32
	key    dna.Key
	bucket dna.Bucket
}

// A k-mer in a repeat has many spellings, each of which costs a cursor. A seed slides by
// slideStep bases, up to maxSlides times, to find one with no more than crowdedSpellings
// beyond crowdedFactor times those of an average k-mer.
const (
	slideStep        = 3
	maxSlides        = 10
	crowdedSpellings = 24
	crowdedFactor    = 3
	// slideRoom is the room beyond k, in bases, that a slide must leave.
	slideRoom = 3
)

// countCodes returns the number of ambiguity codes in a DNA layout's text.
func countCodes(layout fm.Layout) (codes int64) {
	for _, branch := range layout.Branches(nil, fm.Interval{Hi: fm.Row(layout.Len()) + 1}) {
		if dna.IsCode(branch.Symbol) {
			codes += branch.Size()
		}
	}
	return codes
}

// HasCodes reports whether a DNA layout's text holds an ambiguity code.
func HasCodes(layout fm.Layout) bool { return countCodes(layout) > 0 }

// New returns a Searcher. With throughCodes, a base matches the codes that stand for it.
func New(layout fm.Layout, throughCodes bool) *Searcher {
	s := &Searcher{layout: layout, k: dna.KmerLength(layout.Len())}
	s.fast, _ = layout.(*dna.Index)
	s.front.Limits = &s.limits
	if codes := countCodes(layout); throughCodes && codes > 0 {
		s.front.ThroughCodes = true
		s.crowded = crowdedSpellings + int(crowdedFactor*dna.ExpectedSpellings(layout.Len(), codes)>>(2*s.k))
	}
	return s
}

// MinLength returns the length of the shortest seed.
func (s *Searcher) MinLength() int { return s.k }

// Reset forgets the occurrences of all seeds so far.
func (s *Searcher) Reset() { s.spellings = s.spellings[:0] }

// Search runs the seeds. One that has fewer than MinLength bases to match is left empty, with
// Start equal to End. A cursor stops at length l once it has at most limits[l] rows.
func (s *Searcher) Search(bases []byte, seeds []Seed, limits []int64) {
	for length := range s.limits {
		s.limits[length] = max(0, limits[min(length, len(limits)-1)])
	}
	s.front.Bases, s.seeds = bases, seeds
	for i := range seeds {
		seeds[i].slides, seeds[i].Skipped = 0, false
		if i == 0 || !seeds[i].Follows {
			s.begin(i)
		}
	}
	for len(s.starting) > 0 || len(s.front.Active) > 0 {
		if s.fast != nil {
			s.fast.BWT.Advance(&s.front)
			s.lookUp()
		} else {
			s.advancePlainly()
			s.lookUpPlainly()
		}
		s.settle()
	}
	s.front.Bases, s.seeds = nil, nil
}

// begin queues the look-up of a seed, or of the first of its followers that has room.
func (s *Searcher) begin(i int) {
	for {
		seed := &s.seeds[i]
		seed.Count, seed.open = 0, 1
		if seed.Start >= 0 && int(seed.End-seed.Start) >= s.k {
			key := kmerKey(s.front.Bases[:seed.End], s.k)
			s.starting = append(s.starting, start{seed: int32(i), key: key})
			if s.fast != nil {
				s.fast.Kmers.Prefetch(key)
				if s.front.ThroughCodes {
					s.fast.Coded.PrefetchBucket(key)
				}
			}
			return
		}
		seed.Start = seed.End
		if i++; i == len(s.seeds) || !s.seeds[i].Follows {
			return
		}
		s.seeds[i].End = seed.End
	}
}

// kmerKey packs the last k bases.
func kmerKey(bases []byte, k int) (key dna.Key) {
	if len(bases) < 16 {
		for i, base := range bases[len(bases)-k:] {
			key |= dna.Key(base&3) << (2 * i)
		}
		return key
	}
	last := bases[len(bases)-16:]
	both := packEight(binary.LittleEndian.Uint64(last)) | packEight(binary.LittleEndian.Uint64(last[8:]))<<16
	return dna.Key(both >> (uint(32-2*k) & 31))
}

func packEight(bases uint64) uint32 {
	bases &= 0x0303030303030303
	bases = (bases | bases>>6) & 0x000f000f000f000f
	bases = (bases | bases>>12) & 0x000000ff000000ff
	return uint32(bases|bases>>24) & 0xffff
}

// firstCursor returns a seed's cursor after k bases, without rows, and moves the seed's Start there.
func (s *Searcher) firstCursor(i int32) dna.Cursor {
	seed := &s.seeds[i]
	cursor := dna.Cursor{At: seed.End - int32(s.k), End: seed.End, Floor: seed.Start, Owner: i}
	seed.Start = cursor.At
	return cursor
}

// slide moves a seed's End down and starts it again, if its k-mer has too many spellings and
// there is room. Without room, an optional seed is skipped. It reports whether it did either.
func (s *Searcher) slide(i int32, spellings int) bool {
	seed := &s.seeds[i]
	switch {
	case spellings <= s.crowded:
		return false
	case seed.slides < maxSlides && int(seed.End-seed.Start) >= slideStep+s.k+slideRoom:
		seed.slides++
		seed.End -= slideStep
	case seed.Optional:
		seed.Start, seed.Skipped = seed.End, true
	default:
		return false
	}
	s.begin(int(i))
	return true
}

// lookUp turns the starting seeds into cursors through the k-mer tables.
func (s *Searcher) lookUp() {
	s.lookingUp, s.starting = s.starting, s.lookingUp[:0]
	if s.front.ThroughCodes {
		for i := range s.lookingUp {
			s.lookingUp[i].bucket = s.fast.Coded.Bucket(s.lookingUp[i].key)
		}
	}
	for i := range s.lookingUp {
		st := &s.lookingUp[i]
		if s.front.ThroughCodes {
			if s.coded = s.fast.Coded.Append(s.coded[:0], st.key, st.bucket); s.slide(st.seed, len(s.coded)) {
				continue
			}
		}
		cursor := s.firstCursor(st.seed)
		cursor.Interval = s.fast.Kmers.Rows(st.key)
		s.launch(&cursor)
		if len(s.coded) > 0 {
			s.launchCoded(&cursor)
		}
	}
}

func (s *Searcher) launch(cursor *dna.Cursor) {
	if s.front.Add(cursor) {
		s.fast.BWT.Prefetch(cursor.Lo)
		s.fast.BWT.Prefetch(cursor.Hi)
	}
}

func (s *Searcher) launchCoded(cursor *dna.Cursor) {
	seed := &s.seeds[cursor.Owner]
	for i := range s.coded {
		cursor.Interval = s.coded[i].Interval
		if !s.limits.Stops(cursor) && s.coded[i].Preceding>>(s.front.Bases[cursor.At-1]&3)&1 == 0 {
			// The next step would find nothing, so it need not be taken.
			seed.Start = cursor.At - 1
			continue
		}
		seed.open++
		s.launch(cursor)
	}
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
		if size := cursor.Size(); size > 0 {
			s.spellings = append(s.spellings, spelling{cursor.Interval, cursor.End - cursor.At, seed.spelling})
			seed.spelling = int32(len(s.spellings) - 1)
			seed.Count += size
		}
		seed.open--
		if next := int(cursor.Owner) + 1; seed.open == 0 && next < len(s.seeds) && s.seeds[next].Follows {
			s.seeds[next].End = seed.Start
			s.begin(next)
		}
	}
	s.front.Forked, s.front.Stopped = s.front.Forked[:0], s.front.Stopped[:0]
}

// Queue adds n of a seed's occurrences to the next Locate. If that is not all of them, they are
// spread evenly over its rows, and pick chooses among the ways to do so.
func (s *Searcher) Queue(seed *Seed, n int64, pick uint64) {
	s.ordered = s.ordered[:0]
	for i, left := seed.spelling, seed.Count; left > 0; i = s.spellings[i].previous {
		s.ordered = append(s.ordered, s.spellings[i])
		left -= s.spellings[i].Size()
	}
	if len(s.ordered) > 1 {
		// Cursors stop in an order that depends on the layout.
		slices.SortFunc(s.ordered, func(a, b spelling) int {
			return cmp.Or(cmp.Compare(a.length, b.length), cmp.Compare(a.Lo, b.Lo))
		})
	}
	if n < seed.Count {
		s.queueSample(seed.Count, n, pick)
		return
	}
	for i := range s.ordered {
		sp := &s.ordered[i]
		for row := sp.Lo; row < sp.Hi; row++ {
			s.rows, s.lengths = append(s.rows, row), append(s.lengths, sp.length)
		}
	}
}

func (s *Searcher) queueSample(count, n int64, pick uint64) {
	spellings, before := s.ordered, int64(0)
	offset := int64(pick % uint64(count))
	for i := range n {
		number := (i*count + offset) / n
		for number >= before+spellings[0].Size() {
			before, spellings = before+spellings[0].Size(), spellings[1:]
		}
		s.rows = append(s.rows, spellings[0].Lo+fm.Row(number-before))
		s.lengths = append(s.lengths, spellings[0].length)
	}
}

// Locate returns, for each queued occurrence in turn, the text position that the seed's End
// stands at. The result is valid until the next call.
func (s *Searcher) Locate() []fm.Pos {
	s.positions = slices.Grow(s.positions[:0], len(s.rows))[:len(s.rows)]
	s.layout.Locate(s.positions, s.rows)
	for i, length := range s.lengths {
		s.positions[i] += fm.Pos(length)
	}
	s.rows, s.lengths = s.rows[:0], s.lengths[:0]
	return s.positions
}

// Prefetch starts loading both ends of n positions from start on.
func (s *Searcher) Prefetch(start fm.Pos, n int) {
	if s.fast != nil {
		s.fast.Text.Prefetch(start)
		s.fast.Text.Prefetch(start + fm.Pos(n&^63+64))
	}
}

// Window fills dst with the text from start on. Positions outside the text are unknown.
func (s *Searcher) Window(dst []dna.Planes, start fm.Pos) {
	if s.fast != nil {
		s.fast.Text.Window(dst, start)
	} else {
		s.windowPlainly(dst, start)
	}
}
