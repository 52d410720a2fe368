//go:build !linux

package outfile

import (
	"errors"
	"os"
)

func startFlush(*os.File, int64, int64) {}

func fileSystemOf(*os.File) fileSystem { return anyOrder }

func openDirect(*os.File) (*os.File, error) { return nil, errors.ErrUnsupported }

func createNameless(string) (*os.File, error) { return nil, errors.ErrUnsupported }

func link(*os.File, string) error { return errors.ErrUnsupported }

func freeBytes(*os.File) int64 { return 0 }

func makeRoom(*os.File, int64, int64) error { return nil }

func adviseHugePages([]byte) {}
