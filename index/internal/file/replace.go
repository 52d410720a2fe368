package file

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Guard calls create, which makes the temporary file at path.
type Guard func(path string, create func() error) error

// Replace gives path the content that write produces, in one step: a failure leaves an older file
// whole, and of two processes that do so at once the later wins. A device or a pipe is written
// directly, and a file that cannot be renamed over is written in place once the content is complete.
func Replace(path string, guard Guard, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		stream, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(write(stream), stream.Close())
	}
	path = throughLinks(path)
	temporary, err := createBeside(path, guard)
	if err != nil {
		return err
	}
	if old != nil {
		_ = temporary.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	err = cmp.Or(write(temporary), flush(temporary), temporary.Close())
	if err == nil && rename(temporary.Name(), path) != nil {
		err = copyOver(path, temporary.Name())
	}
	_ = os.Remove(temporary.Name())
	if err != nil {
		return err
	}
	return flushFolder(filepath.Dir(path))
}

// rename is replaced by tests.
var rename = os.Rename

// copyOver may leave a part of an index, which fails its checksums.
func copyOver(path, finished string) error {
	source, err := os.Open(finished)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	target, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return cmp.Or(err, flush(target), target.Close())
}

func flushFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return nil //nolint:nilerr // a folder may be open to writing alone
	}
	return cmp.Or(flush(folder), folder.Close())
}

// flush puts a file on its disk, where the file system can, so that a crash cannot leave its name without its content.
func flush(written *os.File) error {
	err := written.Sync()
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// CheckReplace finds out, before any long work, whether Replace can start.
func CheckReplace(path string, guard Guard) error {
	old, err := os.Stat(path)
	switch {
	case err == nil && old.IsDir():
		return errors.New("it is a directory")
	case err == nil && !old.Mode().IsRegular():
		return nil
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	}
	temporary, err := createBeside(throughLinks(path), guard)
	if err != nil {
		return err
	}
	return cmp.Or(temporary.Close(), os.Remove(temporary.Name()))
}

func createBeside(path string, guard Guard) (temporary *os.File, err error) {
	folder, _ := filepath.Split(path)
	name := folder + ".wavelign-" + rand.Text()[:12] + ".tmp"
	err = guard(name, func() (err error) {
		temporary, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		return err
	})
	return temporary, err
}

func throughLinks(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}
