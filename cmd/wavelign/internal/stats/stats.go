// Package stats counts what became of a run's reads and reports it as JSON that MultiQC shows.
package stats

import (
	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// Summary counts reads, not records or pairs.
type Summary struct {
	Reads, Mapped, Paired, ProperlyPaired, Duplicates int64
}

// Count takes in the flags of one record.
func (s *Summary) Count(flags hts.Flags) {
	if flags&(hts.Secondary|hts.Supplementary) != 0 {
		return
	}
	s.Reads++
	if flags&hts.Unmapped == 0 {
		s.Mapped++
	}
	if flags&hts.Paired != 0 {
		s.Paired++
	}
	if flags&hts.ProperPair != 0 {
		s.ProperlyPaired++
	}
}

// Add takes in the counts of other reads.
func (s *Summary) Add(other Summary) {
	s.Reads += other.Reads
	s.Mapped += other.Mapped
	s.Paired += other.Paired
	s.ProperlyPaired += other.ProperlyPaired
	s.Duplicates += other.Duplicates
}

// maxInsertSize is the longest fragment in the histogram, in bases. It covers mate-pair
// libraries and bounds the histogram's memory.
const maxInsertSize = 100_000

// Details holds what only the report needs. Its zero value is empty.
type Details struct {
	// alignedBases and edits cover every part of a split read.
	alignedBases, edits int64
	mapQ, insertSize    histogram
}

// Count takes in one record.
func (d *Details) Count(r *sam.Record) {
	isRival := r.Flags&hts.Secondary != 0 && len(r.Seq) == 0
	if r.Flags&hts.Unmapped != 0 || isRival {
		return
	}
	edits, _ := r.Int(hts.Tag{'N', 'M'})
	d.edits += int64(edits)
	for _, op := range r.Cigar {
		if op.Type() != hts.CigarSoftClipped {
			d.alignedBases += int64(op.Len() * op.Type().Consumes().Query)
		}
	}
	if r.Flags&(hts.Secondary|hts.Supplementary) != 0 {
		return
	}
	d.mapQ.add(int(r.MapQ), 1)
	const firstOfProper = hts.Read1 | hts.ProperPair
	if size := max(r.TemplateLength, -r.TemplateLength); r.Flags&firstOfProper == firstOfProper && size <= maxInsertSize {
		d.insertSize.add(int(size), 1)
	}
}

// Add takes in the details of other reads.
func (d *Details) Add(other *Details) {
	d.alignedBases += other.alignedBases
	d.edits += other.edits
	d.mapQ.merge(other.mapQ)
	d.insertSize.merge(other.insertSize)
}

// Reset empties d and keeps its memory.
func (d *Details) Reset() { *d = Details{mapQ: d.mapQ[:0], insertSize: d.insertSize[:0]} }

// histogram holds the count of each value.
type histogram []int64

func (h *histogram) add(value int, count int64) {
	if value >= len(*h) {
		*h = append(*h, make(histogram, value+1-len(*h))...)
	}
	(*h)[value] += count
}

func (h *histogram) merge(other histogram) {
	for value, count := range other {
		h.add(value, count)
	}
}

// median returns the lower median, or 0 for an empty histogram.
func (h histogram) median() int {
	var total, seen int64
	for _, count := range h {
		total += count
	}
	for value, count := range h {
		if seen += count; 2*seen >= total {
			return value
		}
	}
	return 0
}
