package dna

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

const (
	// maxPlainK bounds the k-mer table at 4 GiB, and maxK that of a converted text at 1 GiB.
	maxPlainK = 15
	maxK      = 18
)

// KmerLength returns k for a text's length: the largest that leaves four rows to a k-mer, so
// that the table takes at most a byte a base.
func KmerLength(length int64) int { return min(max((bits.Len64(uint64(length))-3)/2, 1), maxPlainK) }

// A Key is a k-mer with a digit for each base, the first base lowest. The digits are of base 4, or in
// a converted text of base 3, for A, G and T.
type Key uint32

// KmerShape says which k-mers a table lists.
type KmerShape struct {
	K int
	// Converted leaves out those with a C.
	Converted bool
}

// SeedShape returns the k-mers that seeds start from in a text of the given length.
func SeedShape(length int64, converted bool) KmerShape {
	if !converted {
		return KmerShape{K: KmerLength(length)}
	}
	shape := KmerShape{K: 1, Converted: true}
	for shape.K < maxK && 4*3*shape.Count() <= length {
		shape.K++
	}
	return shape
}

// bases returns the base (0 to 3) of each digit.
func (s KmerShape) bases() []uint8 {
	if s.Converted {
		return []uint8{0, G - A, T - A}
	}
	return []uint8{0, C - A, G - A, T - A}
}

// Shorter returns the shape with up to n bases fewer.
func (s KmerShape) Shorter(n int) KmerShape { return KmerShape{max(1, s.K-n), s.Converted} }

// Count returns the number of k-mers.
func (s KmerShape) Count() int64 {
	count := int64(1)
	for range s.K {
		count *= int64(len(s.bases()))
	}
	return count
}

func (s KmerShape) groups() int64 { return s.Count() / int64(len(s.bases())) }

// kmerGroup holds the four k-mers that differ in their last base; their rows are adjacent.
type kmerGroup struct {
	// Start is the first row. If negative, its complement is an index into Kmers.wide.
	Start fm.Row
	// Ends holds in 16 bits each where the k-mers' rows end, counted from Start.
	Ends uint64
}

// A tripleGroup is the kmerGroup of a converted text. From the lowest bit up it holds a flag, where
// the rows of its three k-mers end, counted from the first row, and that row. If the flag is set, the
// rest is an index into Kmers.wide.
type tripleGroup uint64

// tripleEndBits returns the width of each end in a tripleGroup: what the first row leaves.
func tripleEndBits(rows fm.Row) uint { return uint(63-bits.Len64(uint64(rows))) / 3 }

// groupBounds holds the first row of each k-mer of a group, then the end of the last.
type groupBounds [5]fm.Row

// Kmers gives the rows of every k-mer of plain bases, saving a search its first k steps.
type Kmers struct {
	KmerShape
	groups []kmerGroup
	// triples stands in for groups in a converted text, with ends of endBits.
	triples []tripleGroup
	endBits uint
	// wide holds the groups with too many rows for their ends.
	wide []groupBounds
}

func groupCount(k int) int64 { return 1 << (2 * (k - 1)) }

// splitTriple returns a converted k-mer's group and its last digit.
func (t *Kmers) splitTriple(key Key) (group int, last uint) {
	groups := len(t.triples)
	last = uint(groups-1-int(key))>>63 + uint(2*groups-1-int(key))>>63
	return int(key) - int(last)*groups, last
}

func (t *Kmers) tripleRows(key Key) fm.Interval {
	number, last := t.splitTriple(key)
	group := uint64(t.triples[number])
	if group&1 != 0 {
		bounds, base := &t.wide[group>>1], t.bases()[last]
		return fm.Interval{Lo: bounds[base], Hi: bounds[base+1]}
	}
	start, ends, mask := fm.Row(group>>((1+3*t.endBits)&63)), group>>1, lowBits(int(t.endBits))
	shift := last * t.endBits & 63
	return fm.Interval{Lo: start + fm.Row(ends<<(t.endBits&63)>>shift&mask), Hi: start + fm.Row(ends>>shift&mask)}
}

// Address returns where a k-mer's entry lies.
func (t *Kmers) Address(key Key) mem.Address {
	if t.Converted {
		group, _ := t.splitTriple(key)
		return mem.AddressOf(&t.triples[group])
	}
	return mem.AddressOf(&t.groups[int(key)&(len(t.groups)-1)])
}

// Rows returns the rows that start with a k-mer.
func (t *Kmers) Rows(key Key) fm.Interval {
	if t.Converted {
		return t.tripleRows(key)
	}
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
	// Text is the original one, even if the layout is of the converted text.
	Text *Text
	// Kmers may be of fewer bases than SeedShape gives, and Coded is of exactly so many.
	Kmers *Kmers
	Coded *CodedKmers
	// Listing is nil unless codes are dense. It says how seeds start, with or without Coded.
	Listing *Listing
}

// Converted reports whether the tables belong to an index of the converted text.
func (t Tables) Converted() bool { return t.Kmers != nil && t.Kmers.Converted }

// HasDenseForm reports whether the tables have a part that only known variants or dense codes call for.
func (t Tables) HasDenseForm() bool {
	return t.Listing != nil || t.Text != nil && t.Text.alleles != nil
}

// Extract fills dst with the indexed text from start on.
func (t Tables) Extract(dst []fm.Symbol, start fm.Pos) {
	if t.Converted() {
		t.Text.ExtractConverted(dst, start)
	} else {
		t.Text.Extract(dst, start)
	}
}

// TablesOf returns the tables that a layout has.
func TablesOf(layout fm.Layout) Tables {
	if holder, ok := layout.(interface{ MappingTables() Tables }); ok {
		return holder.MappingTables()
	}
	return Tables{}
}

// MappingTables returns all the tables.
func (ix *Index) MappingTables() Tables { return Tables{ix.Text, ix.Kmers, ix.Coded, ix.Listing} }
