//go:build (amd64 || arm64) && !purego

package bases

// The kernels cover the tail with a step that overlaps the one before, so they need 32 bytes
// of input, and dst must not overlap src.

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
