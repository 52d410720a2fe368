// Package eliasfano is a compressed bit vector for few ones, in the code of Elias and Fano.
//
// The position of each one is split in two. Its low bits are stored as they are. Its high bits name
// a bucket, and the buckets are written in unary: a one for each member, then a zero.
// A directory gives the members before every 64th bucket.
package eliasfano

import (
	"errors"
	"math/bits"
	"sort"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/section"
)

// groupBuckets trades the size of the directory against the words that a query scans.
const groupBuckets = 64

// Shape fixes the size of a set.
type Shape struct {
	// Count members lie in [0, Universe).
	Count, Universe int64
	// LowBits is at least 1. A member takes one bit more, and every 2^LowBits positions take one too.
	LowBits uint
}

// Tight returns the shape that takes the least room.
func Tight(count, universe int64) Shape {
	// The best width leaves about one member to a bucket. The eighth rounds a near miss up,
	// which costs next to nothing and halves the directory.
	width := bits.Len64(uint64((universe + universe/8) / max(1, count)))
	return Shape{Count: count, Universe: universe, LowBits: uint(max(2, width) - 1)}
}

func (s Shape) buckets() int64    { return s.Universe>>s.LowBits + 1 }
func (s Shape) groups() int64     { return (s.buckets() + groupBuckets - 1) / groupBuckets }
func (s Shape) unaryWords() int64 { return (s.Count+s.buckets())/64 + 1 }
func (s Shape) countBits() uint   { return packed.WidthFor(uint64(s.Count)) }

// Size returns the bytes that a set of this shape takes.
func (s Shape) Size() int64 {
	return packed.Size(s.Count, s.LowBits) + 8*s.unaryWords() + packed.Size(s.groups(), s.countBits())
}

// Set is the positions of the ones. Once built it is safe for concurrent use.
type Set struct {
	shape     Shape
	low       packed.Array
	unary     []uint64
	directory packed.Array
}

// Builder takes the members of a set in ascending order.
type Builder struct {
	set           Set
	added, groups int64
}

// NewBuilder prepares for exactly shape.Count members.
func NewBuilder(shape Shape) *Builder {
	return &Builder{set: Set{
		shape:     shape,
		low:       packed.New(shape.Count, shape.LowBits),
		unary:     mem.Make[uint64](int(shape.unaryWords())),
		directory: packed.New(shape.groups(), shape.countBits()),
	}}
}

// Add appends a member.
func (b *Builder) Add(member int64) {
	bucket := member >> b.set.shape.LowBits
	b.openGroups(bucket/groupBuckets + 1)
	b.set.low.Set(b.added, uint64(member))
	b.set.unary[(bucket+b.added)/64] |= 1 << ((bucket + b.added) % 64)
	b.added++
}

func (b *Builder) openGroups(groups int64) {
	for ; b.groups < groups; b.groups++ {
		b.set.directory.Set(b.groups, uint64(b.added))
	}
}

// Finish returns the set.
func (b *Builder) Finish() *Set {
	b.openGroups(b.set.shape.groups())
	return &b.set
}

// Prefetch starts loading what Rank(i) is likely to read.
func (s *Set) Prefetch(i int64) {
	bucket := uint64(i) >> (s.shape.LowBits & 63)
	before := s.directory.Get(int64(bucket / groupBuckets))
	mem.Prefetch(&s.unary[(before+bucket)/64])
	s.low.Prefetch(int64(before))
}

// Rank returns the number of members below i, and whether i is one. i may be the universe.
func (s *Set) Rank(i int64) (rank int64, member bool) {
	bucket := uint64(i) >> (s.shape.LowBits & 63)
	skipped := bucket % groupBuckets
	at := s.directory.Get(int64(bucket/groupBuckets)) + bucket - skipped
	if skipped > 0 {
		at = s.find(at, skipped-1, ^uint64(0)) + 1
	}
	rank = int64(at - bucket)
	wanted := uint64(i) - bucket<<(s.shape.LowBits&63)
	for ; s.unary[at/64]>>(at%64)&1 != 0; at++ {
		if low := s.low.Get(rank); low >= wanted {
			return rank, low == wanted
		}
		rank++
	}
	return rank, false
}

