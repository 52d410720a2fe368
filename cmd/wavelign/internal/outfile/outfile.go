// Package outfile writes results so that a file appears under its name only once it is complete.
package outfile

import (
	"cmp"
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

	"golang.org/x/term"
)

// File is an output in the making. Its errors name it.
type File struct {
	name string
	file *os.File
	// target is the name that the file gets on Commit. It is empty for a stream.
	target string
	// temporary is its name until then. It is empty while the file has none.
	temporary string
	// forget withdraws the removal of temporary at a stop.
	forget      func()
	isCompanion bool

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

// CreateCompanion is Create for an output that goes beside the main one. A reader of the main output may
// leave once it has seen enough, but one that leaves a companion makes the run fail.
func CreateCompanion(path string, format Format) (*File, error) {
	f, err := Create(path, format)
	if err == nil {
		f.isCompanion = true
	}
	return f, err
}

var descriptorPath = regexp.MustCompile(`^/(?:dev|proc/self)/fd/(\d+)$`)

// descriptor returns the open descriptor that path stands for, if any. Writing to it, and not to
// the file behind it, keeps the shell's >> working.
func descriptor(path string) (int, bool) {
	path = filepath.Clean(path)
	switch path {
	case "/dev/stdout":
		return 1, true
	case "/dev/stderr", "/dev/fd/2", "/proc/self/fd/2":
		return int(os.Stderr.Fd()), true // descriptor 2 may have been left to Go's runtime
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
	f.file, err = createNameless(f.Folder())
	if err != nil {
		err = f.createTemporary(func(path string) (err error) {
			f.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
			return err
		})
	}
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

// Name returns what the user calls the output.
func (f *File) Name() string { return f.name }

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
		case syscall.EACCES, syscall.EROFS:
			advice = "; both the file and its folder must be writable"
		case syscall.EPIPE:
			if f.isCompanion {
				err = errors.New("the program that reads it has ended")
			}
		}
	}
	return fmt.Errorf("cannot write %s: %w%s", f.name, err, advice)
}
