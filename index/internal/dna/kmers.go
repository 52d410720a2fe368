package dna

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// maxK bounds the k-mer table at 4 GiB.
const maxK = 15

// KmerLength returns k for a text's length: the largest that leaves four rows to a k-mer, so
// that the table takes at most a byte a base.
func KmerLength(length int64) int { return min(max((bits.Len64(uint64(length))-3)/2, 1), maxK) }

// A Key is a k-mer with two bits a base, the first base lowest.
type Key uint32

// kmerGroup holds the four k-mers that differ in their last base; their rows are adjacent.
type kmerGroup struct {
	// Start is the first row. If negative, its complement is an index into Kmers.wide.
	Start fm.Row
	// Ends holds in 16 bits each where the k-mers' rows end, counted from Start.
	Ends uint64
}

// groupBounds holds the first row of each k-mer of a group, then the end of the last.
type groupBounds [5]fm.Row

// Kmers gives the rows of every k-mer of plain bases, saving a search its first k steps.
type Kmers struct {
	K      int
	groups []kmerGroup
	// wide holds the groups with too many rows for 16 bits.
	wide []groupBounds
}

func groupCount(k int) int64 { return 1 << (2 * (k - 1)) }

// Address returns where a k-mer's entry lies.
func (t *Kmers) Address(key Key) mem.Address {
	return mem.AddressOf(&t.groups[int(key)&(len(t.groups)-1)])
}

// Rows returns the rows that start with a k-mer.
func (t *Kmers) Rows(key Key) fm.Interval {
	group := &t.groups[int(key)&(len(t.groups)-1)]
	last := uint(key>>(uint(2*t.K-2)&31)) & 3
	if group.Start < 0 {
		bounds := &t.wide[^group.Start]
		return fm.Interval{Lo: bounds[last], Hi: bounds[last+1]}
	}
	return fm.Interval{
		Lo: group.Start + fm.Row(uint16(group.Ends<<16>>(16*last))),
		Hi: group.Start + fm.Row(uint16(group.Ends>>(16*last))),
	}
}

// Tables is what a mapper reads beside the BWT. A layout may lack any of them.
type Tables struct {
	Text *Text
	// Kmers may be of fewer bases than KmerLength, and Coded is of exactly so many.
	Kmers *Kmers
	Coded *CodedKmers
}

// TablesOf returns the tables that a layout has.
func TablesOf(layout fm.Layout) Tables {
	if holder, ok := layout.(interface{ MappingTables() Tables }); ok {
		return holder.MappingTables()
	}
	return Tables{}
}

// MappingTables returns all three tables.
func (ix *Index) MappingTables() Tables { return Tables{ix.Text, ix.Kmers, ix.Coded} }
