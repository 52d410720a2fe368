package outfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
)

// Tests replace these.
var (
	syncFile = (*os.File).Sync
	rename   = os.Rename
	linkFile = link
)

// Commit closes outputs and names them in turn, once all would outlast a loss of power. The first is
// the main one: unless it gets its name, no other does, so an earlier BAM file never gets a new index.
// No stop comes between two of them.
func Commit(files ...*File) error {
	var named []*File
	for _, f := range files {
		if err := f.close(); err != nil {
			return err
		}
		if f.Named() {
			named = append(named, f)
		}
	}
	if err := cleanup.Uninterrupted(func() error { return nameAll(named) }); err != nil {
		return keepUnnamed(named, err)
	}
	for _, f := range named {
		if err := syncFolder(f.Folder()); err != nil {
			return f.named(err)
		}
	}
	return nil
}

func (f *File) close() error {
	if err := f.Flush(); err != nil || f.file == os.Stdout {
		return err
	}
	if !f.Named() {
		return f.named(f.file.Close())
	}
	err := syncIfPossible(f.file)
	if err == nil && f.temporary == "" {
		err = f.createTemporary(f.linkOrCopy)
	}
	return f.named(cmp.Or(err, f.file.Close()))
}

// createTemporary has create make a file under a new name in the target's folder.
func (f *File) createTemporary(create func(path string) error) (err error) {
	folder, _ := filepath.Split(f.target)
	path := folder + ".wavelign-" + rand.Text()[:12] + ".tmp"
	f.forget, err = cleanup.Do(func() (func(), error) { return func() { _ = os.Remove(path) }, create(path) })
	if err == nil {
		f.temporary = path
	}
	return err
}

// linkOrCopy gives a nameless file a name. Linking needs /proc, which a container may lack.
func (f *File) linkOrCopy(path string) error {
	err := linkFile(f.file, path)
	if err == nil {
		err = syncIfPossible(f.file) // for its count of links
	} else {
		err = copyTo(path, f.file)
	}
	if err != nil {
		_ = os.Remove(path)
	}
	return err
}

func nameAll(files []*File) error {
	for i, f := range files {
		err := f.takeName()
		if err != nil && i > 0 {
			// What an earlier run left must not pass for a part of this one.
			for _, rest := range files[i:] {
				_ = os.Remove(rest.target)
			}
		}
		if err != nil {
			return f.named(err)
		}
	}
	return nil
}

// takeName writes in place if the rename is refused, as it is for a file that is a mount of its own,
// for another user's file in a sticky folder, and on some mounts of object stores.
func (f *File) takeName() error {
	if f.isCompanion {
		// samtools distrusts an index that is older than its BAM file. With nil, the file server's clock counts.
		_ = unix.Utimes(f.temporary, nil)
	}
	if rename(f.temporary, f.target) != nil {
		finished, err := os.Open(f.temporary)
		if err != nil {
			return err
		}
		if err := cmp.Or(copyTo(f.target, finished), finished.Close()); err != nil {
			return err
		}
		_ = os.Remove(f.temporary)
	}
	f.temporary = ""
	return nil
}

// copyTo replaces the content at path by all of source. A copy that fails is emptied.
func copyTo(path string, source *os.File) error {
	info, err := source.Stat()
	if err != nil {
		return err
	}
	// Linux may refuse O_CREATE on another user's file in a sticky folder.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	if errors.Is(err, fs.ErrNotExist) {
		file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE, info.Mode().Perm())
	}
	if err != nil {
		return err
	}
	_, err = io.Copy(file, io.NewSectionReader(source, 0, info.Size()))
	err = cmp.Or(err, syncIfPossible(file))
	if err != nil {
		_ = file.Truncate(0)
	}
	return cmp.Or(err, file.Close())
}

// keepUnnamed leaves the finished files that got no name where they are, and adds to err where that is.
func keepUnnamed(files []*File, err error) error {
	for _, f := range files {
		if _, missing := os.Stat(f.temporary); missing == nil {
			err = fmt.Errorf("%w; the finished %s is kept as %s", err, f.name, f.temporary)
			f.forget()
			f.temporary = ""
		}
	}
	return err
}

func syncIfPossible(file *os.File) error {
	err := syncFile(file)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}

// syncFolder makes the names in a folder outlast a loss of power.
func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return nil //nolint:nilerr // a folder may be open to writing alone
	}
	return cmp.Or(syncIfPossible(folder), folder.Close())
}

// Discard removes an output that was not committed.
func (f *File) Discard() {
	if f.direct != nil {
		_ = f.direct.finish()
	}
	if f.file != os.Stdout {
		_ = f.file.Close()
	}
	if f.temporary != "" {
		_ = os.Remove(f.temporary)
	}
	if f.forget != nil {
		f.forget()
	}
}

// RemoveEarlier removes the file that the output would have replaced, and reports whether there was one.
func (f *File) RemoveEarlier() (bool, error) {
	if _, missing := os.Stat(f.name); missing != nil || !f.Named() {
		return false, nil //nolint:nilerr // there is none
	}
	if err := os.Remove(f.name); err != nil {
		return false, fmt.Errorf("cannot remove the earlier %s, which is no part of this run: %w", f.name, errors.Unwrap(err))
	}
	return true, nil
}
