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

// BypassCache makes a named output that is still empty go straight to the disk, where that lets
// threads write at once. It has to reach the disk before it gets its name anyway. BypassCache returns
// how many goroutines will be waiting for the disk.
func (f *File) BypassCache(threads int) (waiting int) {
	if !f.Named() || f.system() != oneAtATime {
		return 0
	}
	file, err := openDirect(f.file.Name())
	if err != nil {
		return 0
	}
	f.direct = newDirect(file, f.file, threads)
	return f.direct.writers
}

// Claim sets aside the output's next bytes for WriteAt. Calls must not overlap each other or Write.
func (f *File) Claim(size int) (offset int64, err error) {
	if f.direct != nil {
		return f.direct.claim(size), nil
	}
	// Moving the descriptor's own offset keeps out whoever shares it, as the shell may.
	end, err := f.file.Seek(int64(size), io.SeekCurrent)
	return end - int64(size), f.named(err)
}

// WriteAt fills what has been claimed. Goroutines may call it at once.
func (f *File) WriteAt(p []byte, offset int64) (int, error) {
	var err error
	if f.direct != nil {
		err = f.direct.writeAt(p, offset)
	} else {
		err = cores.Stage{Name: "writing through the page cache", Of: f.name}.Do(func() error { return f.writeCached(p, offset) })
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
	_, err := f.file.WriteAt(p, offset)
	f.flushSome(len(p))
	return err
}

// Flush waits until all that was written is in the file. Only Commit and Discard may follow it.
func (f *File) Flush() error {
	if f.direct == nil {
		return nil
	}
	return f.named(f.direct.finish())
}
