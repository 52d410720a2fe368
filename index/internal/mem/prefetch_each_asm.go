//go:build (amd64 || arm64) && !purego

package mem

import "unsafe"

const hasPrefetchEach = true

//go:noescape
func prefetchEach(base unsafe.Pointer, size uintptr, indexes unsafe.Pointer, count int, flip int32)
