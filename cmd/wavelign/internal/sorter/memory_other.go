//go:build !linux

package sorter

import "math"

// firstSize makes a buffer start at its limit, since growing would hold two copies of it.
const firstSize = math.MaxInt

func enlarge(memory []byte, size int) ([]byte, error) {
	larger, err := reserve(size)
	if err == nil {
		copy(larger, memory)
		release(memory)
	}
	return larger, err
}

func adviseHugePages([]byte) {}
