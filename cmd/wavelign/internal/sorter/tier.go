package sorter

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"syscall"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

// maxFiles trades open files for threads that write at once: most file systems let only one write to a file.
const maxFiles = 16

// tier holds runs, whose segments lie in any of its files.
type tier struct {
	runs []*run
	dir  string
	// files starts with one that is open. The others are created when they are first needed.
	files []*temporary
	// idle holds the files that nobody is writing to.
	idle chan *temporary
}

func newTier(options Options) (*tier, error) {
	t := &tier{dir: options.TempDir, idle: make(chan *temporary, min(options.Threads, maxFiles))}
	for i := range cap(t.idle) {
		file := &temporary{stage: cores.Stage{Name: "writing temporary files", Of: strconv.Itoa(i + 1)}}
		t.files = append(t.files, file)
		t.idle <- file
	}
	return t, t.files[0].create(t.dir)
}

// write appends data to one of the files. Goroutines may call it at once.
func (t *tier) write(data []byte) (file *temporary, offset int64, err error) {
	file = t.takeIdle()
	defer func() { t.idle <- file }()
	offset = file.size
	file.size += int64(len(data))
	return file, offset, file.stage.Do(func() error {
		_, err := file.file.WriteAt(data, offset)
		return file.failure(err)
	})
}

// takeIdle drops a file that cannot be created, since more files than the first only save time.
func (t *tier) takeIdle() *temporary {
	for {
		file := <-t.idle
		if file.file != nil || file.create(t.dir) == nil {
			return file
		}
	}
}

// empty drops the runs and frees their space. Nothing else may be using the tier.
func (t *tier) empty() error {
	t.runs = nil
	for _, file := range t.files {
		if file.file == nil {
			continue
		}
		file.size = 0
		if err := file.file.Truncate(0); err != nil {
			return file.failure(err)
		}
	}
	return nil
}

func (t *tier) close() {
	for _, file := range t.files {
		file.close()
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
	err := cleanup.Uninterrupted(func() (err error) {
		t.file, err = os.CreateTemp(t.dir, ".wavelign-sort-*")
		if err != nil {
			return err
		}
		return os.Remove(t.file.Name())
	})
	if err != nil {
		t.close()
	}
	return t.failure(err)
}

func (t *temporary) failure(err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	advice := "choose another place with --tmp-dir"
	if errors.Is(err, syscall.EMFILE) {
		advice = "raise ulimit -n"
	}
	return fmt.Errorf("temporary file for sorting in %s: %w; %s", t.dir, err, advice)
}

// close cannot lose anything: the items have been read or are no longer wanted.
func (t *temporary) close() {
	if t.file != nil {
		_ = t.file.Close()
	}
	t.file, t.size = nil, 0
}
