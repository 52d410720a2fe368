//go:build !linux

package input

import "os"

func readAhead(*os.File, int64, int) {}
