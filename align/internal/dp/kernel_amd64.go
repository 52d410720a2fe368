//go:build !purego

package dp

import "golang.org/x/sys/cpu"

// fillNarrow keeps a band of one vector in registers.
//
//go:noescape
func fillNarrow(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)

//go:noescape
func fillWide(k *kernel, scores, gaps *int16, query, target *byte, rounds, width int) (best, last int)

func (k *kernel) fill(scores, gaps []int16, query, target []byte, width, rounds int) (best, last int) {
	switch {
	case !cpu.X86.HasAVX2:
		return k.fillPortable(scores, gaps, query, target, width, rounds)
	case width == lanes:
		return fillNarrow(k, &scores[0], &gaps[0], &query[0], &target[0], rounds)
	}
	return fillWide(k, &scores[0], &gaps[0], &query[0], &target[0], rounds, width)
}
