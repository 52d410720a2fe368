//go:build !purego

package seq

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

//go:noescape
func encodeAVX2(padded, bases []byte, forward, reverse []Planes) int

func encode(padded, bases []byte, forward, reverse []Planes) int {
	if useAVX2 {
		return encodeAVX2(padded, bases, forward, reverse)
	}
	return encodePortable(padded, bases, forward, reverse)
}

//go:noescape
func unpackAVX2(dst []byte, planes []Planes, shift int)

func unpack(dst []byte, planes []Planes, shift int) {
	if useAVX2 {
		unpackAVX2(dst, planes, shift)
	} else {
		unpackPortable(dst, planes, shift)
	}
}
