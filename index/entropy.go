package index

import (
	"fmt"
	"math"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// maxEntropyOrder is far past the order at which contexts stop repeating in any real text.
const maxEntropyOrder = 64

// Entropy returns the empirical entropies H_0 to H_k of the indexed text, in bits a symbol.
// H_k is the least that a coder can spend if it predicts each symbol from the k before it, with
// its model for free. The time grows with the number of contexts that repeat, and k is at most 64.
func (ix *Index) Entropy(k int) ([]float64, error) {
	if ix.layout == nil {
		return nil, errClosed
	}
	if k < 0 || k > maxEntropyOrder {
		return nil, fmt.Errorf("the order of an entropy must be from 0 to %d, not %d", maxEntropyOrder, k)
	}
	n := ix.layout.Len()
	walk := contextWalk{layout: ix.layout, tail: make([]fm.Symbol, min(int64(k), n)), bits: make([]float64, k+1)}
	ix.layout.Extract(walk.tail, fm.Pos(n-int64(len(walk.tail))))
	walk.visit(ix.allRows(), 0, true)
	for order, bits := range walk.bits {
		walk.bits[order] = max(0, bits/float64(max(1, n)))
	}
	return walk.bits, nil
}

// contextWalk visits every string of up to k symbols that repeats. With f(x) = x log x, n H_k is
// the sum of f over the counts of the contexts, less its sum over the strings one symbol longer.
type contextWalk struct {
	layout fm.Layout
	// tail is the end of the text, the one place where no symbol follows a context.
	tail     []fm.Symbol
	bits     []float64
	branches []fm.Branch
}

func (w *contextWalk) visit(rows fm.Interval, length int, endsText bool) {
	followed := rows.Size()
	if endsText {
		followed--
	}
	w.bits[length] += xLogX(followed)
	first := len(w.branches)
	w.branches = w.layout.Branches(w.branches, rows)
	for _, branch := range w.branches[first:] {
		w.bits[length] -= xLogX(branch.Size())
		if branch.Size() > 1 && length+1 < len(w.bits) {
			w.visit(branch.Interval, length+1, endsText && branch.Symbol == w.tail[len(w.tail)-1-length])
		}
	}
	w.branches = w.branches[:first]
}

func xLogX(x int64) float64 {
	if x < 2 {
		return 0
	}
	return float64(x) * math.Log2(float64(x))
}
