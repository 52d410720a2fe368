package dna

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// ExpectedSpellings estimates the coded spellings of all the k-mers together, in a text of the given
// length, taking the codes as evenly spread and as standing for 2.5 bases each.
func (s KmerShape) ExpectedSpellings(length, codes int64) int64 {
	spellings := 1.0
	for range s.K {
		spellings *= 1 + 1.5*float64(codes)/float64(length)
	}
	return int64(min(float64(length)*(spellings-1), float64(s.Count()*maxKmerSpellings)))
}

// CodedBytes returns about how much memory ListCoded takes at its peak, for a text with the given
// number of ambiguity codes.
func (s KmerShape) CodedBytes(length, codes int64) int64 {
	if codes == 0 {
		return 0
	}
	shift := s.bucketShift(codes)
	return 2*packed.Size(s.ExpectedSpellings(length, codes), entryWidth(fm.Row(length+1), shift)) + 12*s.buckets(shift)
}

func (s KmerShape) buckets(shift uint) int64 { return (s.Count()-1)>>shift + 1 }

// bucketShift aims at about one entry a bucket.
func (s KmerShape) bucketShift(codes int64) (shift uint) {
	limit := uint(min(maxBucketShift, 2*max(0, s.K-taskDepth)))
	for shift < limit && s.buckets(shift) > codes*int64(s.K) {
		shift++
	}
	return shift
}

// ListCoded follows every spelling of every k-mer, sharing the steps of common suffixes.
func (s KmerShape) ListCoded(bwt Brancher, threads int) *CodedKmers {
	if !s.Converted {
		return BuildCodedKmers(bwt, threads)
	}
	all := spelling{Interval: fm.Interval{Hi: bwt.Rows()}}
	codes := CountCodes(bwt.Branches(nil, all.Interval))
	if codes == 0 {
		return &CodedKmers{}
	}
	shift := s.bucketShift(codes)
	table, width, buckets := &CodedKmers{bucketShift: shift}, entryWidth(bwt.Rows(), shift), s.buckets(shift)
	parts := make([]codedPart, min(1<<(2*taskDepth), buckets))
	scratch := make([][]uint64, max(threads, 1))
	parallel.For(threads, len(parts), func(worker, task int) {
		first, end := buckets*int64(task)/int64(len(parts)), buckets*int64(task+1)/int64(len(parts))
		lister := rangeLister{codedLister{bwt: bwt, k: s.K, bucketShift: shift, entries: scratch[worker][:0]}, s.bases(), first << shift, end << shift}
		lister.bucketSizes = make([]uint32, 0, end-first)
		lister.listRange([]spelling{all}, 0, 0, s.Count())
		scratch[worker] = lister.entries
		parts[task] = codedPart{packed.New(int64(len(lister.entries)), width), lister.bucketSizes}
		for i, entry := range lister.entries {
			parts[task].entries.Set(int64(i), entry)
		}
	})
	table.join(parts, buckets, width)
	return table
}

// rangeLister lists the k-mers whose keys lie in [from, to), which are whole buckets.
type rangeLister struct {
	codedLister
	bases    []uint8
	from, to int64
}

// listRange adds those among the count keys from first on, which share a suffix of the given length.
func (l *rangeLister) listRange(spellings []spelling, length int, first, count int64) {
	if length == l.k {
		l.list(spellings, length, Key(first))
		return
	}
	longer, each := l.extend(spellings, length), count/int64(len(l.bases))
	for _, base := range l.bases {
		if first < l.to && first+each > l.from {
			l.listRange(longer[base], length+1, first, each)
		}
		first += each
	}
}
