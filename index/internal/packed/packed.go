// Package packed stores integers in a fixed number of bits each.
package packed

import (
	"encoding/binary"
	"math/bits"
	"sync/atomic"

	"github.com/wavelign/wavelign/index/internal/mem"
)

// MaxWidth is the widest element, in bits: one that any unaligned 8-byte load covers.
const MaxWidth = 57

// Array holds element i in bits [i*Width, (i+1)*Width) of little-endian Data.
type Array struct {
	Data  []byte
	Width uint
}

// WidthFor returns the bits needed to store values up to and including largest, at least one.
func WidthFor(largest uint64) uint { return uint(max(1, bits.Len64(largest))) }

// Size returns the bytes that n elements take, with the padding that lets Get load whole words.
func Size(n int64, width uint) int64 { return (n*int64(width)+63)/64*8 + 8 }

// New returns n zeros.
func New(n int64, width uint) Array {
	return Array{Data: mem.Make[byte](int(Size(n, width))), Width: width}
}

// Take is New from an arena. The result is of no use if the arena fails.
func Take(arena *mem.Arena, n int64, width uint) Array {
	return Array{Data: mem.Take[byte](arena, Size(n, width)), Width: width}
}

// View reads data as n elements. It reports false when data has another size.
func View(data []byte, n int64, width uint) (Array, bool) {
	if width == 0 || width > MaxWidth || n < 0 || n > int64(len(data))*8 || Size(n, width) != int64(len(data)) {
		return Array{}, false
	}
	return Array{Data: data, Width: width}, true
}

// Get returns element i.
func (a Array) Get(i int64) uint64 {
	bit := uint64(i) * uint64(a.Width)
	return binary.LittleEndian.Uint64(a.Data[bit>>3:]) >> (bit & 7) & (1<<(a.Width&63) - 1)
}

// Set stores element i. It rewrites the bytes around it, so neighbours must not be set concurrently.
func (a Array) Set(i int64, value uint64) {
	bit := uint64(i) * uint64(a.Width)
	word := a.Data[bit>>3:]
	mask := uint64(1<<(a.Width&63)-1) << (bit & 7)
	binary.LittleEndian.PutUint64(word, binary.LittleEndian.Uint64(word)&^mask|value<<(bit&7)&mask)
}

// SetShared stores element i, which must be zero, while other threads store its neighbours.
func (a Array) SetShared(i int64, value uint64) {
	words, _ := mem.Cast[uint64](a.Data)
	bit := uint64(i) * uint64(a.Width)
	atomic.OrUint64(&words[bit>>6], value<<(bit&63))
	atomic.OrUint64(&words[bit>>6+1], value>>(64-bit&63))
}

// Prefetch starts loading element i.
func (a Array) Prefetch(i int64) { mem.Prefetch(&a.Data[uint64(i)*uint64(a.Width)>>3]) }

// Address returns where element i starts.
func (a Array) Address(i int64) mem.Address {
	return mem.AddressOf(&a.Data[uint64(i)*uint64(a.Width)>>3])
}

// Want adds to a burst every cache line that Get reads for the elements [from, to), which are not none.
func (a Array) Want(burst *mem.Burst, from, to int64) {
	const loadBytes = 8
	burst.AddLines(a.Data[uint64(from)*uint64(a.Width)>>3 : uint64(to-1)*uint64(a.Width)>>3+loadBytes])
}
