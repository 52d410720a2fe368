// Package outfile writes results so that a file appears under its name only once it is complete.
package outfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
)

// File is an output in the making. Its errors name it.
type File struct {
	name string
	file *os.File
	// target is where a temporary file moves on Commit. It is empty for a stream.
	target string
	forget func()
	system func() fileSystem
	// direct is nil unless the page cache is bypassed.
	direct  *direct
	writing sync.Mutex
	written atomic.Int64
}

// flushBytes trades system calls for the wait at the end, when all must be on the disk.
const flushBytes = 16 << 20

// Create starts the output at path; "" and "-" are standard output. Devices and pipes are written
// directly, and a file must pass CheckReplace. Defer Discard, and call Commit on success.
func Create(path string, format Format) (*File, error) {
	f := &File{name: path}
	f.system = sync.OnceValue(func() fileSystem { return fileSystemOf(f.file) })
	if path == "" || path == "-" {
		f.name, f.file = "standard output", os.Stdout
		return f, nil
	}
	if _, isOpen := descriptor(path); !isOpen {
		if err := CheckReplace(path, format); err != nil {
			return nil, err
		}
	}
	if err := f.open(); err != nil {
		return nil, f.named(err)
	}
	return f, nil
}

var descriptorPath = regexp.MustCompile(`^/(?:dev|proc/self)/fd/(\d+)$`)

// descriptor returns the open descriptor that path stands for, if any. Writing to it, and not to
// the file behind it, keeps the shell's >> working.
func descriptor(path string) (int, bool) {
	switch path = filepath.Clean(path); path {
	case "/dev/stdout":
		return 1, true
	case "/dev/stderr":
		return 2, true
	}
	if match := descriptorPath.FindStringSubmatch(path); match != nil {
		fd, err := strconv.Atoi(match[1])
		return fd, err == nil
	}
	return 0, false
}

func (f *File) open() error {
	if fd, ok := descriptor(f.name); ok {
		copied, err := syscall.Dup(fd)
		f.file = os.NewFile(uintptr(copied), f.name)
		return err
	}
	old, err := os.Stat(f.name)
	switch {
	case err == nil && !old.Mode().IsRegular():
		f.file, err = os.OpenFile(f.name, os.O_WRONLY, 0)
		return err
	case err != nil && (!errors.Is(err, fs.ErrNotExist) || os.IsPathSeparator(f.name[len(f.name)-1])):
		return err
	case err == nil:
		// A rename would get round the old file's write protection.
		const writable = 2
		if err := syscall.Access(f.name, writable); err != nil {
			return err
		}
	}
	f.target = followLinks(f.name)
	folder, _ := filepath.Split(f.target)
	temporary := folder + ".wavelign-" + rand.Text()[:12] + ".tmp"
	f.forget, err = cleanup.Do(func() (func(), error) {
		f.file, err = os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		return func() { _ = os.Remove(temporary) }, err
	})
	if err == nil && old != nil {
		_ = f.file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return err
}

// followLinks returns the path that a write to path would reach, whether or not it exists yet.
func followLinks(path string) string {
	const maxLinks = 40
	for range maxLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			folder, _ := filepath.Split(path)
			next = folder + next
		}
		path = next
	}
	return path
}

// Named reports whether the output is a file with a name, beside which others can be put.
func (f *File) Named() bool { return f.target != "" }

// Folder returns where a named output is being written, and otherwise "".
func (f *File) Folder() string {
	if !f.Named() {
		return ""
	}
	folder, _ := filepath.Split(f.target)
	return cmp.Or(folder, ".")
}

// IsTerminal reports whether the output is a terminal.
func (f *File) IsTerminal() bool { return term.IsTerminal(int(f.file.Fd())) }

// Touch makes a named output as new as anything written so far.
func (f *File) Touch() {
	if f.Named() {
		_ = unix.Utimes(f.file.Name(), nil) // the file server's clock, where there is one
	}
}

func (f *File) Write(p []byte) (int, error) {
	if f.direct != nil {
		offset, err := f.Claim(len(p))
		if err != nil {
			return 0, err
		}
		return f.WriteAt(p, offset)
	}
	n, err := f.file.Write(p)
	f.flushSome(n)
	return n, f.named(err)
}

// flushSome counts written bytes, and starts each whole flushBytes of a named output on its way to the disk.
func (f *File) flushSome(written int) {
	total := f.written.Add(int64(written))
	// A page that is on its way to the disk may stall the next write to it, so none is sent in part.
	if from, to := (total-int64(written))/flushBytes, total/flushBytes; f.Named() && from < to {
		startFlush(f.file, from*flushBytes, to*flushBytes)
	}
}

// Commit closes outputs and names them in turn, once all would outlast a loss of power. No stop comes
// between two of them, as it could leave a new index beside an earlier BAM file.
func Commit(files ...*File) error {
	for _, f := range files {
		if err := f.close(); err != nil {
			return err
		}
	}
	return cleanup.Uninterrupted(func() error {
		for _, f := range files {
			if !f.Named() {
				continue
			}
			if err := os.Rename(f.file.Name(), f.target); err != nil {
				return f.named(err)
			}
		}
		return nil
	})
}

func (f *File) close() error {
	if err := f.Flush(); err != nil || f.file == os.Stdout {
		return err
	}
	return f.named(cmp.Or(f.sync(), f.file.Close()))
}

func (f *File) sync() error {
	if !f.Named() {
		return nil
	}
	err := syncFile(f.file)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil // some file systems cannot
	}
	return err
}

// syncFile is replaced by tests.
var syncFile = (*os.File).Sync

// Discard removes an output that was not committed.
func (f *File) Discard() {
	_ = f.Flush() // what has no name keeps the records that came before a fault
	if f.file != os.Stdout {
		_ = f.file.Close()
	}
	if f.Named() {
		_ = os.Remove(f.file.Name())
		f.forget()
	}
}

func (f *File) named(err error) error {
	if err == nil {
		return nil
	}
	advice := ""
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		err = errno
		switch errno {
		case syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG:
			advice = "; free some space or write elsewhere"
		case syscall.ENOENT:
			advice = "; create its folder first"
		}
	}
	return fmt.Errorf("cannot write %s: %w%s", f.name, err, advice)
}
