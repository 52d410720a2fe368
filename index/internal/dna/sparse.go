package dna

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/mem"
)

// flagWord is 64 flags and the number of flags set before them.
type flagWord struct {
	Bits   uint64
	Before int64
}

// flagSet numbers the few blocks that have an entry in a side array.
type flagSet []flagWord

func flagWords(n int64) int64 { return n>>6 + 1 }

func (f flagSet) address(i int64) mem.Address { return mem.AddressOf(&f[i>>6]) }

func (f flagSet) has(i int64) bool { return f[i>>6].Bits>>(i&63)&1 != 0 }

// rank returns the number of flags set before i.
func (f flagSet) rank(i int64) int64 {
	word := &f[i>>6]
	return word.Before + int64(bits.OnesCount64(word.Bits&lowBits(i)))
}

func (f flagSet) set(i int64) { f[i>>6].Bits |= 1 << (i & 63) }

func (f flagSet) flip(i int64) { f[i>>6].Bits ^= 1 << (i & 63) }

// seal fills in the counts once all flags are set.
func (f flagSet) seal() {
	var total int64
	for i := range f {
		f[i].Before = total
		total += int64(bits.OnesCount64(f[i].Bits))
	}
}

// counts reports whether the stored counts are right and come to total.
func (f flagSet) counts(total int) bool {
	var sum int64
	for _, word := range f {
		if word.Before != sum {
			return false
		}
		sum += int64(bits.OnesCount64(word.Bits))
	}
	return sum == int64(total)
}

// lowBits returns a mask of the bits below bit i mod 64.
func lowBits[I ~int64 | ~int](i I) uint64 { return 1<<(uint(i)&63) - 1 }
