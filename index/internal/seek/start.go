package seek

import (
	"encoding/binary"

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
	// slideRoom is the room beyond k, in bases, that a slide must leave.
	slideRoom = 2
)

// begin queues the look-up of a seed, or of the first of its followers that has room.
func (s *Searcher) begin(i int) {
	for {
		seed := &s.seeds[i]
		seed.Count, seed.open = 0, 1
		if seed.Start >= 0 && int(seed.End-seed.Start) >= s.k {
			var key dna.Key
			if s.converted {
				key = dna.ConvertedKey(s.front.Bases[int(seed.End)-s.k : seed.End])
			} else {
				key = kmerKey(s.front.Bases[:seed.End], s.k)
			}
			s.starting = append(s.starting, start{seed: int32(i), key: key})
			if s.tabled && s.front.ThroughCodes {
				s.Coded.WantBucket(&s.front.Burst, key)
			} else if s.tabled {
				s.front.Burst.Add(s.Kmers.Address(s.listed(key)))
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

// listed returns the end of a seed's k-mer that Kmers lists.
func (s *Searcher) listed(key dna.Key) dna.Key {
	if s.unlisted == 0 {
		return key
	}
	return key / s.unlistedKeys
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
			if s.coded = s.Coded.Append(s.coded[:0], st.key, st.bucket); s.slide(st.seed, len(s.coded)) {
				continue
			}
		}
		cursor := s.firstCursor(st.seed)
		if len(s.coded) > 0 {
			s.launchCoded(cursor)
		}
		cursor.Interval, cursor.At = s.Kmers.Rows(s.listed(st.key)), cursor.At+s.unlisted
		if s.fast != nil {
			s.fast.BWT.Launch(&s.front, &cursor)
		} else {
			s.front.Add(&cursor)
		}
	}
	s.lookingUp = s.lookingUp[:0]
	s.findBuckets()
}

// findBuckets starts loading the entries of the k-mers whose buckets have arrived, except for seeds that the
// number of entries alone makes slide.
func (s *Searcher) findBuckets() {
	for _, st := range s.arrived {
		if st.bucket = s.Coded.Bucket(st.key); !s.slide(st.seed, s.Coded.Least(st.bucket)) {
			s.front.Burst.Add(s.Kmers.Address(s.listed(st.key)))
			s.Coded.WantEntries(&s.front.Burst, st.bucket)
			s.lookingUp = append(s.lookingUp, st)
		}
	}
}

func (s *Searcher) launchCoded(cursor dna.Cursor) {
	seed := &s.seeds[cursor.Owner]
	for i := range s.coded {
		cursor.Interval = s.coded[i].Interval
		if !s.limits.Stops(&cursor) && s.coded[i].Preceding>>(s.front.Bases[cursor.At-1]&3)&1 == 0 {
			// The next step would find nothing, so it need not be taken.
			seed.Start = cursor.At - 1
			continue
		}
		seed.open++
		if s.fast != nil {
			s.fast.BWT.Launch(&s.front, &cursor)
		} else {
			s.front.Add(&cursor)
		}
	}
}
