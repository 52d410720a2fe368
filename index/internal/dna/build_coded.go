package dna

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

const (
	// maxBucketShift keeps an entry within packed.MaxWidth for texts of up to 2^39 symbols.
	maxBucketShift = 12
	// rowsInFlight are stepped back together, so that their cache misses overlap.
	rowsInFlight = 256
)

func bucketCount(slots int64, shift uint) int64 { return (slots-1)>>shift + 1 }

// bucketShift aims at about one entry a bucket.
func (s KmerShape) bucketShift(codes int64) (shift uint) {
	limit := uint(min(maxBucketShift, 2*max(0, s.K-taskDepth)))
	for shift < limit && bucketCount(s.Count(), shift) > codes*int64(s.K) {
		shift++
	}
	return shift
}

// Brancher is a BWT of either layout.
type Brancher interface {
	Branches(dst []fm.Branch, iv fm.Interval) []fm.Branch
	// StepBack replaces each row by that of the suffix one symbol longer, and writes that symbol.
	// Before the whole text stands a Separator.
	StepBack(symbols []fm.Symbol, rows []fm.Row)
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

// ListCoded follows every spelling of every listed k-mer, sharing the steps of common suffixes.
func (s KmerShape) ListCoded(bwt Brancher, listing *Listing, threads int) *CodedKmers {
	all := spelling{Interval: fm.Interval{Hi: bwt.Rows()}}
	codes := CountCodes(bwt.Branches(nil, all.Interval))
	if codes == 0 {
		return &CodedKmers{}
	}
	shift := s.bucketShift(codes)
	table := newCodedKmers(listing, shift)
	width, buckets := entryWidth(bwt.Rows(), shift, listing != nil), bucketCount(listing.slotsBelow(s.Count()), shift)
	parts := make([]codedPart, min(1<<(2*taskDepth), buckets))
	listers := make([]codedLister, max(threads, 1))
	parallel.For(threads, len(parts), func(worker, task int) {
		first, end := buckets*int64(task)/int64(len(parts)), buckets*int64(task+1)/int64(len(parts))
		l := &listers[worker]
		l.KmerShape, l.bwt, l.listing, l.table = s, bwt, listing, table
		l.from, l.to, l.entries, l.bucketSizes = first<<shift, end<<shift, l.entries[:0], make([]uint32, end-first)
		l.list([]spelling{all}, 0, 0, s.Count())
		l.finishSingles()
		parts[task] = codedPart{packed.New(int64(len(l.entries)), width), l.bucketSizes}
		for i, entry := range l.entries {
			parts[task].entries.Set(int64(i), entry)
		}
	})
	table.join(parts, buckets, width)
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

// codedLister lists the k-mers whose slots lie in [from, to), which are whole buckets, in order.
type codedLister struct {
	KmerShape
	bwt      Brancher
	listing  *Listing
	table    *CodedKmers
	from, to int64

	entries     []uint64
	bucketSizes []uint32
	levels      [maxK][4][]spelling
	branches    []fm.Branch
	// singles holds the entries of one row that wait for the bases before it.
	singles []single
}

type single struct {
	entry int
	slot  Key
	row   fm.Row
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
			if length+1 < l.K || s.codes > 0 || IsCode(branch.Symbol) {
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

// list adds those among the count keys from first on, which share a suffix of the given length.
func (l *codedLister) list(spellings []spelling, length int, first, count int64) {
	slot := l.listing.slotsBelow(first)
	switch {
	case len(spellings) == 0 || max(slot, l.from) >= min(l.listing.slotsBelow(first+count), l.to):
	case length == l.K:
		l.add(spellings, Key(slot))
	default:
		longer, each := l.extend(spellings, length), count/int64(len(l.bases()))
		for digit, base := range l.bases() {
			l.list(longer[base], length+1, first+int64(digit)*each, each)
		}
	}
}

// add appends the entries of a k-mer.
func (l *codedLister) add(spellings []spelling, slot Key) {
	before := len(l.entries)
	for _, s := range keepPlainest(spellings, maxKmerSpellings) {
		switch {
		case s.codes == 0:
		case s.Size() == 1 && l.listing != nil:
			l.singles, l.entries = append(l.singles, single{len(l.entries), slot, s.Lo}), append(l.entries, 0)
			if len(l.singles) == rowsInFlight {
				l.finishSingles()
			}
		default:
			l.branches = l.bwt.Branches(l.branches[:0], s.Interval)
			l.entries = append(l.entries, l.table.entry(slot, precededBy(s.Interval, l.branches)))
			if s.Size() >= 1<<sizeBits {
				l.entries = append(l.entries, uint64(s.Size()))
			}
		}
	}
	l.bucketSizes[(int64(slot)-l.from)>>l.table.bucketShift] += uint32(len(l.entries) - before)
}

// finishSingles writes the entries that wait, each with its leap if it has one.
func (l *codedLister) finishSingles() {
	var room [rowsInFlight]fm.Row
	var symbols [LeapBases][rowsInFlight]fm.Symbol
	rows := room[:len(l.singles)]
	for i, s := range l.singles {
		rows[i] = s.row
	}
	for step := range symbols {
		l.bwt.StepBack(symbols[step][:len(rows)], rows)
	}
	for i, s := range l.singles {
		leap := CodedRows{Interval: fm.Interval{Lo: rows[i], Hi: rows[i] + 1}, Leapt: true}
		for step := range symbols {
			leap.Preceding |= (symbols[step][i] - A) & 3 << (2 * step)
			leap.Leapt = leap.Leapt && IsBase(symbols[step][i])
		}
		if !leap.Leapt {
			leap = CodedRows{Interval: fm.Interval{Lo: s.row, Hi: s.row + 1}, Preceding: Alleles[symbols[0][i]]}
		}
		l.entries[s.entry] = l.table.entry(s.slot, leap)
	}
	l.singles = l.singles[:0]
}
