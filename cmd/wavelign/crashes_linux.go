package main

import (
	"os"

	"golang.org/x/sys/unix"
)

// holdLittle makes a pipe as small as can be, so that the runtime cannot finish its dump, and exit, before the reader has acted.
func holdLittle(pipe *os.File) { _, _ = unix.FcntlInt(pipe.Fd(), unix.F_SETPIPE_SZ, 1) }
