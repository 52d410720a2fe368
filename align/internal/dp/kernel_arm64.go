//go:build !purego

package dp

//go:noescape
func fillOnePrice(k *kernel, scores, gaps *int16, query, target *byte, rounds, width int) (best, last int)

//go:noescape
func fillTwoPrices(k *kernel, scores, gaps *int16, query, target *byte, rounds, width int) (best, last int)

func (k *kernel) fill(scores, gaps []int16, query, target []byte, width, rounds int) (best, last int) {
	if k.twoPrices {
		return fillTwoPrices(k, &scores[0], &gaps[0], &query[0], &target[0], rounds, width)
	}
	return fillOnePrice(k, &scores[0], &gaps[0], &query[0], &target[0], rounds, width)
}
