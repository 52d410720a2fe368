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

// pathOf reaches an open file even if it has no name.
func pathOf(file *os.File) string { return fmt.Sprint("/proc/self/fd/", file.Fd()) }

// createNameless makes a file in folder that the system frees however the process ends, unless it is linked.
func createNameless(folder string) (*os.File, error) {
	return os.OpenFile(folder, os.O_RDWR|unix.O_TMPFILE, 0o666)
}

func link(nameless *os.File, path string) error {
	return unix.Linkat(unix.AT_FDCWD, pathOf(nameless), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}

// openDirect opens the file anew, as a copy of its descriptor would share its flags.
func openDirect(file *os.File) (*os.File, error) {
	return os.OpenFile(pathOf(file), os.O_WRONLY|unix.O_DIRECT, 0)
}

// freeBytes returns the space left on a file's disk, or 0 if that is not known. Tests replace it.
var freeBytes = func(file *os.File) int64 {
	var info unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &info) != nil {
		return 0
	}
	return int64(info.Bavail) * int64(info.Bsize)
}

// makeRoom lengthens a file. Tests replace it.
var makeRoom = func(file *os.File, from, to int64) error { return unix.Fallocate(int(file.Fd()), 0, from, to-from) }

func adviseHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
