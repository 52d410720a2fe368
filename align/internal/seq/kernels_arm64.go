//go:build !purego

package seq

//go:noescape
func encode(padded, bases []byte, forward, reverse []Planes) int

//go:noescape
func unpack(dst []byte, planes []Planes, shift int)
