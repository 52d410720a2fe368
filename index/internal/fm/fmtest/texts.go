package fmtest

import "math/rand/v2"

// Uniform returns n symbols drawn evenly from the first alphabet values.
func Uniform(random *rand.Rand, n, alphabet int) []byte {
	text := make([]byte, n)
	for i := range text {
		text[i] = byte(random.IntN(alphabet))
	}
	return text
}

// Skewed returns n symbols of very unequal frequency, with runs and repeated stretches.
func Skewed(random *rand.Rand, n, alphabet int) []byte {
	order := random.Perm(alphabet)
	text := make([]byte, 0, n)
	for len(text) < n {
		if len(text) > 0 && random.IntN(100) == 0 {
			from := max(0, len(text)-1<<random.IntN(14))
			for i := range min(random.IntN(200), n-len(text)) {
				text = append(text, text[from+i])
			}
			continue
		}
		rank := int(random.ExpFloat64() * (1 + float64(alphabet)/12))
		text = append(text, byte(order[rank%alphabet]))
	}
	return text
}

// Markov returns n symbols in which each symbol has only two successors, so that contexts matter.
func Markov(random *rand.Rand, n, alphabet int) []byte {
	text := make([]byte, n)
	last := 0
	for i := range text {
		last = (2*last + random.IntN(2)) % alphabet
		text[i] = byte(last)
	}
	return text
}
