package seek

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/dna"
)

// A k-mer in a repeat has many spellings, each of which costs a cursor. A seed slides by
// slideStep bases, up to maxSlides times, to find one with no more than crowdedSpellings
// beyond crowdedFactor times those of an average k-mer.
const (
	slideStep        = 2
	maxSlides        = 16
	crowdedSpellings = 16
	crowdedFactor    = 3
	// With a Listing, slides are longer and so lose more of a read. Each base of that allows so many more spellings.
	spellingsPerSlide = 5
	// slideRoom is the room beyond k, in bases, that a slide must leave.
	slideRoom = 2
)

// begin queues the look-up of a seed, or of the first of its followers that has room.
// End moves down to the first k-mer that is listed.
func (s *Searcher) begin(i int) {
	for {
		seed := &s.seeds[i]
		seed.Count, seed.open = 0, 1
		for end := int(seed.End); seed.Start >= 0 && end-int(seed.Start) >= s.k; end-- {
			var key dna.Key
			if s.converted {
				key = dna.ConvertedKey(s.front.Bases[end-s.k : end])
			} else {
				key = kmerKey(s.front.Bases[:end], s.k)
			}
			if s.direct && (!s.front.ThroughCodes || s.Coded.Bucket(key).Empty()) {
				s.front.Begin(s.Kmers, key, seed.Start, seed.End, int32(i))
				seed.Start = seed.End - int32(s.k)
				return
			}
			slot := key
			if s.listing != nil {
				var listed bool
				slot, listed = s.listing.Slot(key)
				if !listed {
					continue
				}
				seed.End = int32(end)
			}
			s.starting = append(s.starting, start{seed: int32(i), key: key, slot: slot})
			if s.tabled && s.front.ThroughCodes {
				s.Coded.WantBucket(&s.front.Burst, slot)
			} else if s.tabled {
				s.front.Burst.Add(s.Kmers.Address(s.listed(key)))
			}
			return
		}
		seed.Start = seed.End
		i++
		if i == len(s.seeds) || !s.seeds[i].Follows {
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

// listed returns the end of a seed's k-mer that Kmers lists.
func (s *Searcher) listed(key dna.Key) dna.Key {
	if s.unlisted == 0 {
		return key
	}
	return key / s.unlistedKeys
}

func packEight(bases uint64) uint32 {
	// The product gathers each four bases in the last of their bytes.
	fours := bases & 0x0303030303030303 * (1<<24 | 1<<18 | 1<<12 | 1<<6)
	return uint32(fours)>>24 | uint32(fours>>56)<<8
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
	case seed.slides < maxSlides && int(seed.End-seed.Start) >= slideStep+max(s.k+slideRoom, s.MinLength()):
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

// lookUp turns the starting seeds into cursors through the k-mer tables. Through codes that takes
// two calls, so that the entries load while the cursors advance.
func (s *Searcher) lookUp() {
	if !s.front.ThroughCodes {
		s.lookingUp, s.starting = s.starting, s.lookingUp
	}
	s.arrived, s.starting = s.starting, s.arrived[:0]
	for i := range s.lookingUp {
		st := &s.lookingUp[i]
		if s.front.ThroughCodes {
			s.coded = s.Coded.Append(s.coded[:0], st.slot, st.bucket)
			if s.slide(st.seed, dna.Crowding(s.coded, s.listing != nil)) {
				continue
			}
		}
		cursor := s.firstCursor(st.seed)
		if len(s.coded) > 0 {
			s.addCoded(&cursor)
		}
		s.front.Add(&cursor, s.Kmers.Rows(s.listed(st.key)), cursor.At+s.unlisted)
	}
	s.lookingUp = s.lookingUp[:0]
	s.findBuckets()
}

// findBuckets starts loading the entries of the k-mers whose buckets have arrived, except for seeds that the
// number of entries alone makes slide.
func (s *Searcher) findBuckets() {
	for _, st := range s.arrived {
		st.bucket = s.Coded.Bucket(st.slot)
		if !s.slide(st.seed, s.Coded.Least(st.bucket)) {
			s.front.Burst.Add(s.Kmers.Address(s.listed(st.key)))
			s.Coded.WantEntries(&s.front.Burst, st.bucket)
			s.lookingUp = append(s.lookingUp, st)
		}
	}
}

// addCoded adds a seed's cursors from the entries in s.coded, except those that the entry shows to fail.
func (s *Searcher) addCoded(first *dna.Cursor) {
	seed := &s.seeds[first.Owner]
	// One row would take so many steps of a leap.
	steps := int32(0)
	for steps < dna.LeapBases && first.At-steps > first.Floor && s.limits[s.k+int(steps)] == 0 {
		steps++
	}
	left, failedStep := s.sift(first, steps)
	seed.Start = first.At - failedStep
	for i := range left {
		entry, leapt := &left[i], int32(0)
		if entry.Leapt {
			leapt = dna.LeapBases
		}
		if leapt > steps {
			// The search stops short of the row, which locates the seed just as well.
			seed.Start = min(seed.Start, first.At-steps)
			s.credit(seed, entry.Interval, int32(s.k)+leapt)
		} else {
			seed.open++
			s.front.Add(first, entry.Interval, first.At-leapt)
		}
	}
}

// sift drops the entries that would fail within their first steps, and returns the latest step at which one does.
// Most do, at random, so it has no branch on that.
func (s *Searcher) sift(first *dna.Cursor, steps int32) (left []dna.CodedRows, failedStep int32) {
	if first.At == first.Floor {
		return s.coded, 0
	}
	var ahead uint
	for step := range steps {
		ahead |= uint(s.front.Bases[first.At-step-1]&3) << (2 * step & 7)
	}
	next, taken, limit := uint(1)<<(s.front.Bases[first.At-1]&3), uint(1)<<(2*steps&7)-1, s.limits[s.k]
	// failures has two bits for each step, as a leap's bases do.
	var failures uint
	left, kept := s.coded, 0
	for i := range left {
		entry := &left[i]
		preceding := uint(entry.Preceding)
		differences, failure := (preceding^ahead)&taken, (preceding&next-1)&uint(limit-entry.Size())>>(bits.UintSize-1)
		if entry.Leapt {
			failure = differences & -differences
		}
		left[kept] = *entry
		failures |= failure
		kept += int((failure - 1) >> (bits.UintSize - 1))
	}
	return left[:kept], int32(bits.Len(failures)+1) / 2
}
