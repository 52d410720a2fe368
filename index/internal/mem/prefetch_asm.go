//go:build (amd64 || arm64) && !purego

package mem

import "unsafe"

//go:noescape
func prefetch(p unsafe.Pointer)

// issue prefetches a burst, which must not be empty, and empties it.
//
//go:noescape
func issue(b *Burst)
