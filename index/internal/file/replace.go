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
// directly.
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
	if err = cmp.Or(write(temporary), flush(temporary), temporary.Close()); err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		_ = os.Remove(temporary.Name())
	}
	return err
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
