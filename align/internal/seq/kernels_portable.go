//go:build !(amd64 || arm64) || purego

package seq

func encode(padded, bases []byte, forward, reverse []Planes) int {
	return encodePortable(padded, bases, forward, reverse)
}

func unpack(dst []byte, planes []Planes, shift int) { unpackPortable(dst, planes, shift) }
