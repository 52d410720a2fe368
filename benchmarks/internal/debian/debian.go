// Package debian takes benchmark inputs out of Debian packages without installing them.
package debian

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"

	"github.com/ulikunitz/xz"
)

// Extract copies the file that pkg would install at the absolute path member to w, undoing gzip
// and xz compression. The package is downloaded into dir unless it is there already.
func Extract(dir, pkg, member string, w io.Writer) error {
	archive, err := download(dir, pkg)
	if err != nil {
		return err
	}
	unpack := exec.Command("dpkg-deb", "--fsys-tarfile", archive)
	unpack.Stderr = os.Stderr
	files, err := unpack.StdoutPipe()
	if err != nil {
		return err
	}
	if err := unpack.Start(); err != nil {
		return err
	}
	err = copyMember(tar.NewReader(files), member, w)
	_, drainErr := io.Copy(io.Discard, files)
	if err := errors.Join(err, drainErr, unpack.Wait()); err != nil {
		return fmt.Errorf("%s of %s: %w", member, archive, err)
	}
	return nil
}

func download(dir, pkg string) (string, error) {
	if archive := find(dir, pkg); archive != "" {
		return archive, nil
	}
	get := exec.Command("apt-get", "-qq", "download", pkg)
	get.Dir, get.Stdout, get.Stderr = dir, os.Stderr, os.Stderr
	if err := get.Run(); err != nil {
		return "", fmt.Errorf("apt-get download %s: %w; run apt-get update, or put the .deb file in %s", pkg, err, dir)
	}
	if archive := find(dir, pkg); archive != "" {
		return archive, nil
	}
	return "", fmt.Errorf("apt-get download left no %s package in %s", pkg, dir)
}

func find(dir, pkg string) string {
	entries, _ := os.ReadDir(dir) // an unreadable directory fails the download that follows
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), pkg+"_") && strings.HasSuffix(entry.Name(), ".deb") {
			return filepath.Join(dir, entry.Name())
		}
	}
	return ""
}

func copyMember(files *tar.Reader, member string, w io.Writer) error {
	for {
		header, err := files.Next()
		if errors.Is(err, io.EOF) {
			return os.ErrNotExist
		} else if err != nil {
			return err
		}
		if path.Join("/", header.Name) != member {
			continue
		}
		var content io.Reader = files
		switch path.Ext(member) {
		case ".gz", ".dz":
			content, err = gzip.NewReader(files)
		case ".xz":
			content, err = xz.NewReader(files)
		}
		if err == nil {
			_, err = io.Copy(w, content)
		}
		return err
	}
}
