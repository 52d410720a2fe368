//go:build !purego

package dp

import "golang.org/x/sys/cpu"

var useAVX2, useAVX512 = cpu.X86.HasAVX2, cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW

// fillNarrow keeps a band of one vector in registers.
//
//go:noescape
func fillNarrow(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)

// fillDouble keeps the gaps of two vectors there.
//
//go:noescape
func fillDouble(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)

//go:noescape
func fillWide(k *kernel, scores, gaps *int16, query, target *byte, rounds, width int) (best, last int)

// fillNarrowOnePrice and fillWideOnePrice leave out the second price of a gap, which short reads lack.
//
//go:noescape
func fillNarrowOnePrice(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)

//go:noescape
func fillWideOnePrice(k *kernel, scores, gaps *int16, query, target *byte, rounds, width int) (best, last int)

// fill32 and fill64 follow fillNarrow with AVX-512 for bands of that many lanes, which long reads use most.
//
//go:noescape
func fill32(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)

//go:noescape
func fill64(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)

func (k *kernel) fill(scores, gaps []int16, query, target []byte, width, rounds int) (best, last int) {
	switch {
	case !useAVX2:
		return k.fillPortable(scores, gaps, query, target, width, rounds)
	case !k.twoPrices && width == lanes:
		return fillNarrowOnePrice(k, &scores[0], &gaps[0], &query[0], &target[0], rounds)
	case !k.twoPrices:
		return fillWideOnePrice(k, &scores[0], &gaps[0], &query[0], &target[0], rounds, width)
	case width == lanes:
		return fillNarrow(k, &scores[0], &gaps[0], &query[0], &target[0], rounds)
	case useAVX512 && width == 32:
		return fill32(k, &scores[0], &gaps[0], &query[0], &target[0], rounds)
	case width == 2*lanes:
		return fillDouble(k, &scores[0], &gaps[0], &query[0], &target[0], rounds)
	case useAVX512 && width == 64:
		return fill64(k, &scores[0], &gaps[0], &query[0], &target[0], rounds)
	}
	return fillWide(k, &scores[0], &gaps[0], &query[0], &target[0], rounds, width)
}
