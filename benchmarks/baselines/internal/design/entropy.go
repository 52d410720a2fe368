package design

import "math"

// Entropy returns the empirical entropy of order k in bits a symbol, straight from its definition:
// the cost of coding each symbol by its frequency after the k symbols before it.
func Entropy(text []byte, k int) float64 {
	contexts, followed := map[string]int{}, map[string]int{}
	for i := k; i < len(text); i++ {
		contexts[string(text[i-k:i])]++
		followed[string(text[i-k:i+1])]++
	}
	total := 0.0
	for word, count := range followed {
		total += float64(count) * math.Log2(float64(contexts[word[:k]])/float64(count))
	}
	return total / float64(max(1, len(text)))
}
