package sorter

import "golang.org/x/sys/unix"

// firstSize is what a buffer starts with, in bytes. Growing copies no items, so it can be small.
const firstSize = 2 << 20

func enlarge(memory []byte, size int) ([]byte, error) {
	return unix.Mremap(memory, size, unix.MREMAP_MAYMOVE)
}

// adviseHugePages saves page faults. Memory works the same if the kernel declines.
func adviseHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
