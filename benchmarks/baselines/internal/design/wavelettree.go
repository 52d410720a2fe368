package design

// WaveletTree halves the alphabet at each node and keeps one bit a symbol that says which half it is
// in (Grossi, Gupta and Vitter 2003). The tree is balanced and its bit vectors are plain.
type WaveletTree struct {
	Lo, Hi   int // the codes below this node, half-open; a leaf has at most one
	Upper    RankBits
	Children []WaveletTree
}

// NewWaveletIndex builds an FM-index with one wavelet tree over the whole BWT, without boosting.
func NewWaveletIndex(s *SuffixArray, t BWT, sampleRate int) *FMIndex {
	tree := newWaveletTree(t.Last, 0, len(t.Alphabet.Letters))
	return newFMIndex(s, t, sampleRate, &tree, markInBitVector)
}

func newWaveletTree(codes []byte, lo, hi int) WaveletTree {
	w := WaveletTree{Lo: lo, Hi: hi}
	if hi-lo <= 1 {
		return w
	}
	var upper Bits
	var halves [2][]byte
	for _, code := range codes {
		half := w.halfOf(code)
		upper.append(half)
		halves[half] = append(halves[half], code)
	}
	w.Upper = newRankBits(upper)
	w.Children = []WaveletTree{newWaveletTree(halves[0], lo, w.middle()), newWaveletTree(halves[1], w.middle(), hi)}
	return w
}

func (w *WaveletTree) middle() int { return (w.Lo + w.Hi + 1) / 2 }

func (w *WaveletTree) halfOf(code byte) uint64 {
	if int(code) >= w.middle() {
		return 1
	}
	return 0
}

// descend follows offset i into one child.
func (w *WaveletTree) descend(half uint64, i int) (*WaveletTree, int) {
	if half == 1 {
		return &w.Children[1], w.Upper.rank(i)
	}
	return &w.Children[0], i - w.Upper.rank(i)
}

func (w *WaveletTree) rank(code byte, i int) int {
	for w.Children != nil {
		w, i = w.descend(w.halfOf(code), i)
	}
	return i
}

func (w *WaveletTree) access(i int) (code byte, rank int) {
	for w.Children != nil {
		w, i = w.descend(w.Upper.get(i), i)
	}
	return byte(w.Lo), i
}

func (w *WaveletTree) size() int {
	if w.Children == nil {
		return 0
	}
	return w.Upper.size() + w.Children[0].size() + w.Children[1].size()
}
