//go:build !linux

package cores

import (
	"errors"
	"time"
)

func processTime() (time.Duration, error) {
	return 0, errors.New("the CPU time of stages is measured only on Linux")
}

func threadTime() (thread int, spent time.Duration) { return 0, 0 }
