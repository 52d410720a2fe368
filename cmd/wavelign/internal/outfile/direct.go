package outfile

import (
	"cmp"
	"errors"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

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
	// An output with no name returns to the cache once the disk has held up the run for this long,
	// and for one part in this many of its time.
	patience, patienceShare = 100 * time.Millisecond, 32
	// A named file is given room in steps, because a write that lengthens it shuts out all others.
	minRoomBytes, maxRoomBytes = 32 << 20, 256 << 20
)

// direct writes a file past the page cache, which takes aligned stretches only. Bytes are copied to
// the window of the file that they belong in, and whoever completes a window sends it to the disk.
//
// A named output has to reach the disk before it gets its name anyway, and nobody sees it until then.
// Any other may be watched as it grows, so it is given no room ahead and has one write under way.
type direct struct {
	// output takes what is not aligned. file is the same, opened for direct writes.
	output *File
	file   *os.File
	// The windows lie from start up to end, which is set if another process writes to the output.
	start int64
	end   atomic.Int64
	// The first size bytes have been claimed, and the first room have been set aside on the disk.
	size, room int64

	began time.Time
	// heldUp is how long windows have waited to be queued, and isTooSlow says that this was too long.
	heldUp    atomic.Int64
	isTooSlow atomic.Bool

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

// newDirect takes an output whose next byte is at offset.
func newDirect(output *File, file *os.File, offset int64, threads int) *direct {
	d := &direct{output: output, file: file, size: offset, began: time.Now(), writers: 1 + threads/threadsPerWriter, open: map[int64]*window{}}
	d.start, d.full = offset-offset%windowBytes+cachedBytes, make(chan *window, d.writers*windowsPerWriter)
	if d.end.Store(math.MaxInt64); !output.Named() {
		d.writers = 1
	}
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

func (d *direct) claim(from, to int64) {
	if from != d.size || d.size == d.end.Load() {
		d.end.Store(d.size)
		return
	}
	if d.size = to; d.output.Named() && to > max(d.room, d.start) {
		room := to + min(max(to/4, minRoomBytes), maxRoomBytes)
		makeRoom(d.file, max(d.room, d.start), room)
		d.room = room
	}
}

// bytesBefore returns how many of the bytes that one claim has at offset are not for the windows.
func (d *direct) bytesBefore(offset int64, size int) int {
	if offset >= d.end.Load() {
		return size
	}
	return int(min(max(d.start-offset, 0), int64(size)))
}

func (d *direct) writeAt(p []byte, offset int64) error {
	for len(p) > 0 {
		w, err := d.windowAt(offset - offset%windowBytes)
		if err != nil {
			return err
		}
		n := copy(w.memory[offset-w.offset:], p)
		if p, offset = p[n:], offset+int64(n); d.completes(w, n) {
			d.queue(w)
		}
	}
	return nil
}

func (d *direct) queue(w *window) {
	since := time.Now()
	d.full <- w
	heldUp := time.Duration(d.heldUp.Add(int64(time.Since(since))))
	if !d.output.Named() && heldUp > patience+time.Since(d.began)/patienceShare {
		d.isTooSlow.Store(true)
	}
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
	stage := cores.Shared
	if !d.output.Named() {
		stage = d.output.lockedWriting()
	}
	for w := range d.full {
		var err error
		cached := d.isTooSlow.Load()
		if !cached {
			err = stage.Do(func() error {
				_, err := d.file.WriteAt(w.memory, w.offset)
				return err
			})
		}
		// Some disks take no direct writes, and none takes the rest of one that was cut short.
		if cached || errors.Is(err, syscall.EINVAL) {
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
