package sorter

import "golang.org/x/sys/unix"

// adviseHugePages saves page faults. Memory works the same if the kernel declines.
func adviseHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
