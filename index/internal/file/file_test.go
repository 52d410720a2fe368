package file

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

func encode(t *testing.T, lengths ...int) ([]fm.Section, []byte) {
	t.Helper()
	random := rand.NewChaCha8([32]byte{})
	var sections []fm.Section
	for i, length := range lengths {
		sections = append(sections, fm.Section{Name: string(rune('a' + i)), Data: make([]byte, length)})
		_, _ = random.Read(sections[i].Data)
	}
	var image bytes.Buffer
	if _, err := Write(&image, sections, 3); err != nil {
		t.Fatal(err)
	}
	return sections, image.Bytes()
}

func decode(image []byte) error {
	var arena mem.Arena
	defer arena.Free()
	table, err := ReadTable(bytes.NewReader(image), int64(len(image)))
	if err == nil {
		_, err = table.Read(&arena, bytes.NewReader(image), 2)
	}
	return err
}

func TestSectionsComeBackReadOrMapped(t *testing.T) {
	want, image := encode(t, 0, 1, 64, chunkBytes, (chunksPerTask+1)*chunkBytes+5, 0)
	path := filepath.Join(t.TempDir(), "index")
	if err := os.WriteFile(path, image, 0o666); err != nil {
		t.Fatal(err)
	}
	source, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	var arena mem.Arena
	defer arena.Free()
	table, err := ReadTable(source, int64(len(image)))
	if err != nil {
		t.Fatal(err)
	}
	read, readErr := table.Read(&arena, source, 4)
	mapped, mapErr := table.Map(&arena, source, 1)
	same := func(a, b fm.Section) bool { return a.Name == b.Name && bytes.Equal(a.Data, b.Data) }
	if !slices.EqualFunc(read.Sections, want, same) || !slices.EqualFunc(mapped.Sections, want, same) {
		t.Fatalf("the sections differ; errors: %v, %v", readErr, mapErr)
	}
}

func TestEveryFlippedBitAndEveryCutIsRefused(t *testing.T) {
	_, image := encode(t, 70, 0, 129)
	for i := range 8 * len(image) {
		image[i/8] ^= 1 << (i % 8)
		want := ErrDamaged
		if i/8 < len(Magic) {
			want = ErrForeign
		} else if i > 8*len(Magic) && i/8 < len(Magic)+4 {
			want = ErrNewer
		}
		if err := decode(image); !errors.Is(err, want) {
			t.Fatalf("bit %d flipped: got %v, want %v", i, err, want)
		}
		image[i/8] ^= 1 << (i % 8)
	}
	for length := range image {
		if err := decode(image[:length]); !errors.Is(err, ErrDamaged) {
			t.Fatalf("cut to %d bytes: got %v", length, err)
		}
	}
	if err := decode(append(image, 0)); !errors.Is(err, ErrDamaged) {
		t.Fatalf("a byte added: got %v", err)
	}
}

func TestSwappedChunksAreRefused(t *testing.T) {
	sections, image := encode(t, 2*chunkBytes)
	data := sections[0].Data
	copy(image[len(image)-len(data):], slices.Concat(data[chunkBytes:], data[:chunkBytes]))
	if err := decode(image); !errors.Is(err, ErrDamaged) {
		t.Fatalf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	var image bytes.Buffer
	if _, err := Write(&image, []fm.Section{{Name: "a", Data: []byte("data")}, {Name: "b"}}, 1); err != nil {
		f.Fatal(err)
	}
	f.Add(image.Bytes())
	f.Fuzz(func(t *testing.T, image []byte) {
		// A right checksum lets the fuzzer on to the checks behind it.
		image = slices.Clone(image)
		if len(image) >= headerBytes && headerBytes+entryBytes*int(image[12]) <= len(image) {
			binary.LittleEndian.PutUint32(image[headerBytes-4:], tableChecksum(image[:headerBytes+entryBytes*int(image[12])]))
		}
		if err := decode(image); err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrForeign) && !errors.Is(err, ErrNewer) {
			t.Fatalf("an error of no known kind: %v", err)
		}
	})
}

