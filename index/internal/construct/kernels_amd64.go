//go:build !purego

package construct

import "golang.org/x/sys/cpu"

var useKernels = cpu.X86.HasAVX2 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// longestCall, in steps, returns to Go often enough for the scheduler.
const longestCall = 2048

// codeBits has, for each code, its bit in each plane; codeMasks has zero for a one and all ones for a zero.
//
//nolint:unused // read by the assembly
var codeBits, codeMasks = func() (bits, masks [Symbols][4]uint64) {
	for code := range bits {
		for plane := range bits[code] {
			bits[code][plane] = uint64(code) >> plane & 1
			masks[code][plane] = bits[code][plane] - 1
		}
	}
	return bits, masks
}()

// searchJob is the argument of searchKernel.
type searchJob struct {
	bwt        *BWT
	text       *byte
	entries    *entry
	pieceStart int64
}

// searchKernel takes a number of steps with each search. None may reach position 0.
//
//go:noescape
func searchKernel(job *searchJob, searches []search, steps int64)

func (bwt *BWT) stepSearches(b *builder, searches []search, steps, pieceStart int64) {
	job := searchJob{bwt, &b.text[0], &b.entries[0], pieceStart}
	for useKernels && steps > 1 {
		taken := min(steps-1, longestCall)
		searchKernel(&job, searches, taken)
		steps -= taken
	}
	bwt.stepSearchesPortable(b, searches, steps, pieceStart)
}

//go:noescape
func rewriteKernel(job *rewriteJob)

func (j *rewriteJob) run() {
	if useKernels {
		rewriteKernel(j)
	} else {
		j.runPortable()
	}
}
