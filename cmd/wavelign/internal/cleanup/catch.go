package cleanup

import (
	"fmt"
	"runtime/debug"
)

// Fault is a panic that was caught.
type Fault struct {
	cause any
	Stack []byte
}

func (f *Fault) Error() string {
	return fmt.Sprintf("internal fault: %v; please report it with the lines above", f.cause)
}

// IsOfMemory reports whether the system refused an access to memory, as it does if a mapped file is cut.
func (f *Fault) IsOfMemory() bool {
	_, hasAddress := f.cause.(interface{ Addr() uintptr })
	return hasAddress
}

// Catch runs work and turns a panic into a *Fault. On a goroutine of its own, a panic would end
// the process with nothing undone.
func Catch(work func() error) (err error) {
	// This covers a mapped file that is cut while in use.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = &Fault{cause, debug.Stack()}
		}
	}()
	return work()
}
