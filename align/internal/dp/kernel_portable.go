//go:build !(amd64 || arm64) || purego

package dp

func (k *kernel) fill(scores, gaps []int16, query, target []byte, width, rounds int) (best, last int) {
	return k.fillPortable(scores, gaps, query, target, width, rounds)
}
