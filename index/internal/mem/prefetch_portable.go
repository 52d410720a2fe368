//go:build !(amd64 || arm64) || purego

package mem

import "unsafe"

// An Address is a byte that may be read.
type Address *byte

func prefetch(unsafe.Pointer) {}

// issue reads a byte of each line, as Go has no prefetch. Loads that lie this close together wait for
// memory together. It returns their sum and is never inlined, so that the compiler keeps them.
//
//go:noinline
func issue(b *Burst) (sum byte) {
	for _, address := range b.addresses[:b.count] {
		sum += *address
	}
	b.count = 0
	return sum
}
