package outfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

func reopened(t *testing.T, f *File, mode int) *os.File {
	t.Helper()
	file, err := os.OpenFile(cmp.Or(f.temporary, fmt.Sprint("/dev/fd/", f.file.Fd())), mode, 0)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestClaimsMayBeFilledInAnyOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	content := make([]byte, cachedBytes+3*windowBytes+77)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	for _, size := range []int{0, 100, cachedBytes + windowBytes, len(content)} {
		for _, bypass := range []bool{false, true} {
			path := filepath.Join(t.TempDir(), "out")
			f, err := Create(path, Other)
			if err != nil {
				t.Fatal(err)
			}
			if bypass {
				// A second ordinary descriptor does on any file system.
				f.direct = newDirect(f, reopened(t, f, os.O_WRONLY), 16)
			}
			var writers sync.WaitGroup
			for rest := content[:size]; len(rest) > 0; {
				part := rest[:min(len(rest), 1+rng.IntN(1<<rng.IntN(23)))]
				rest = rest[len(part):]
				offset, err := f.Claim(len(part))
				writers.Go(func() {
					if _, writeErr := f.WriteAt(part, offset); err != nil || writeErr != nil {
						t.Error(err, writeErr)
					}
				})
			}
			writers.Wait()
			err = Commit(f)
			f.Discard()
			if got, _ := os.ReadFile(path); err != nil || !bytes.Equal(got, content[:size]) {
				t.Errorf("bypass %v: got %d bytes for %d, or others: %v", bypass, len(got), size, err)
			}
		}
	}
}

func TestAFileWithAGapOrAFailedWindowGetsNoName(t *testing.T) {
	for fault, gap := range map[string]int{"gap": 10, "failed window": 0} {
		path := filepath.Join(t.TempDir(), "out")
		f, err := Create(path, Other)
		if err != nil {
			t.Fatal(err)
		}
		mode := map[int]int{0: os.O_RDONLY, 10: os.O_WRONLY}[gap]
		f.direct = newDirect(f, reopened(t, f, mode), 1)
		_, _ = f.Claim(cachedBytes + gap)
		_, _ = f.Write(make([]byte, windowBytes))
		err = Commit(f)
		f.Discard()
		if left, _ := os.ReadDir(filepath.Dir(path)); err == nil || len(left) > 0 {
			t.Errorf("%s: got %v, and %v is left", fault, err, left)
		}
	}
}

func TestAnOutputWithoutANameHoldsEachWriteAtOnce(t *testing.T) {
	shared, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = shared.Close() }()
	f, err := Create(fmt.Sprint("/dev/fd/", shared.Fd()), Other)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Discard()
	f.BypassCache(2)
	ours := bytes.Repeat([]byte("0123456"), (cachedBytes+windowBytes)/7)
	_, _ = shared.WriteString("before")
	_, _ = f.Write(ours)
	_, _ = shared.WriteString("after")
	if got, _ := os.ReadFile(shared.Name()); string(got) != "before"+string(ours)+"after" {
		t.Errorf("the file has %d bytes, or wrong ones", len(got))
	}
}

func TestPipesAndAppendedFilesTakeNoOffsets(t *testing.T) {
	from, pipe, pipeErr := os.Pipe()
	appended, appendErr := os.OpenFile(filepath.Join(t.TempDir(), "log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	ordinary, createErr := os.Create(filepath.Join(t.TempDir(), "out"))
	if err := errors.Join(pipeErr, appendErr, createErr); err != nil {
		t.Fatal(err)
	}
	for _, file := range []*os.File{pipe, appended, ordinary} {
		f, err := Create(fmt.Sprint("/dev/fd/", file.Fd()), Other)
		if err != nil {
			t.Fatal(err)
		}
		if got := f.TakesOffsets(); got != (file == ordinary && f.system() != inOrder) {
			t.Errorf("%s: got %v", file.Name(), got)
		}
		f.Discard()
		_ = file.Close()
	}
	_ = from.Close()
}
