package file

import (
	"fmt"
	"hash/crc32"
	"os"
	"runtime/debug"
	"sync"

	"golang.org/x/sys/unix"
)

// Watch tells whether a mapped file still holds what its table describes. It is safe for concurrent use.
type Watch struct {
	table Table
	file  *os.File

	mutex sync.Mutex
	// state is the last in which the content was right, and err is final once it was not.
	state State
	err   error
}

// Watch follows the open file, under whatever name it has later.
func (t Table) Watch(source *os.File) (*Watch, error) {
	descriptor, err := unix.FcntlInt(source.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	w := &Watch{table: t, file: os.NewFile(uintptr(descriptor), source.Name())}
	w.state, err = w.currentState()
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

// Close ends the watch.
func (w *Watch) Close() { _ = w.file.Close() }

func (w *Watch) currentState() (State, error) {
	var stat unix.Stat_t
	err := unix.Fstat(int(w.file.Fd()), &stat)
	return stateFrom(&stat), err
}

// Check returns ErrChanged if the content has changed. New times alone prove nothing, as touch, chmod
// and a rename give them too, so they have the checksums taken again.
func (w *Watch) Check() error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	state, err := w.currentState()
	switch {
	case w.err != nil:
	case err != nil:
		w.err = fmt.Errorf("%w, or is out of reach (%w)", ErrChanged, err)
	case state == w.state:
	case state.size == w.state.size && w.hasItsChecksums():
		w.state = state
	default:
		w.err = ErrChanged
	}
	return w.err
}

func (w *Watch) hasItsChecksums() bool {
	entries, buffer := w.table.entries, make([]byte, chunkBytes)
	chunks := cutChunks(entries)
	for i, c := range chunks {
		data := buffer[:c.end-c.start]
		if readAt(w.file, data, entries[c.section].Offset+c.start) != nil {
			return false
		}
		chunks[i].checksum = crc32.Checksum(data, castagnoli)
	}
	for i, checksum := range sectionChecksums(chunks, len(entries)) {
		if checksum != entries[i].Checksum {
			return false
		}
	}
	return true
}

// catchCut runs work on a mapped file, and returns ErrChanged if it reads a page that has been cut off.
func catchCut(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		cause := recover()
		if _, isFault := cause.(interface{ Addr() uintptr }); isFault {
			err = ErrChanged
		} else if cause != nil {
			panic(cause)
		}
	}()
	return work()
}
