//go:build (amd64 || arm64) && !purego

package mem

import "unsafe"

// An Address is only ever prefetched, so it need not keep its memory alive.
type Address uintptr

//go:noescape
func prefetch(p unsafe.Pointer)

// issue prefetches a burst, which must not be empty, and empties it.
//
//go:noescape
func issue(b *Burst)
