package outfile

import (
	"cmp"
	"errors"
	"os"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

const (
	// windowBytes is one huge page, which is quick for the kernel to pin. Any disk's alignment divides it.
	windowBytes = 2 << 20
	// threadsPerWriter is how many threads that map keep one more write under way.
	threadsPerWriter = 8
	// windowsPerWriter may wait for the disk. They trade memory for riding out its pauses.
	windowsPerWriter = 3
	// The file is given room in steps, because a write that lengthens it shuts out all others.
	minRoomBytes, maxRoomBytes = 32 << 20, 256 << 20
)

// direct writes a file past the page cache, which takes aligned stretches only. Bytes are copied to
// the window of the file that they belong in, and whoever completes a window sends it to the disk.
type direct struct {
	// cached is the same file, for what is not aligned.
	file, cached *os.File
	// size has been claimed, and room has been asked for.
	size, room int64

	writers int
	full    chan *window
	writing sync.WaitGroup
	// stop ends the writers.
	stop func()

	mutex sync.Mutex
	open  map[int64]*window
	spare [][]byte
	err   error
}

type window struct {
	offset int64
	memory []byte
	filled int
}

func newDirect(file, cached *os.File, threads int) *direct {
	d := &direct{file: file, cached: cached, writers: 1 + threads/threadsPerWriter, open: map[int64]*window{}}
	d.full = make(chan *window, d.writers*windowsPerWriter)
	for range d.writers {
		d.writing.Go(d.write)
	}
	d.stop = sync.OnceFunc(func() {
		close(d.full)
		d.writing.Wait()
		for _, memory := range d.spare {
			_ = unix.Munmap(memory)
		}
		d.fail(d.file.Close())
	})
	return d
}

func (d *direct) claim(size int) (offset int64) {
	offset, d.size = d.size, d.size+int64(size)
	if d.size > max(d.room, windowBytes) {
		room := d.size + min(max(d.size/4, minRoomBytes), maxRoomBytes)
		makeRoom(d.cached, d.room, room)
		d.room = room
	}
	return offset
}

func (d *direct) writeAt(p []byte, offset int64) error {
	for len(p) > 0 {
		w, err := d.windowAt(offset - offset%windowBytes)
		if err != nil {
			return err
		}
		n := copy(w.memory[offset-w.offset:], p)
		if p, offset = p[n:], offset+int64(n); d.completes(w, n) {
			d.full <- w
		}
	}
	return nil
}

func (d *direct) windowAt(offset int64) (w *window, err error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if w = d.open[offset]; w != nil || d.err != nil {
		return w, d.err
	}
	w = &window{offset: offset}
	if last := len(d.spare) - 1; last >= 0 {
		w.memory, d.spare = d.spare[last], d.spare[:last]
	} else if w.memory, err = unix.Mmap(-1, 0, windowBytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON); err != nil {
		return nil, err
	} else {
		adviseHugePages(w.memory)
	}
	d.open[offset] = w
	return w, nil
}

func (d *direct) completes(w *window, added int) bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if w.filled += added; w.filled == windowBytes {
		delete(d.open, w.offset)
	}
	return w.filled == windowBytes
}

func (d *direct) write() {
	for w := range d.full {
		err := cores.Shared.Do(func() error {
			_, err := d.file.WriteAt(w.memory, w.offset)
			return err
		})
		if errors.Is(err, syscall.EINVAL) {
			// The rest of a write that was cut short is not aligned, and some disks take none. This way tells the true cause, if any.
			_, err = d.cached.WriteAt(w.memory, w.offset)
		}
		d.fail(err)
		d.mutex.Lock()
		d.spare = append(d.spare, w.memory)
		d.mutex.Unlock()
	}
}

func (d *direct) fail(err error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.err = cmp.Or(d.err, err)
}

// finish writes the last window, which is not full, and gives back the room beyond it.
func (d *direct) finish() error {
	d.stop()
	for offset, w := range d.open {
		if offset+int64(w.filled) != d.size {
			d.fail(errors.New("a part of it was never written"))
		} else if d.err == nil {
			_, d.err = d.cached.WriteAt(w.memory[:w.filled], offset)
		}
		delete(d.open, offset)
		_ = unix.Munmap(w.memory)
	}
	if d.err == nil && d.room > d.size {
		d.room, d.err = d.size, d.cached.Truncate(d.size)
	}
	return d.err
}
