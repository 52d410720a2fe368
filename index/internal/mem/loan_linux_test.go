package mem

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// randomFile returns an open file of a few huge pages, and its content.
func randomFile(t *testing.T) (*os.File, []byte) {
	t.Helper()
	content, path := make([]byte, 3*HugePageSize+100), filepath.Join(t.TempDir(), "index")
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	return file, content
}

func TestBorrowedPagesOutliveAnOverwrite(t *testing.T) {
	file, content := randomFile(t)
	loan := lease(file)
	if loan == nil {
		t.Skip("the file system gives no leases")
	}
	var arena Arena
	defer arena.Free()
	image, stretches := Take[byte](&arena, int64(len(content))), []Stretch{{0, HugePageSize}, {2 * HugePageSize, 3 * HugePageSize}}
	if got := loan.borrow(&arena, image, stretches); !slices.Equal(got, stretches) {
		t.Fatalf("borrowed %v, want %v; error %v", got, stretches, arena.Err())
	}
	clear(content[HugePageSize : 2*HugePageSize])
	clear(content[3*HugePageSize:])
	if !bytes.Equal(image, content) {
		t.Fatal("the image does not hold the borrowed stretches alone")
	}
	if err := os.WriteFile(file.Name(), []byte("shorter"), 0o666); err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(image, content) {
		t.Error("the image changed with the file")
	}
}

func TestNothingIsBorrowedFromAFileThatIsBeingWritten(t *testing.T) {
	file, content := randomFile(t)
	writer, err := os.OpenFile(file.Name(), os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = writer.Close() }()
	var arena Arena
	defer arena.Free()
	if borrowed := arena.Borrow(Take[byte](&arena, int64(len(content))), file, 2); borrowed != nil {
		t.Errorf("borrowed %v", borrowed)
	}
}

func TestALoanThatRanOutIsRefusedIfTheFileChanged(t *testing.T) {
	file, _ := randomFile(t)
	loan := lease(file)
	if loan == nil {
		t.Skip("the file system gives no leases")
	}
	defer loan.release()
	// The first call ends the lease, so the later ones find that it has run out.
	for range 2 {
		if err := loan.repay(); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Truncate(file.Name(), 1); err != nil {
		t.Fatal(err)
	}
	if loan.repay() == nil {
		t.Error("the change went unnoticed")
	}
}
