//go:build !purego

package gunzip

import "golang.org/x/sys/cpu"

func (r *Reader) decodeQuickly(inLimit, outLimit int) {
	if cpu.X86.HasAVX2 && cpu.X86.HasBMI2 && !r.portable {
		decodeAVX2(r, inLimit, outLimit)
	} else {
		r.decodePortably(inLimit, outLimit)
	}
}

// decodeAVX2 is decodePortably, though it may stop a few steps sooner.
//
//go:noescape
func decodeAVX2(r *Reader, inLimit, outLimit int)
