package outfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// startFlush sends a range of the file on its way to the disk, and does not wait for it.
func startFlush(file *os.File, from, to int64) {
	_ = unix.SyncFileRange(int(file.Fd()), from, to-from, unix.SYNC_FILE_RANGE_WRITE) // Sync reports any fault
}
