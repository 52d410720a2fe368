package input

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

const content = "@a\nACGT\n+\nIIII\n"

// bzip2Content is what bzip2 makes of content; Go has no bzip2 writer.
const bzip2Content = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x64\x23\xfd\x0c\x00\x00\x03\x57\x00\x40\x10\x00\x08\x68\xa0\x04\x00\x20" +
	"\x00\x20\x00\x31\x00\x30\x20\x1a\x62\x15\x6c\x09\x28\xce\x37\xe2\xee\x48\xa7\x0a\x12\x0c\x84\x7f\xa1\x80"

func packed[W io.WriteCloser](t *testing.T, text string, open func(io.Writer) (W, error)) string {
	t.Helper()
	var out bytes.Buffer
	w, err := open(&out)
	if err == nil {
		_, err = io.WriteString(w, text)
		err = errors.Join(err, w.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func compressedForms(t *testing.T) map[string]string {
	newGzip := func(w io.Writer) (*gzip.Writer, error) { return gzip.NewWriter(w), nil }
	return map[string]string{
		"gzip":       packed(t, content, newGzip),
		"gzip twice": packed(t, packed(t, content, newGzip), newGzip),
		"zstd":       packed(t, content, func(w io.Writer) (*zstd.Encoder, error) { return zstd.NewWriter(w) }),
		"xz":         packed(t, content, xz.NewWriter),
		"bzip2":      bzip2Content,
	}
}

func read(t *testing.T, stored string) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "my réads")
	if err := os.WriteFile(path, []byte(stored), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	f.Peek(4)
	data, err := io.ReadAll(f)
	if size := int64(len(stored)); f.Size() != size || err == nil && f.Consumed() != size {
		t.Errorf("consumed %d of %d bytes, want %d", f.Consumed(), f.Size(), size)
	}
	return string(data), err
}

func TestCompressionIsToldByContent(t *testing.T) {
	forms := compressedForms(t)
	forms["plain"] = content
	for form, stored := range forms {
		if got, err := read(t, stored+stored); err != nil || got != content+content {
			t.Errorf("%s, two members: got %q, %v", form, got, err)
		}
	}
}

func TestEveryCutIsAnErrorThatNamesTheFile(t *testing.T) {
	const longestMagic = 8
	for form, stored := range compressedForms(t) {
		for cut := longestMagic; cut < 2*len(stored); cut++ {
			if cut == len(stored) {
				continue
			}
			_, err := read(t, (stored + stored)[:cut])
			if err == nil || errors.Is(err, io.EOF) || !strings.Contains(err.Error(), "my réads: the ") {
				t.Errorf("%s cut at %d of twice %d: got %v", form, cut, len(stored), err)
			}
		}
	}
}

func TestDamageNeverChangesTheContentUnseen(t *testing.T) {
	for form, stored := range compressedForms(t) {
		for at := 8; at < len(stored); at++ {
			damaged := []byte(stored)
			damaged[at] ^= 4
			if got, err := read(t, string(damaged)); err == nil && got != content {
				t.Errorf("%s damaged at %d: got %q", form, at, got)
			}
		}
	}
}

func TestOpenSaysWhatIsWrong(t *testing.T) {
	folder := t.TempDir()
	for path, want := range map[string]string{folder: ": is a directory", folder + "/x": ": no such file"} {
		if _, err := Open(path); err == nil || !strings.HasPrefix(err.Error(), path+want) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestAWideZstdWindowIsNoDamage(t *testing.T) {
	const windowOf2GiB, lastRawBlockOfOneByte = "\x28\xb5\x2f\xfd\x00\xa8", "\x09\x00\x00A"
	if _, err := read(t, windowOf2GiB+lastRawBlockOfOneByte); err == nil || !strings.Contains(err.Error(), "needs a window over the limit") {
		t.Errorf("got %v", err)
	}
}
