package outfile

import (
	"io"

	"golang.org/x/sys/unix"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

// fileSystem says how writes at offsets fare.
type fileSystem uint8

const (
	// anyOrder takes them as they come.
	anyOrder fileSystem = iota
	// inOrder may refuse them, as mounts of object stores do.
	inOrder
	// oneAtATime locks a file for each write through the page cache, but not for direct ones.
	oneAtATime
)

// TakesOffsets reports whether Claim and WriteAt work: the output is a regular file, and not one
// that was opened for appending.
func (f *File) TakesOffsets() bool {
	info, err := f.file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	flags, err := unix.FcntlInt(f.file.Fd(), unix.F_GETFL, 0)
	return err == nil && flags&unix.O_APPEND == 0 && f.system() != inOrder
}

// BypassCache sends all but the start of a named output straight to the disk, where that lets threads
// write at once. It also spares the kernel a copy, and leaves the cache to the index. It must come before
// the first write, and returns how many goroutines will be waiting for the disk.
func (f *File) BypassCache(threads int) (waiting int) {
	if !f.Named() || f.system() != oneAtATime {
		return 0
	}
	file, err := openDirect(f.file)
	if err != nil {
		return 0
	}
	f.direct = newDirect(f, file, threads)
	return f.direct.writers
}

// Claim sets aside the output's next bytes for WriteAt. Calls must not overlap each other or Write.
func (f *File) Claim(size int) (offset int64, err error) {
	// Moving the descriptor's own offset keeps out whoever shares it, as the shell may.
	end, err := f.file.Seek(int64(size), io.SeekCurrent)
	if err == nil && f.direct != nil {
		f.direct.claim(end)
	}
	return end - int64(size), f.named(err)
}

// WriteAt fills what has been claimed. Goroutines may call it at once.
func (f *File) WriteAt(p []byte, offset int64) (n int, err error) {
	cached := len(p)
	if f.direct != nil {
		cached = int(min(max(cachedBytes-offset, 0), int64(len(p))))
	}
	if cached > 0 {
		err = f.writeCached(p[:cached], offset)
	}
	if err == nil && cached < len(p) {
		err = f.direct.writeAt(p[cached:], offset+int64(cached))
	}
	if err != nil {
		return 0, f.named(err)
	}
	return len(p), nil
}

func (f *File) writeCached(p []byte, offset int64) error {
	if f.system() == oneAtATime {
		// Threads that wait here sleep; in the kernel they would spin.
		f.writing.Lock()
		defer f.writing.Unlock()
	}
	stage := cores.Stage{Name: "writes that lock the output", Of: f.name, Overlaps: true}
	return stage.Do(func() error {
		_, err := f.file.WriteAt(p, offset)
		f.flushSome(len(p))
		return err
	})
}

// Flush waits until all that was written is in the file. Only Commit and Discard may follow it.
func (f *File) Flush() error {
	if f.direct == nil {
		return nil
	}
	return f.named(f.direct.finish())
}
