//go:build !linux

package outfile

import (
	"errors"
	"os"
)

func startFlush(*os.File, int64, int64) {}

func fileSystemOf(*os.File) fileSystem { return anyOrder }

func openDirect(*os.File) (*os.File, error) { return nil, errors.ErrUnsupported }

func makeRoom(*os.File, int64, int64) {}

func adviseHugePages([]byte) {}
