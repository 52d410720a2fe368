package sorter

import (
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	entrySize   = int(unsafe.Sizeof(entry{}))
	locatorSize = int(unsafe.Sizeof(locator{}))
	// headroom is the address space, in bytes, that a growing buffer leaves to the rest of the
	// program. Sorting can do with less memory, but the Go heap cannot.
	headroom = 128 << 20
)

// reserve maps memory outside the Go heap. Pages then cost nothing until they are used, and the
// collector does not let garbage grow in proportion to them.
func reserve(size int) ([]byte, error) {
	return unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
}

// release fails only for memory that is not mapped.
func release(memory []byte) { _ = unix.Munmap(memory) }

// isAvailable reports whether a limit such as ulimit -v would grant size more bytes.
func isAvailable(size int) bool {
	probe, err := reserve(size)
	if err == nil {
		release(probe)
	}
	return err == nil
}

// take is reserve for memory that sorting cannot do without.
func take(size int) ([]byte, error) {
	memory, err := reserve(size)
	if err != nil {
		return nil, fmt.Errorf("taking %d MiB for sorting: %w; raise the limit on the process's memory", size>>20, err)
	}
	adviseHugePages(memory)
	return memory, nil
}

// view sees the start of memory, which is aligned to 8 bytes, as n values without pointers.
func view[T entry | locator](memory []byte, n int) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), n)
}
