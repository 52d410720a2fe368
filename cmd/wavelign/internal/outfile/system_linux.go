package outfile

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// startFlush sends a range of the file on its way to the disk, and does not wait for it.
func startFlush(file *os.File, from, to int64) {
	_ = unix.SyncFileRange(int(file.Fd()), from, to-from, unix.SYNC_FILE_RANGE_WRITE) // Sync reports any fault
}

func fileSystemOf(file *os.File) fileSystem {
	var info unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &info) != nil {
		return inOrder
	}
	switch uint32(info.Type) {
	case unix.FUSE_SUPER_MAGIC:
		return inOrder
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC:
		return oneAtATime
	}
	return anyOrder
}

// openDirect opens the file anew, as a copy of its descriptor would share its flags.
func openDirect(file *os.File) (*os.File, error) {
	path := fmt.Sprint("/proc/self/fd/", file.Fd())

	return os.OpenFile(path, os.O_WRONLY|unix.O_DIRECT, 0)
}

// makeRoom lengthens a file. If the disk is too full for that, a write will say so when it is true.
func makeRoom(file *os.File, from, to int64) { _ = unix.Fallocate(int(file.Fd()), 0, from, to-from) }

func adviseHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
