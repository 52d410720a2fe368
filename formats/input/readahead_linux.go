package input

import (
	"os"

	"golang.org/x/sys/unix"
)

// readAhead starts to bring a stretch of a file into the cache. Reading works the same if it fails.
func readAhead(file *os.File, offset int64, size int) {
	if raw, err := file.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { _ = unix.Fadvise(int(fd), offset, int64(size), unix.FADV_WILLNEED) })
	}
}
