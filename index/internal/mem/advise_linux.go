package mem

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// AdviseHugePages asks for the whole pages of data to be huge ones, which spares random accesses
// most TLB misses. It is only advice, so a refusal is ignored.
func AdviseHugePages(data []byte) {
	page := uintptr(os.Getpagesize())
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(data))) % page)
	if skip < len(data) {
		_ = unix.Madvise(data[skip:], unix.MADV_HUGEPAGE)
	}
}
