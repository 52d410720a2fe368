package cleanup

import (
	"fmt"
	"os"
	"runtime/debug"
)

// Catch runs work and turns a panic into an error. On a goroutine of its own, a panic would end
// the process with nothing undone.
func Catch(work func() error) (err error) {
	// This covers a mapped file that is cut while in use.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			_, _ = os.Stderr.Write(debug.Stack())
			err = fmt.Errorf("internal fault: %v; please report it with the lines above", cause)
		}
	}()
	return work()
}
