package seq

import "math/bits"

// encodePortable reads the letters that padded holds between 64 zeros at either end. It fills
// the planes of both strands for A, C, G and T, and the two halves of bases likewise, and returns
// how many such letters there are.
func encodePortable(padded, bases []byte, forward, reverse []Planes) (count int) {
	letters := padded[64 : len(padded)-64]
	clear(bases)
	clear(forward)
	clear(reverse)
	for i, letter := range letters {
		if alleles := allelesOf[letter]; bits.OnesCount8(alleles) == 1 {
			base, j := bits.TrailingZeros8(alleles)&3, len(letters)-1-i
			bases[i], bases[len(bases)/2+j] = byte(base), byte(3-base)
			forward[i>>6][base] |= 1 << (i & 63)
			reverse[j>>6][3-base] |= 1 << (j & 63)
			count++
		}
	}
	return count
}
