package mem

import (
	"fmt"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Arena owns arrays that lie outside the Go heap, so that they leave the process when they are
// freed and not when the collector gets round to them. The zero value is ready for use.
type Arena struct {
	regions [][]byte
	err     error
}

// Take is Make for memory that stays valid until the arena is freed. A page takes up room only
// once it is touched. If the system refuses, Take returns nil and the arena keeps the error.
func Take[T any](arena *Arena, n int64) []T {
	var element T
	size := n * int64(unsafe.Sizeof(element))
	if size < HugePageSize/8 {
		return Make[T](int(n))
	}
	mapped := size
	if size > HugePageSize {
		// Linux starts a mapping on a huge page only if it is a whole number of them.
		mapped += -size & (HugePageSize - 1)
	}
	region, err := unix.Mmap(-1, 0, int(mapped), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		arena.err = fmt.Errorf("the system refused %d MiB of memory: %w", size>>20+1, err)
		return nil
	}
	AdviseHugePages(region[:size])
	arena.regions = append(arena.regions, region)
	elements, _ := Cast[T](region[:size])
	return elements
}

// Share maps the first size bytes of an open file, read-only, until the arena is freed.
func (a *Arena) Share(descriptor uintptr, size int64) ([]byte, error) {
	region, err := unix.Mmap(int(descriptor), 0, int(size), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return nil, fmt.Errorf("cannot map the file: %w", err)
	}
	AdviseHugePages(region)
	a.regions = append(a.regions, region)
	return region, nil
}

// Err reports whether a Take has failed.
func (a *Arena) Err() error { return a.err }

// Free gives all the memory back. No array from the arena may be used afterwards.
func (a *Arena) Free() {
	for _, region := range a.regions {
		_ = unix.Munmap(region) // fails only for what was never mapped
	}
	a.regions = nil
}

// Discard gives back the whole pages of elements, whose content is then lost.
func Discard[T any](elements []T) {
	data, page := Bytes(elements), os.Getpagesize()
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(data))) % uintptr(page))
	if whole := (len(data) - skip) / page * page; whole > 0 {
		_ = unix.Madvise(data[skip:skip+whole], unix.MADV_DONTNEED) // a refusal only costs memory
	}
}
