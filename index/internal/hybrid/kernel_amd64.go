//go:build !purego

package hybrid

import "golang.org/x/sys/cpu"

var useKernel = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// firstBytes, read from byte 32-n on, is a mask of the first n bytes of a register.
//
//nolint:unused // read by the assembly
var firstBytes = func() (mask [2 * pieceBytes]byte) {
	for i := range pieceBytes {
		mask[i] = 0xff
	}
	return mask
}()

// ranksKernel takes from 1 to Batch positions. Whatever they and the directory hold, it reads only within the vector.
//
//go:noescape
func ranksKernel(v *Vector, answers *Answer, positions []uint64)

// Ranks answers for each of at most Batch positions, which may be as high as the length.
func (v *Vector) Ranks(answers []Answer, positions []uint64) {
	if n := len(positions); useKernel && n > 0 && n <= Batch {
		ranksKernel(v, &answers[:n][0], positions)
	} else {
		v.ranksPortable(answers, positions)
	}
}
