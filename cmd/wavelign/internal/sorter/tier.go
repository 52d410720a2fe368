package sorter

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

// maxFiles trades open files for threads that write at once: most file systems let only one write to a file.
const maxFiles = 16

// tier holds runs, whose segments lie in any of its files.
type tier struct {
	runs []*run
	dir  string
	// idle holds the files that nobody is writing to.
	idle chan *temporary
}

func newTier(options Options) *tier {
	t := &tier{dir: options.TempDir, idle: make(chan *temporary, min(options.Threads, maxFiles))}
	for i := range cap(t.idle) {
		t.idle <- &temporary{stage: cores.Stage{Name: "writing temporary files", Of: strconv.Itoa(i + 1)}}
	}
	return t
}

// write appends data to one of the files. Goroutines may call it at once.
func (t *tier) write(data []byte) (file *temporary, offset int64, err error) {
	file = <-t.idle
	defer func() { t.idle <- file }()
	if file.file == nil {
		if err := file.create(t.dir); err != nil {
			return nil, 0, err
		}
	}
	offset = file.size
	file.size += int64(len(data))
	return file, offset, file.stage.Do(func() error {
		_, err := file.file.WriteAt(data, offset)
		return file.failure(err)
	})
}

// close drops the runs. The tier may be used again.
func (t *tier) close() {
	t.runs = nil
	for range cap(t.idle) {
		file := <-t.idle
		file.close()
		t.idle <- file
	}
}

// temporary is a file that loses its name as soon as it is made, so the system frees it however
// the process ends.
type temporary struct {
	// file is nil until it is needed.
	file  *os.File
	dir   string
	size  int64
	stage cores.Stage
}

func (t *temporary) create(dir string) error {
	t.dir = cmp.Or(dir, os.TempDir())
	return t.failure(cleanup.Uninterrupted(func() (err error) {
		if t.file, err = os.CreateTemp(t.dir, ".wavelign-sort-*"); err != nil {
			return err
		}
		return os.Remove(t.file.Name())
	}))
}

func (t *temporary) failure(err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("temporary file for sorting in %s: %w; choose another place with --tmp-dir", t.dir, err)
}

// close cannot lose anything: the items have been read or are no longer wanted.
func (t *temporary) close() {
	if t.file != nil {
		_ = t.file.Close()
	}
	t.file, t.size = nil, 0
}
