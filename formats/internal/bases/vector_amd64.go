//go:build !purego

package bases

import "golang.org/x/sys/cpu"

// The kernels cover the tail with a step that overlaps the one before, so they need one whole
// vector of input, and dst must not overlap src.
func vectorFor(src []byte) bool { return len(src) >= 32 && cpu.X86.HasAVX2 }

//go:noescape
func translateVector(dst, src []byte, t *table)

//go:noescape
func translateReversedVector(dst, src []byte, t *table)

//go:noescape
func reverseVector(dst, src []byte)

//go:noescape
func packVector(dst, src []byte, t *table)

//go:noescape
func phredVector(dst, src []byte)

//go:noescape
func scoreVector(qual []byte) int
