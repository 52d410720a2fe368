package seq

// Grow lengthens a slice by one element, which may hold anything, and returns that too. Setting its
// fields in place is several times as fast as appending a struct, whose copy waits for its stores.
func Grow[T any](list *[]T) *T {
	if len(*list) == cap(*list) {
		*list = append(*list, *new(T))[:len(*list)]
	}
	*list = (*list)[:len(*list)+1]
	return &(*list)[len(*list)-1]
}

// Shifted returns the 64 positions from offset on: in place if it is the start of a word, or else in space.
func Shifted(space *Planes, planes []Planes, offset int) *Planes {
	a, shift := &planes[offset>>6], uint(offset)&63
	if shift == 0 {
		return a
	}
	b, back := &planes[offset>>6+1], -shift&63
	space[0], space[1] = a[0]>>shift|b[0]<<back, a[1]>>shift|b[1]<<back
	space[2], space[3] = a[2]>>shift|b[2]<<back, a[3]>>shift|b[3]<<back
	return space
}