func TestAFileThatIsCutAsItIsMappedIsNoFault(t *testing.T) {
	source, err := os.Create(filepath.Join(t.TempDir(), "index"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	_, writeErr := Write(source, []fm.Section{{Name: "a", Data: make([]byte, 3*chunksPerTask*chunkBytes)}}, 1)
	size, seekErr := source.Seek(0, io.SeekEnd)
	table, readErr := ReadTable(source, size)
	if err := errors.Join(writeErr, seekErr, readErr, source.Truncate(0)); err != nil {
		t.Fatal(err)
	}
	var arena mem.Arena
	defer arena.Free()
	if _, err := table.Map(&arena, source, 3); !errors.Is(err, ErrChanged) {
		t.Errorf("got %v", err)
	}
}

func replaceWith(path, content string, midway func() error) error {
	return Replace(path, func(_ string, create func() error) error { return create() }, func(w io.Writer) error {
		_, first := io.WriteString(w, content[:len(content)/2])
		failure := midway()
		_, second := io.WriteString(w, content[len(content)/2:])
		return errors.Join(first, failure, second)
	})
}

func wantOnlyFile(t *testing.T, path string, allowed ...string) {
	t.Helper()
	content, _ := os.ReadFile(path)
	if names, _ := os.ReadDir(filepath.Dir(path)); len(names) != 1 || !slices.Contains(allowed, string(content)) {
		t.Fatalf("the folder holds %v, and the file %q", names, content)
	}
}

func TestFailedReplaceLeavesTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "index")
	if err := replaceWith(path, "old", func() error { return nil }); err != nil {
		t.Fatal(err)
	}
	err := replaceWith(path, "newer", func() error {
		if content, _ := os.ReadFile(path); string(content) != "old" {
			t.Errorf("a kill would leave %q", content)
		}
		return syscall.ENOSPC
	})
	if !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("got %v", err)
	}
	wantOnlyFile(t, path, "old")
}

func TestReplaceWritesInPlaceIfTheRenameIsRefused(t *testing.T) {
	defer func() { rename = os.Rename }()
	rename = func(_, _ string) error { return syscall.EBUSY }
	path := filepath.Join(t.TempDir(), "index")
	for _, content := range []string{"the first", "next"} {
		if err := replaceWith(path, content, func() error { return nil }); err != nil {
			t.Fatal(err)
		}
		wantOnlyFile(t, path, content)
	}
}

func TestTwoReplacesAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "index")
	var midway, done sync.WaitGroup
	midway.Add(2)
	for _, content := range []string{"aaaa", "bbbbbb"} {
		done.Go(func() {
			if err := replaceWith(path, content, func() error { midway.Done(); midway.Wait(); return nil }); err != nil {
				t.Error(err)
			}
		})
	}
	done.Wait()
	wantOnlyFile(t, path, "aaaa", "bbbbbb")
}

func TestStampHoldsForOneIndexAndOneStateOfTheSource(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("HOME", folder)
	t.Setenv("XDG_CACHE_HOME", folder)
	index, source := filepath.Join(folder, "index"), filepath.Join(folder, "source")
	if err := errors.Join(os.WriteFile(index, nil, 0o666), os.WriteFile(source, []byte("ACGT"), 0o666)); err != nil {
		t.Fatal(err)
	}
	before, _ := os.Stat(source)
	state, _ := Settle(source)
	Remember(index, 7, state)
	if !Remembered(index, 7, source) || Remembered(index, 8, source) {
		t.Fatal("the stamp is missing, or holds for another index")
	}
	if err := errors.Join(os.WriteFile(source, []byte("ACGA"), 0o666), os.Chtimes(source, before.ModTime(), before.ModTime())); err != nil {
		t.Fatal(err)
	}
	if Remembered(index, 7, source) {
		t.Fatal("the stamp survives an edit that keeps the size and the modification time")
	}
}
