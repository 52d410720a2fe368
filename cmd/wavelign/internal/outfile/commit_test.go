package outfile

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// replace swaps a variable for the length of a test.
func replace[T any](t *testing.T, variable *T, value T) {
	original := *variable
	t.Cleanup(func() { *variable = original })
	*variable = value
}

// bamAndIndex returns two finished outputs in a new working folder, which holds earlier ones.
func bamAndIndex(t *testing.T) (files []*File) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i, create := range []func(string, Format) (*File, error){Create, CreateCompanion} {
		name := []string{"bam", "bai"}[i]
		if err := os.WriteFile(name, []byte("earlier "+name), 0o666); err != nil {
			t.Fatal(err)
		}
		f, err := create(name, Other)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := f.Write([]byte("new " + name)); err != nil {
			t.Fatal(err)
		}
		files = append(files, f)
	}
	return files
}

// commitAndList returns the content of each file that is left. Temporary ones are listed under "kept" and their content.
func commitAndList(files []*File) (left map[string]string, err error) {
	err = Commit(files...)
	for _, f := range files {
		f.Discard()
	}
	left = map[string]string{}
	entries, _ := os.ReadDir(".")
	for _, entry := range entries {
		content, _ := os.ReadFile(entry.Name())
		if strings.HasPrefix(entry.Name(), ".wavelign-") {
			left["kept "+string(content)] = entry.Name()
		} else if !entry.IsDir() {
			left[entry.Name()] = string(content)
		}
	}
	return left, err
}

var (
	bothNew     = map[string]string{"bam": "new bam", "bai": "new bai"}
	bothEarlier = map[string]string{"bam": "earlier bam", "bai": "earlier bai"}
)

func TestFilesAreSyncedBeforeTheyAreNamedAndTheFolderAfter(t *testing.T) {
	files := bamAndIndex(t)
	var events []string
	replace(t, &syncFile, func(file *os.File) error {
		info, err := file.Stat()
		events = append(events, map[bool]string{false: "file", true: "folder"}[info.IsDir()])
		return err
	})
	replace(t, &rename, func(from, to string) error {
		events = append(events, to)
		return os.Rename(from, to)
	})
	left, err := commitAndList(files)
	if got := strings.Join(slices.Compact(events), " "); err != nil || got != "file bam bai folder" || !maps.Equal(left, bothNew) {
		t.Errorf("the order was %q, the error %v, and %q is left", got, err, left)
	}
}

func TestNoOutputIsReplacedUnlessAllAreSynced(t *testing.T) {
	for fault, want := range map[error]map[string]string{syscall.EINVAL: bothNew, syscall.ENOSPC: bothEarlier} {
		files := bamAndIndex(t)
		replace(t, &syncFile, func(file *os.File) error {
			if file == files[1].file {
				return fault
			}
			return nil
		})
		left, err := commitAndList(files)
		if !maps.Equal(left, want) || (err != nil) != errors.Is(fault, syscall.ENOSPC) {
			t.Errorf("with %v: got %v, and %q is left", fault, err, left)
		}
	}
}

func TestRefusedLinksAndRenamesLoseNothing(t *testing.T) {
	replace(t, &rename, func(_, _ string) error { return syscall.EBUSY })
	for _, linker := range []func(*os.File, string) error{link, func(*os.File, string) error { return syscall.ENOENT }} {
		replace(t, &linkFile, linker)
		left, err := commitAndList(bamAndIndex(t))
		if err != nil || !maps.Equal(left, bothNew) {
			t.Errorf("got %v, and %q is left", err, left)
		}
	}
}

func TestAFileThatCannotBeNamedIsKept(t *testing.T) {
	for blocked, want := range map[string]struct{ other, content string }{"bam": {"bai", "earlier bai"}, "bai": {"bam", "new bam"}} {
		files := bamAndIndex(t)
		if err := errors.Join(os.Remove(blocked), os.MkdirAll(filepath.Join(blocked, "folder"), 0o777)); err != nil {
			t.Fatal(err)
		}
		left, err := commitAndList(files)
		kept := left["kept new "+blocked]
		if err == nil || kept == "" || !strings.Contains(err.Error(), blocked+" is kept as "+kept) || left[want.other] != want.content {
			t.Errorf("with %s blocked: got %v, and %q is left", blocked, err, left)
		}
	}
}
