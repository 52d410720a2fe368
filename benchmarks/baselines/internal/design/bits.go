package design

import "math/bits"

// Bits is a growing string of bits.
type Bits struct {
	Words []uint64
	Len   int
}

func (b *Bits) append(bit uint64) {
	if b.Len%64 == 0 {
		b.Words = append(b.Words, 0)
	}
	b.Words[b.Len/64] |= bit << (b.Len % 64)
	b.Len++
}

func (b *Bits) appendNumber(value uint64, width int) {
	for i := width - 1; i >= 0; i-- {
		b.append(value >> i & 1)
	}
}

func (b *Bits) get(i int) uint64 { return b.Words[i/64] >> (i % 64) & 1 }

func (b *Bits) size() int { return 8 * len(b.Words) }

// superblockWords trades the size of a rank directory against the words that a rank counts.
const superblockWords = 8

// RankBits is a string of bits that counts the ones in any prefix in constant time.
type RankBits struct {
	Bits
	Before []uint32 // ones before each superblock
}

func zeroBits(n int) Bits { return Bits{Words: make([]uint64, (n+63)/64), Len: n} }

func (b *Bits) set(i int) { b.Words[i/64] |= 1 << (i % 64) }

func newRankBits(b Bits) RankBits {
	r := RankBits{Bits: b, Before: make([]uint32, 1, len(b.Words)/superblockWords+1)}
	ones := 0
	for i, word := range b.Words {
		ones += bits.OnesCount64(word)
		if (i+1)%superblockWords == 0 {
			r.Before = append(r.Before, uint32(ones))
		}
	}
	return r
}

// rank returns the number of ones before bit i.
func (r *RankBits) rank(i int) int {
	superblock := i / 64 / superblockWords
	ones := int(r.Before[superblock])
	for _, word := range r.Words[superblock*superblockWords : i/64] {
		ones += bits.OnesCount64(word)
	}
	if i%64 != 0 {
		ones += bits.OnesCount64(r.Words[i/64] << (64 - i%64))
	}
	return ones
}

func (r *RankBits) size() int { return r.Bits.size() + 4*len(r.Before) }

func (r *RankBits) find(row int) (int, bool) {
	if r.get(row) == 0 {
		return 0, false
	}
	return r.rank(row), true
}
