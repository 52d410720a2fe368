package mem

import (
	"errors"
	"fmt"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/wavelign/wavelign/index/internal/parallel"
)

const (
	// leaseCheck is the time between looks at a lease, and so about what a writer of the file waits.
	leaseCheck = 100 * time.Millisecond
	// probedPages huge pages of a file tell whether its file system caches any.
	probedPages = 8
)

// Borrow puts into image, which the arena has taken and which stands for the start of a file, the
// huge pages in which the system already caches that file. It returns where they lie; the caller
// reads the rest. That spares a copy, which for a genome takes longer than mapping a million reads.
//
// To the caller they are as good as its own. The file is leased, so a process that opens it for
// writing is held up until they have been copied after all. Without a lease nothing is borrowed.
func (a *Arena) Borrow(image []byte, file *os.File, threads int) []Stretch {
	if len(image) < HugePageSize || uintptr(unsafe.Pointer(&image[0]))%HugePageSize != 0 {
		return nil
	}
	l := lease(file)
	if l == nil {
		return nil
	}
	return l.borrow(a, image, cachedHugePages(l.descriptor, int64(len(image))&^(HugePageSize-1), threads))
}

// borrow maps stretches of the file over those of image, and keeps the lease while any are there.
func (l *loan) borrow(a *Arena, image []byte, stretches []Stretch) []Stretch {
	l.image = image
	for _, s := range stretches {
		part := image[s.Start:s.End]
		if _, err := unix.MmapPtr(l.descriptor, s.Start, unsafe.Pointer(&part[0]), uintptr(len(part)), unix.PROT_READ, unix.MAP_SHARED|unix.MAP_FIXED); err != nil {
			a.err = fmt.Errorf("cannot map the file: %w", err)
			break
		}
		AdviseHugePages(part)
		l.borrowed = append(l.borrowed, s)
	}
	if l.borrowed == nil {
		l.release()
		return nil
	}
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		l.watch(stop)
	}()
	a.beforeFree = append(a.beforeFree, func() {
		close(stop)
		<-stopped
	})
	return l.borrowed
}

// A loan is the parts of an image that are a leased file's pages.
type loan struct {
	name       string
	descriptor int
	state      unix.Stat_t
	image      []byte
	borrowed   []Stretch
}

// lease returns nil unless the process owns the file and nobody has it open for writing.
func lease(file *os.File) *loan {
	descriptor, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil
	}
	l := &loan{name: file.Name(), descriptor: descriptor}
	if _, err := l.control(unix.F_SETLEASE, unix.F_RDLCK); err != nil || unix.Fstat(descriptor, &l.state) != nil {
		l.release()
		return nil
	}
	_, _ = l.control(unix.F_SETOWN, 0) // spares the program a SIGIO, which Go would ignore anyway
	return l
}

func (l *loan) control(command, argument int) (int, error) {
	return unix.FcntlInt(uintptr(l.descriptor), command, argument)
}

func (l *loan) release() {
	_, _ = l.control(unix.F_SETLEASE, unix.F_UNLCK) // fails only if there is none
	_ = unix.Close(l.descriptor)
}

// watch holds the lease until it is told to stop or a writer waits.
func (l *loan) watch(stop <-chan struct{}) {
	defer l.release()
	ticker := time.NewTicker(leaseCheck)
	defer ticker.Stop()
	for {
		select {
		case <-stop:
			return
		case <-ticker.C:
			if kind, _ := l.control(unix.F_GETLEASE, 0); kind == unix.F_RDLCK {
				continue
			}
			if err := l.repay(); err != nil {
				// Other threads are reading the image, and must not go on with wrong content.
				panic(fmt.Sprintf("%s is being overwritten while it is in use, and %v", l.name, err))
			}
			return
		}
	}
}

// repay replaces the borrowed pages by copies, unseen by those who read them.
func (l *loan) repay() error {
	for _, s := range l.borrowed {
		part := l.image[s.Start:s.End]
		size := uintptr(len(part))
		room, err := unix.MmapPtr(-1, 0, nil, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
		if err == nil {
			own := unsafe.Slice((*byte)(room), size)
			AdviseHugePages(own)
			copy(own, part)
			_, err = unix.MremapPtr(room, size, unsafe.Pointer(&part[0]), size, unix.MREMAP_MAYMOVE|unix.MREMAP_FIXED)
		}
		if err != nil {
			return fmt.Errorf("there is no memory for a copy: %w", err)
		}
	}
	if _, err := l.control(unix.F_SETLEASE, unix.F_UNLCK); err == nil {
		return nil
	}
	// The lease has run out, as it does after a while if the process is suspended.
	var now unix.Stat_t
	if err := unix.Fstat(l.descriptor, &now); err != nil || now.Size != l.state.Size || now.Mtim != l.state.Mtim {
		return errors.New("it changed before it could be copied")
	}
	return nil
}

// cachedHugePages has the first size bytes of a file cached, and returns those that are in huge pages.
func cachedHugePages(descriptor int, size int64, threads int) []Stretch {
	view, err := unix.Mmap(descriptor, 0, int(size), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return nil
	}
	defer func() { _ = unix.Munmap(view) }()
	AdviseHugePages(view)
	// Unlike a load, this gives no SIGBUS on a disk's error, which the caller's read will report.
	touch := func(at int64) { _ = unix.Madvise(view[at:at+1], unix.MADV_POPULATE_READ) }
	for i := range int64(probedPages) {
		touch(size / HugePageSize * i / probedPages * HugePageSize)
	}
	if len(hugePagesOf(view)) == 0 {
		return nil
	}
	const runBytes = 16 * HugePageSize // a thread reads on, so that the system can read ahead
	parallel.Ranges(threads, size, runBytes, func(start, end int64) {
		for at := start; at < end; at += HugePageSize {
			touch(at)
		}
	})
	return hugePagesOf(view)
}

// The PAGEMAP_SCAN request of Linux 6.7 and later.
const (
	pagemapScan = 0xc0606610
	pageIsHuge  = 1 << 6
)

type pageScan struct {
	size, flags, start, end, walkEnd uint64
	regions                          *pageRegion
	regionCount, mostPages           uint64
	inverted, allOf, anyOf, returned uint64
}

type pageRegion struct{ start, end, _ uint64 }

// hugePagesOf returns the stretches of a mapping that lie in huge pages, or none if the system does not say.
func hugePagesOf(view []byte) (stretches []Stretch) {
	pagemap, err := os.Open("/proc/self/pagemap")
	if err != nil {
		return nil
	}
	defer func() { _ = pagemap.Close() }()
	start, regions := uint64(uintptr(unsafe.Pointer(&view[0]))), make([]pageRegion, len(view)/HugePageSize)
	scan := pageScan{
		size: uint64(unsafe.Sizeof(pageScan{})), start: start, end: start + uint64(len(view)),
		regions: &regions[0], regionCount: uint64(len(regions)), allOf: pageIsHuge, returned: pageIsHuge,
	}
	found, _, errno := unix.Syscall(unix.SYS_IOCTL, pagemap.Fd(), pagemapScan, uintptr(unsafe.Pointer(&scan)))
	if errno != 0 {
		return nil
	}
	for _, region := range regions[:found] {
		stretches = append(stretches, Stretch{int64(region.start - start), int64(region.end - start)})
	}
	return stretches
}
