package sorter

import (
	"os"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
)

func TestNoTemporaryFileHasANameWhenTheProcessIsStopped(t *testing.T) {
	dir := t.TempDir()
	var made atomic.Int64
	var making sync.WaitGroup
	const files = 1000
	making.Go(func() {
		for ; made.Load() < files; made.Add(1) {
			var file temporary
			if err := file.create(dir); err != nil {
				t.Error(err)
			}
			file.close()
		}
	})
	left := 0
	for made.Load() < files {
		cleanup.Exit(func() {
			entries, _ := os.ReadDir(dir)
			left += len(entries)
		})
	}
	making.Wait()
	if left > 0 {
		t.Errorf("a stop would have left a file %d times", left)
	}
}
