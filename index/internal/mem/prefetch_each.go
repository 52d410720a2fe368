package mem

import "unsafe"

// PrefetchEach starts loading array[i^flip] for each i of indexes that makes this positive.
func PrefetchEach[T any, I ~int32 | ~int64](array []T, indexes []I, flip I) {
	base, size := unsafe.Pointer(unsafe.SliceData(array)), unsafe.Sizeof(array[0])
	if hasPrefetchEach && unsafe.Sizeof(flip) == 4 {
		prefetchEach(base, size, unsafe.Pointer(unsafe.SliceData(indexes)), len(indexes), int32(flip))
		return
	}
	for _, i := range indexes {
		if uint64(i^flip) < uint64(len(array)) {
			Prefetch(&array[i^flip])
		}
	}
}
