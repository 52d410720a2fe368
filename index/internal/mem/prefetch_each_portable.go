//go:build !(amd64 || arm64) || purego

package mem

import "unsafe"

const hasPrefetchEach = false

func prefetchEach(unsafe.Pointer, uintptr, unsafe.Pointer, int, int32) {}
