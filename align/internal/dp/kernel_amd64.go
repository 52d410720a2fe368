//go:build !purego

package dp

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2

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
	case width == 2*lanes:
		return fillDouble(k, &scores[0], &gaps[0], &query[0], &target[0], rounds)
	}
	return fillWide(k, &scores[0], &gaps[0], &query[0], &target[0], rounds, width)
}
