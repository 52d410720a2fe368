package dna

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
)

// Bounds on the spellings kept for one pattern. They keep a reference that is mostly ambiguity
// codes from exhausting time and memory, and lie above what one code in eight bases needs.
const (
	// maxSuffixSpellings holds while a k-mer is searched; short suffixes have the most.
	maxSuffixSpellings = 8192
	// maxKmerSpellings holds for a whole k-mer.
	maxKmerSpellings = 1024
)

// CodesOf has, for each base, a bit for every ambiguity code that stands for it.
var CodesOf = func() (codes [4]uint16) {
	for symbol := FirstCode; symbol < N; symbol++ {
		for base := range codes {
			codes[base] |= uint16(Alleles[symbol]>>base&1) << symbol
		}
	}
	return codes
}()

// A spelling is a string of the text that a pattern of bases matches.
type spelling struct {
	fm.Interval
	// codes counts the ambiguity codes in it.
	codes int
}

// keepPlainest drops the spellings with the most codes until at most limit are left.
// The outcome does not depend on their order.
func keepPlainest(spellings []spelling, limit int) []spelling {
	if len(spellings) <= limit {
		return spellings
	}
	var withCodes [maxK + 1]int
	for _, s := range spellings {
		withCodes[s.codes]++
	}
	tooMany := 0
	for total := withCodes[0]; total <= limit; total += withCodes[tooMany] {
		tooMany++
	}
	kept := spellings[:0]
	for _, s := range spellings {
		if s.codes < tooMany {
			kept = append(kept, s)
		}
	}
	return kept
}

// SearchCoded appends the entries that CodedKmers has for a k-mer of bases (0 to 3), in any order,
// by searching any layout step by step. A table with a Listing has leaps.
func SearchCoded(dst []CodedRows, layout fm.Layout, kmer []byte, leaps bool) []CodedRows {
	spellings := []spelling{{Interval: fm.Interval{Hi: fm.Row(layout.Len()) + 1}}}
	var next []spelling
	var branches []fm.Branch
	for i := len(kmer) - 1; i >= 0; i-- {
		next = next[:0]
		for _, s := range spellings {
			branches = layout.Branches(branches[:0], s.Interval)
			for _, branch := range branches {
				if Alleles[branch.Symbol]>>kmer[i]&1 != 0 {
					next = append(next, s.extended(branch))
				}
			}
		}
		spellings, next = keepPlainest(next, maxSuffixSpellings), spellings
	}
	for _, s := range keepPlainest(spellings, maxKmerSpellings) {
		if s.codes > 0 {
			dst = append(dst, searchEntry(layout, s.Interval, leaps, branches[:0]))
		}
	}
	return dst
}

func searchEntry(layout fm.Layout, rows fm.Interval, leaps bool, room []fm.Branch) CodedRows {
	if !leaps || rows.Size() > 1 {
		return CodedRows{Interval: rows, Preceding: 1<<precedingBits - 1}
	}
	leap := CodedRows{Interval: rows, Leapt: true}
	for step := range LeapBases {
		room = layout.Branches(room[:0], leap.Interval)
		if len(room) == 0 || !IsBase(room[0].Symbol) {
			return searchEntry(layout, rows, false, nil)
		}
		leap.Interval, leap.Preceding = room[0].Interval, leap.Preceding|(room[0].Symbol-A)<<(2*step)
	}
	return leap
}

func (s spelling) extended(branch fm.Branch) spelling {
	if IsCode(branch.Symbol) {
		s.codes++
	}
	s.Interval = branch.Interval
	return s
}

// The fields of an entry, from the lowest bit up: the bases that can precede the rows, their
// number, in a table with a Listing a flag for a leap, the slot's bits below its bucket, and the
// first row. A leap has its bases in place of the first two.
const (
	precedingBits = 4
	// sizeBits holds small sizes. Zero says that the next entry holds the size alone.
	sizeBits = 2
	tagBits  = precedingBits + sizeBits
	// LeapBases is how many steps a leap saves. Most spellings have one row and fail within so many.
	LeapBases = tagBits / 2
)

// CodedKmers lists, for every listed k-mer of bases, the rows that match it through ambiguity codes.
// Without it, a search would branch hundreds of times in its first k steps.
// It is empty for a text without codes. A k-mer is found by its slot in the Listing.
type CodedKmers struct {
	// starts holds the first entry of each bucket of k-mers, then the number of entries.
	starts  packed.Array
	entries packed.Array
	count   int64
	// bucketShift gives the k-mers in a bucket: many when codes are few, to keep starts small.
	bucketShift uint
	// leapFlag is zero in a table without leaps.
	leapFlag  uint64
	slotShift uint
}

