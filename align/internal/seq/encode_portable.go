//go:build !amd64 || purego

package seq

func encode(padded, bases []byte, forward, reverse []Planes) int {
	return encodePortable(padded, bases, forward, reverse)
}
