package outfile

import (
	"cmp"
	"errors"
	"math"
	"os"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

const (
	// windowBytes is one huge page, which is quick for the kernel to pin. Any disk's alignment divides it.
	windowBytes = 2 << 20
	// cachedBytes at the start go through the cache, so that a small output stays there and shows at once.
	cachedBytes = 4 * windowBytes
	// threadsPerWriter is how many threads that map keep one more write under way.
	threadsPerWriter = 8
	// windowsPerWriter may wait for the disk. They trade memory for riding out its pauses.
	windowsPerWriter = 3
	// The file is given room ahead, because a write that lengthens it shuts out all others. That room is
	// lost to other files for a while, so it is at most these parts of the file and of the disk's free space.
	roomShareOfFile, roomShareOfDisk = 4, 32
	maxRoomBytes                     = 256 << 20
)

// direct writes a named file past the page cache, which takes aligned stretches only. Bytes are copied
// to the window of the file that they belong in, and whoever completes a window sends it to the disk.
type direct struct {
	// output takes what is not aligned. file is the same, opened for direct writes.
	output *File
	file   *os.File
	// The first size bytes have been claimed, and room on the disk has been asked for up to room.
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

// newDirect takes an output that is still empty.
func newDirect(output *File, file *os.File, threads int) *direct {
	d := &direct{output: output, file: file, room: cachedBytes, writers: 1 + threads/threadsPerWriter, open: map[int64]*window{}}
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

// claim notes that the file will have at least size bytes.
func (d *direct) claim(size int64) {
	d.size = size
	if size <= d.room {
		return
	}
	from := d.room
	d.room = size + min(size/roomShareOfFile, freeBytes(d.file)/roomShareOfDisk, maxRoomBytes)
	if makeRoom(d.file, from, d.room) != nil {
		// A refusal, as by a quota, may have taken all that was left. The writes will say if that is too little.
		d.fail(d.file.Truncate(size))
		d.room = math.MaxInt64
	}
}

func (d *direct) writeAt(p []byte, offset int64) error {
	for len(p) > 0 {
		w, err := d.windowAt(offset - offset%windowBytes)
		if err != nil {
			return err
		}
		n := copy(w.memory[offset-w.offset:], p)
		if d.completes(w, n) {
			d.full <- w
		}
		p, offset = p[n:], offset+int64(n)
	}
	return nil
}

func (d *direct) windowAt(offset int64) (w *window, err error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	w = d.open[offset]
	if w != nil || d.err != nil {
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
	w.filled += added
	if w.filled == windowBytes {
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
		// Some disks take no direct writes, and none takes the rest of one that was cut short.
		if errors.Is(err, syscall.EINVAL) {
			err = d.output.writeCached(w.memory, w.offset)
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
			d.err = d.output.writeCached(w.memory[:w.filled], offset)
		}
		delete(d.open, offset)
		_ = unix.Munmap(w.memory)
	}
	if d.err == nil && d.room > d.size {
		d.room, d.err = d.size, d.output.file.Truncate(d.size)
	}
	return d.err
}
