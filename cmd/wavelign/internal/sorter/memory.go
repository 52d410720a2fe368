package sorter

import (
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	entrySize = int(unsafe.Sizeof(entry{}))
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

// grow gives the buffer more memory, and keeps its items.
func (b *buffer) grow(size int) error {
	slots := (size + entrySize - 1) / entrySize
	var memory []byte
	var err error
	if b.memory == nil {
		memory, err = reserve(slots * entrySize)
	} else {
		memory, err = enlarge(b.memory, slots*entrySize)
	}
	if err != nil {
		return fmt.Errorf("taking %d MiB for sorting: %w; raise the limit on the process's memory", size>>20, err)
	}
	adviseHugePages(memory)
	end := len(b.slots)
	b.memory, b.slots = memory, unsafe.Slice((*entry)(unsafe.Pointer(&memory[0])), slots)
	copy(b.slots[slots-b.count:], b.slots[end-b.count:end])
	return nil
}

func (b *buffer) free() {
	if b.memory != nil {
		release(b.memory)
	}
	*b = buffer{}
}
