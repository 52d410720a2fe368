//go:build !linux

package outfile

import "os"

func startFlush(*os.File, int64, int64) {}
