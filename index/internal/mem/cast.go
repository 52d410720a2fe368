// Package mem holds the index's unsafe memory operations behind safe functions.
package mem

import "unsafe"

// LineSize is the size of a cache line in bytes.
const LineSize = 64

// HugePageSize is the smallest allocation, in bytes, worth advising as huge pages.
const HugePageSize = 2 << 20

// Bytes returns the memory of s. T must hold no pointers.
func Bytes[T any](s []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(element)))
}

// Cast views data as elements of T, which must hold no pointers. It reports false when data is
// not a whole number of elements or is not aligned for them.
func Cast[T any](data []byte) ([]T, bool) {
	var element T
	if len(data) == 0 {
		return nil, true
	}
	start := unsafe.Pointer(unsafe.SliceData(data))
	size := int(unsafe.Sizeof(element))
	if len(data)%size != 0 || uintptr(start)%unsafe.Alignof(element) != 0 {
		return nil, false
	}
	return unsafe.Slice((*T)(start), len(data)/size), true
}

// Make returns n zeroed elements that start on a cache line and, if they are many, lie in huge
// pages where the system offers them. T must hold no pointers.
func Make[T any](n int) []T {
	var element T
	size := n * int(unsafe.Sizeof(element))
	raw := make([]byte, size+LineSize)
	skip := int(-uintptr(unsafe.Pointer(&raw[0])) % LineSize)
	if size >= HugePageSize {
		AdviseHugePages(raw)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&raw[skip])), n)
}

// Prefetch starts loading the cache line that holds *p.
func Prefetch[T any](p *T) { prefetch(unsafe.Pointer(p)) }
