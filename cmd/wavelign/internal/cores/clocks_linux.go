package cores

import (
	"time"

	"golang.org/x/sys/unix"
)

func processTime() (time.Duration, error) { return readClock(unix.CLOCK_PROCESS_CPUTIME_ID) }

func threadTime() (thread int, spent time.Duration) {
	spent, _ = readClock(unix.CLOCK_THREAD_CPUTIME_ID) // it works wherever the process's clock does
	return unix.Gettid(), spent
}

func readClock(clock int32) (time.Duration, error) {
	var now unix.Timespec
	err := unix.ClockGettime(clock, &now)
	return time.Duration(now.Nano()), err
}
