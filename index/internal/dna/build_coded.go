package dna

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// maxBucketShift keeps an entry within packed.MaxWidth for texts of up to 2^39 symbols.
const maxBucketShift = 12

// ExpectedSpellings estimates the coded spellings of all k-mers together, taking the codes as evenly spread and as
// standing for 2.5 bases each.
func ExpectedSpellings(length, codes int64) int64 {
	spellings := 1.0
	for range KmerLength(length) {
		spellings *= 1 + 1.5*float64(codes)/float64(length)
	}
	return int64(min(float64(length)*(spellings-1), float64(4*groupCount(KmerLength(length))*maxKmerSpellings)))
}

// CodedTableBytes returns about how much memory BuildCodedKmers takes at its peak, for a text
// with the given number of ambiguity codes.
func CodedTableBytes(length, codes int64) int64 {
	if codes == 0 {
		return 0
	}
	shift := chooseBucketShift(length, codes)
	entries := packed.Size(ExpectedSpellings(length, codes), entryWidth(fm.Row(length+1), shift))
	return 2*entries + 12*(4*groupCount(KmerLength(length))>>shift)
}

// chooseBucketShift aims at about one entry a bucket.
func chooseBucketShift(length, codes int64) (shift uint) {
	k := KmerLength(length)
	limit := uint(min(maxBucketShift, 2*max(0, k-taskDepth)))
	for shift < limit && 4*groupCount(k)>>shift > codes*int64(k) {
		shift++
	}
	return shift
}

// Brancher is a BWT of either layout.
type Brancher interface {
	Branches(dst []fm.Branch, iv fm.Interval) []fm.Branch
	// Rows returns the number of rows.
	Rows() fm.Row
	// Prefetch may start loading what Branches reads for a row.
	Prefetch(row fm.Row)
}

// CountCodes returns the number of ambiguity codes in a text, given the branches from all its rows.
func CountCodes(branches []fm.Branch) (codes int64) {
	for _, branch := range branches {
		if IsCode(branch.Symbol) {
			codes += branch.Size()
		}
	}
	return codes
}

// BuildCodedKmers follows every spelling of every k-mer, sharing the steps of common suffixes.
func BuildCodedKmers(bwt Brancher, threads int) *CodedKmers {
	codes := CountCodes(bwt.Branches(nil, fm.Interval{Hi: bwt.Rows()}))
	if codes == 0 {
		return &CodedKmers{}
	}
	length := int64(bwt.Rows()) - 1
	k := KmerLength(length)
	table := &CodedKmers{bucketShift: chooseBucketShift(length, codes)}
	width := entryWidth(bwt.Rows(), table.bucketShift)
	depth := min(taskDepth, k)
	parts := make([]codedPart, 1<<(2*depth))
	scratch := make([][]uint64, max(threads, 1))
	parallel.For(threads, len(parts), func(worker, task int) {
		lister := codedLister{bwt: bwt, k: k, bucketShift: table.bucketShift, entries: scratch[worker][:0]}
		lister.bucketSizes = make([]uint32, 0, 4*groupCount(k)>>table.bucketShift/int64(len(parts)))
		spellings := []spelling{{Interval: fm.Interval{Hi: bwt.Rows()}}}
		for d := range depth {
			spellings = lister.extend(spellings, d)[task>>(2*(depth-1-d))&3]
		}
		lister.list(spellings, depth, Key(task))
		scratch[worker] = lister.entries
		parts[task] = codedPart{packed.New(int64(len(lister.entries)), width), lister.bucketSizes}
		for i, entry := range lister.entries {
			parts[task].entries.Set(int64(i), entry)
		}
	})
	table.join(parts, 4*groupCount(k)>>table.bucketShift, width)
	return table
}

// codedPart is one task's run of the table.
type codedPart struct {
	entries     packed.Array
	bucketSizes []uint32
}

func (c *CodedKmers) join(parts []codedPart, buckets int64, width uint) {
	for _, part := range parts {
		for _, size := range part.bucketSizes {
			c.count += int64(size)
		}
	}
	c.starts = packed.New(buckets+1, packed.WidthFor(uint64(c.count)))
	c.entries = packed.New(c.count, width)
	var bucket, total int64
	for _, part := range parts {
		first := total
		for _, size := range part.bucketSizes {
			total += int64(size)
			bucket++
			c.starts.Set(bucket, uint64(total))
		}
		for i := range total - first {
			c.entries.Set(first+i, part.entries.Get(i))
		}
	}
}

// codedLister lists the k-mers that end alike, in the order of their keys.
type codedLister struct {
	bwt         Brancher
	k           int
	bucketShift uint
	entries     []uint64
	bucketSizes []uint32
	levels      [maxK][4][]spelling
	branches    []fm.Branch
}

// extend returns the spellings of each base followed by a suffix of the given length.
func (l *codedLister) extend(spellings []spelling, length int) *[4][]spelling {
	next := &l.levels[length]
	for base := range next {
		next[base] = next[base][:0]
	}
	for _, s := range spellings {
		l.branches = l.bwt.Branches(l.branches[:0], s.Interval)
		for _, branch := range l.branches {
			if length+1 < l.k || s.codes > 0 || IsCode(branch.Symbol) {
				l.bwt.Prefetch(branch.Lo)
			}
			for base := range next {
				if Alleles[branch.Symbol]>>base&1 != 0 {
					next[base] = append(next[base], s.extended(branch))
				}
			}
		}
	}
	for base := range next {
		next[base] = keepPlainest(next[base], maxSuffixSpellings)
	}
	return next
}

// list adds the entries of every k-mer that ends in suffix.
func (l *codedLister) list(spellings []spelling, length int, suffix Key) {
	if length < l.k {
		for base, longer := range l.extend(spellings, length) {
			l.list(longer, length+1, suffix<<2|Key(base))
		}
		return
	}
	inBucket := uint64(suffix) & lowBits(int(l.bucketShift))
	if inBucket == 0 {
		l.bucketSizes = append(l.bucketSizes, 0)
	}
	before := len(l.entries)
	for _, s := range keepPlainest(spellings, maxKmerSpellings) {
		if s.codes == 0 {
			continue
		}
		entry := (uint64(s.Lo)<<l.bucketShift | inBucket) << keyShift
		l.branches = l.bwt.Branches(l.branches[:0], s.Interval)
		for _, branch := range l.branches {
			entry |= uint64(Alleles[branch.Symbol])
		}
		if size := uint64(s.Size()); size < 1<<sizeBits {
			l.entries = append(l.entries, entry|size<<precedingBits)
		} else {
			l.entries = append(l.entries, entry, size)
		}
	}
	l.bucketSizes[len(l.bucketSizes)-1] += uint32(len(l.entries) - before)
}