// Select returns the member that has k members below it.
func (s *Set) Select(k int64) int64 {
	group := int64(sort.Search(int(s.shape.groups()), func(g int) bool { return int64(s.directory.Get(int64(g))) > k })) - 1
	before := s.directory.Get(group)
	at := s.find(before+uint64(group)*groupBuckets, uint64(k)-before, 0)
	return (int64(at)-k)<<s.shape.LowBits | int64(s.low.Get(k))
}

// Members yields the members in order.
func (s *Set) Members(yield func(int64) bool) {
	var seen int64
	for index, word := range s.unary {
		for ; word != 0; word &= word - 1 {
			bucket := int64(index*64+bits.TrailingZeros64(word)) - seen
			if !yield(bucket<<s.shape.LowBits | int64(s.low.Get(seen))) {
				return
			}
			seen++
		}
	}
}

// find returns where the unary code, flipped by the mask, has a one with k ones between bit from and it.
func (s *Set) find(from, k, flip uint64) uint64 {
	index := from / 64
	word := (s.unary[index] ^ flip) >> (from % 64) << (from % 64)
	for ones := uint64(bits.OnesCount64(word)); ones <= k; ones = uint64(bits.OnesCount64(word)) {
		k -= ones
		index++
		word = s.unary[index] ^ flip
	}
	return index*64 + selectInWord(word, k)
}

// selectInWord returns the position of the one that has k ones below it.
func selectInWord(word, k uint64) uint64 {
	const lowBits, highBits = 0x0101010101010101, 0x8080808080808080
	sums := word - word>>1&0x5555555555555555
	sums = sums&0x3333333333333333 + sums>>2&0x3333333333333333
	sums = (sums + sums>>4) & 0x0f0f0f0f0f0f0f0f * lowBits
	// Each byte of sums counts the ones up to its end; those that are at most k lie before the answer.
	shift := uint64(bits.TrailingZeros64(^(k*lowBits|highBits-sums)&highBits)) & 56
	return shift + uint64(selectInByte[byte(word>>shift)][(k-sums<<8>>shift)&7])
}

var selectInByte = func() (table [256][8]uint8) {
	for value := range table {
		for k, rest := 0, uint8(value); rest != 0; k, rest = k+1, rest&(rest-1) {
			table[value][k] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return table
}()

// Sections returns the set's arrays under names that start with prefix.
func (s *Set) Sections(prefix string) []fm.Section {
	return []fm.Section{
		section.Of(prefix+"low", s.low.Data),
		section.Of(prefix+"high", s.unary),
		section.Of(prefix+"groups", s.directory.Data),
	}
}

// Open views the sections of a set. The result is of no use if r fails.
func Open(r *section.Reader, prefix string, shape Shape) *Set {
	return &Set{
		shape:     shape,
		low:       r.Packed(prefix+"low", shape.Count, shape.LowBits),
		unary:     section.Slice[uint64](r, prefix+"high", shape.unaryWords()),
		directory: r.Packed(prefix+"groups", shape.groups(), shape.countBits()),
	}
}

// Verify checks that the members ascend within the universe and that the directory counts them.
func (s *Set) Verify() error {
	damaged := errors.New("a sparse bit vector is damaged")
	var seen, group int64
	counted := func(groups int64) bool {
		for group < groups && int64(s.directory.Get(group)) == seen {
			group++
		}
		return group >= groups
	}
	ones := 0
	for _, word := range s.unary {
		ones += bits.OnesCount64(word)
	}
	if int64(ones) != s.shape.Count {
		return damaged
	}
	previous := int64(-1)
	for member := range s.Members {
		if member <= previous || member >= s.shape.Universe || !counted(member>>s.shape.LowBits/groupBuckets+1) {
			return damaged
		}
		previous, seen = member, seen+1
	}
	if !counted(s.shape.groups()) {
		return damaged
	}
	return nil
}