func newCodedKmers(listing *Listing, bucketShift uint) *CodedKmers {
	if listing == nil {
		return &CodedKmers{bucketShift: bucketShift, slotShift: tagBits}
	}
	return &CodedKmers{bucketShift: bucketShift, slotShift: tagBits + 1, leapFlag: 1 << tagBits}
}

// Bucket is a run of entries.
type Bucket struct{ from, to int64 }

// CodedRows is one entry.
type CodedRows struct {
	fm.Interval
	// Preceding has a bit for each base that matches the symbol before any of the rows, and perhaps others.
	Preceding uint8
	// Leapt says that the spelling has one row, with LeapBases bases before it. Preceding then holds
	// those, the nearest lowest, and the Interval is the row that they lead to.
	Leapt bool
}

// precededBy returns the entry of rows with the given branches.
func precededBy(rows fm.Interval, branches []fm.Branch) CodedRows {
	entry := CodedRows{Interval: rows}
	for _, branch := range branches {
		entry.Preceding |= Alleles[branch.Symbol]
	}
	return entry
}

func entryWidth(rows fm.Row, bucketShift uint, leaps bool) uint {
	width := packed.WidthFor(uint64(rows)) + bucketShift + tagBits
	if leaps {
		width++
	}
	return width
}

func (c *CodedKmers) entry(slot Key, rows CodedRows) uint64 {
	entry := (uint64(rows.Lo)<<c.bucketShift|uint64(slot)&lowBits(int(c.bucketShift)))<<c.slotShift | uint64(rows.Preceding)
	if rows.Leapt {
		return entry | c.leapFlag
	} else if rows.Size() < 1<<sizeBits {
		return entry | uint64(rows.Size())<<precedingBits
	}
	return entry
}

// WantBucket adds what Bucket reads to a burst.
func (c *CodedKmers) WantBucket(burst *mem.Burst, slot Key) {
	number := int64(slot >> c.bucketShift)
	c.starts.Want(burst, number, number+2)
}

// Bucket finds a k-mer's entries.
func (c *CodedKmers) Bucket(slot Key) Bucket {
	number := int64(slot >> c.bucketShift)
	return Bucket{int64(c.starts.Get(number)), int64(c.starts.Get(number + 1))}
}

// WantEntries adds what Append reads to a burst.
func (c *CodedKmers) WantEntries(burst *mem.Burst, bucket Bucket) {
	if bucket.from < bucket.to {
		c.entries.Want(burst, bucket.from, bucket.to)
	}
}

// Least returns a Crowding that a k-mer of the bucket has at least, without reading its entries.
func (c *CodedKmers) Least(bucket Bucket) int {
	switch {
	case c.bucketShift > 0:
		return 0
	case c.leapFlag == 0:
		return int(bucket.to-bucket.from) / 2
	}
	return int(bucket.to - bucket.from)
}

// Crowding counts a k-mer's spellings. In a table with leaps those of many rows count twice, as they
// do in the size of a bucket.
func Crowding(entries []CodedRows, leaps bool) int {
	count := len(entries)
	for i := 0; leaps && i < len(entries); i++ {
		count += int(min(1, entries[i].Size()>>sizeBits))
	}
	return count
}

// Append appends the entries of a k-mer from its bucket.
func (c *CodedKmers) Append(dst []CodedRows, slot Key, bucket Bucket) []CodedRows {
	inBucket, rowShift, n := lowBits(int(c.bucketShift)), (c.slotShift+c.bucketShift)&63, len(dst)
	dst = slices.Grow(dst, int(bucket.to-bucket.from))
	dst = dst[:cap(dst)]
	for i := bucket.from; i < bucket.to; i++ {
		entry := c.entries.Get(i)
		// Leaps and other entries alternate at random, so a mask chooses between them.
		leap := -(entry & c.leapFlag >> tagBits)
		size := entry>>precedingBits&(1<<sizeBits-1)&^leap | leap&1
		if size == 0 {
			i++
			size = c.entries.Get(i)
		}
		rows := &dst[n]
		rows.Lo, rows.Hi = fm.Row(entry>>rowShift), fm.Row(entry>>rowShift+size)
		rows.Preceding, rows.Leapt = uint8(entry&(1<<precedingBits-1|leap&(1<<tagBits-1))), leap != 0
		if (entry>>(c.slotShift&63)^uint64(slot))&inBucket == 0 {
			n++
		}
	}
	return dst[:n]
}
