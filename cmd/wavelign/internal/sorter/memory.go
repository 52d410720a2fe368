package sorter

import (
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"
)

const entrySize = int(unsafe.Sizeof(entry{}))

// newBuffer maps its memory outside the Go heap. Pages then cost nothing until they are used, and
// the collector does not let garbage grow in proportion to them.
func newBuffer(size int) (*buffer, error) {
	slots := max(size/entrySize, 1)
	memory, err := unix.Mmap(-1, 0, slots*entrySize, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
	if err != nil {
		return nil, fmt.Errorf("reserving %d MiB for sorting: %w; lower --memory", size>>20, err)
	}
	adviseHugePages(memory)
	return &buffer{memory: memory, slots: unsafe.Slice((*entry)(unsafe.Pointer(&memory[0])), slots)}, nil
}

func (b *buffer) free() {
	if b.memory != nil {
		_ = unix.Munmap(b.memory) // fails only for memory that is not mapped
	}
	*b = buffer{}
}
