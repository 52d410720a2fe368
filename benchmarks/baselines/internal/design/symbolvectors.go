package design

// SymbolVectors marks where each symbol occurs in a bit vector of its own: one rank a step, at a
// size that grows in proportion to the alphabet.
type SymbolVectors struct{ Vectors []RankBits }

// NewSymbolVectorIndex builds an FM-index with one rank bit vector for each symbol.
func NewSymbolVectorIndex(s *SuffixArray, t BWT, sampleRate int) *FMIndex {
	vectors := make([]RankBits, len(t.Alphabet.Letters))
	for code := range vectors {
		vectors[code].Bits = zeroBits(len(t.Last))
	}
	for i, code := range t.Last {
		vectors[code].set(i)
	}
	for code := range vectors {
		vectors[code] = newRankBits(vectors[code].Bits)
	}
	return newFMIndex(s, t, sampleRate, &SymbolVectors{vectors}, markInBitVector)
}

func (v *SymbolVectors) rank(code byte, i int) int { return v.Vectors[code].rank(i) }

func (v *SymbolVectors) access(i int) (code byte, rank int) {
	for v.Vectors[code].get(i) == 0 {
		code++
	}
	return code, v.rank(code, i)
}

func (v *SymbolVectors) size() int {
	total := 0
	for code := range v.Vectors {
		total += v.Vectors[code].size()
	}
	return total
}
