package dna

import (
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

// SearchCoded appends the rows that CodedKmers lists for a k-mer of bases (0 to 3), in any order,
// by searching any layout step by step.
func SearchCoded(dst []fm.Interval, layout fm.Layout, kmer []byte) []fm.Interval {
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
			dst = append(dst, s.Interval)
		}
	}
	return dst
}

func (s spelling) extended(branch fm.Branch) spelling {
	if IsCode(branch.Symbol) {
		s.codes++
	}
	s.Interval = branch.Interval
	return s
}

// The fields of an entry, from the lowest bit up: the bases that can precede the rows, their
// number, the k-mer's bits below its bucket, and the first row.
const (
	precedingBits = 4
	// sizeBits holds small sizes. Zero says that the next entry holds the size alone.
	sizeBits = 2
	keyShift = precedingBits + sizeBits
)

// CodedKmers lists, for every k-mer of bases, the rows that match it through ambiguity codes.
// Without it, a search would branch hundreds of times in its first k steps.
// It is empty for a text without codes.
type CodedKmers struct {
	// starts holds the first entry of each bucket of k-mers, then the number of entries.
	starts  packed.Array
	entries packed.Array
	count   int64
	// bucketShift gives the k-mers in a bucket: many when codes are few, to keep starts small.
	bucketShift uint
}

// Bucket is a run of entries.
type Bucket struct{ from, to int64 }

// CodedRows is one entry.
type CodedRows struct {
	fm.Interval
	// Preceding has a bit for each base that matches the symbol before any of the rows.
	Preceding uint8
}

func entryWidth(rows fm.Row, bucketShift uint) uint {
	return packed.WidthFor(uint64(rows)) + bucketShift + keyShift
}

// WantBucket adds what Bucket reads to a burst.
func (c *CodedKmers) WantBucket(burst *mem.Burst, key Key) {
	number := int64(key >> c.bucketShift)
	c.starts.Want(burst, number, number+2)
}

// Bucket finds a k-mer's entries.
func (c *CodedKmers) Bucket(key Key) Bucket {
	number := int64(key >> c.bucketShift)
	return Bucket{int64(c.starts.Get(number)), int64(c.starts.Get(number + 1))}
}

// WantEntries adds what Append reads to a burst.
func (c *CodedKmers) WantEntries(burst *mem.Burst, bucket Bucket) {
	if bucket.from < bucket.to {
		c.entries.Want(burst, bucket.from, bucket.to)
	}
}

// Least returns a number of entries that a k-mer of the bucket has at least, without reading them.
func (c *CodedKmers) Least(bucket Bucket) int {
	if c.bucketShift > 0 {
		return 0
	}
	return int(bucket.to-bucket.from) / 2
}

// Append appends the entries of a k-mer from its bucket.
func (c *CodedKmers) Append(dst []CodedRows, key Key, bucket Bucket) []CodedRows {
	for i := bucket.from; i < bucket.to; i++ {
		entry := c.entries.Get(i)
		size := entry >> precedingBits & (1<<sizeBits - 1)
		if size == 0 {
			i++
			size = c.entries.Get(i)
		}
		if (entry>>keyShift^uint64(key))&lowBits(int(c.bucketShift)) == 0 {
			lo := fm.Row(entry >> keyShift >> c.bucketShift)
			dst = append(dst, CodedRows{fm.Interval{Lo: lo, Hi: lo + fm.Row(size)}, uint8(entry & (1<<precedingBits - 1))})
		}
	}
	return dst
}
