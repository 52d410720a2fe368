// Package stats counts what became of a run's reads and reports it as JSON that MultiQC shows.
package stats

import (
	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
	"github.com/wavelign/wavelign/formats/sam"
)

// Fate says where a record went.
type Fate uint8

// A record is written to the output, left out for its MAPQ, or set aside as unmapped FASTQ.
const (
	Written Fate = iota
	LeftOut
	SetAside
)

// Summary counts reads, not records or pairs.
type Summary struct {
	Reads, Mapped, Paired, ProperlyPaired int64
	Trimmed, TrimmedBases                 int64
	// HitsCut counts the reads whose list of best places may lack some.
	HitsCut int64
	// ByFate goes by each read's primary record, and adds up to Reads.
	ByFate [SetAside + 1]int64
	// Duplicates counts the marked reads in the output, and OpticalDuplicates those of them that are optical.
	Duplicates, OpticalDuplicates int64
	// Marking counts all fragments that took part, whether or not they are in the output.
	Marking markdup.Counts
}

// Count takes in the flags of one record.
func (s *Summary) Count(flags hts.Flags, fate Fate) {
	if flags&(hts.Secondary|hts.Supplementary) != 0 {
		return
	}
	s.Reads++
	s.ByFate[fate]++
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

// CountTail takes in the number of bases that were trimmed from one read.
func (s *Summary) CountTail(bases int) {
	s.Trimmed += int64(min(bases, 1))
	s.TrimmedBases += int64(bases)
}

// CountVerdict takes in what marking made of one read in the output.
func (s *Summary) CountVerdict(verdict markdup.Verdict) {
	if verdict != markdup.Original {
		s.Duplicates++
	}
	if verdict == markdup.OpticalDuplicate {
		s.OpticalDuplicates++
	}
}

// Add takes in the counts of other reads.
func (s *Summary) Add(other Summary) {
	s.Reads += other.Reads
	s.Mapped += other.Mapped
	s.Paired += other.Paired
	s.ProperlyPaired += other.ProperlyPaired
	s.HitsCut += other.HitsCut
	s.Trimmed += other.Trimmed
	s.TrimmedBases += other.TrimmedBases
	for fate, count := range other.ByFate {
		s.ByFate[fate] += count
	}
	s.Duplicates += other.Duplicates
	s.OpticalDuplicates += other.OpticalDuplicates
	s.Marking.Add(other.Marking)
}

// maxInsertSize is the longest fragment in the histogram, in bases. It covers mate-pair
// libraries and bounds the histogram's memory.
const maxInsertSize = 100_000

// overall holds what the report says of the whole reference.
type overall struct {
	// alignedBases and edits cover every part of a split read.
	alignedBases, edits int64
	mapQ, insertSize    histogram
}

// coverage counts the primary records on a contig, and the bases that any part aligns to its own.
type coverage struct{ reads, bases int64 }

type contigCoverage struct {
	contig int
	coverage
}

// Details holds what only the report needs of one batch. Its zero value is empty.
type Details struct {
	overall
	// A list, since a reference may have far more contigs than a batch has reads.
	covered []contigCoverage

	library     Library
	methylation methylationDetails
	damage      damageDetails
}

// Count takes in one record. The TLEN of one whose pair lies around an origin is no insert size.
func (d *Details) Count(r *sam.Record, fate Fate, isAroundOrigin bool) {
	// These are what the tools that read the output see.
	isWanted := fate == Written && r.Flags&(hts.Unmapped|hts.QCFail) == 0
	if d.library == Bisulfite {
		d.methylation.count(r, isWanted)
	} else if d.library == Ancient && isWanted && r.Flags&(hts.Secondary|hts.Supplementary) == 0 {
		d.damage.count(r)
	}
	if r.Flags&hts.Unmapped != 0 || isRival(r) {
		return
	}
	edits, _ := r.Int(hts.Tag{'N', 'M'})
	d.edits += int64(edits)
	covered := contigCoverage{contig: r.Ref}
	for _, op := range r.Cigar {
		switch op.Type() {
		case hts.CigarMatch, hts.CigarEqual, hts.CigarMismatch:
			covered.bases += int64(op.Len())
		case hts.CigarInsertion:
			d.alignedBases += int64(op.Len())
		}
	}
	d.alignedBases += covered.bases
	isPrimary := r.Flags&(hts.Secondary|hts.Supplementary) == 0
	if isPrimary {
		covered.reads = 1
	}
	if fate == Written {
		d.covered = append(d.covered, covered)
	}
	if !isPrimary {
		return
	}
	d.mapQ.add(int(r.MapQ), 1)
	const firstOfProper = hts.Read1 | hts.ProperPair
	if size := max(r.TemplateLength, -r.TemplateLength); r.Flags&firstOfProper == firstOfProper && size <= maxInsertSize && !isAroundOrigin {
		d.insertSize.add(int(size), 1)
	}
}

// isRival reports whether a record is of another place for a read, and not of one of its parts. Those have an SA tag.
func isRival(r *sam.Record) bool {
	return r.Flags&hts.Secondary != 0 && (len(r.Seq) == 0 || r.Text(hts.Tag{'S', 'A'}) == nil)
}

// Reset empties d for a batch of the given library, and keeps its memory.
func (d *Details) Reset(library Library) {
	d.overall, d.covered = overall{mapQ: d.mapQ[:0], insertSize: d.insertSize[:0]}, d.covered[:0]
	d.library, d.damage.damage = library, damage{}
	d.methylation.reset()
}

// Totals holds the details of a whole run. Its zero value is empty.
type Totals struct {
	overall
	// byContig ends with the last contig that has a record.
	byContig    []coverage
	methylation methylation
	damage      damage
}

// Add takes in the details of a batch.
func (t *Totals) Add(batch *Details) {
	t.alignedBases += batch.alignedBases
	t.edits += batch.edits
	t.mapQ.merge(batch.mapQ)
	t.insertSize.merge(batch.insertSize)
	t.methylation.add(&batch.methylation)
	t.damage.add(&batch.damage.damage)
	for _, c := range batch.covered {
		lengthen(&t.byContig, c.contig+1)
		t.byContig[c.contig].reads += c.reads
		t.byContig[c.contig].bases += c.bases
	}
}

// lengthen adds zeros to a list until it has at least n elements.
func lengthen[List ~[]E, E any](list *List, n int) {
	if n > len(*list) {
		*list = append(*list, make(List, n-len(*list))...)
	}
}

// histogram holds the count of each value.
type histogram []int64

func (h *histogram) add(value int, count int64) {
	lengthen(h, value+1)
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
		seen += count
		if 2*seen >= total {
			return value
		}
	}
	return 0
}
