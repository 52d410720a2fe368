package extend

import (
	"math/bits"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// Rescorer scores hits on another scale than the one that they were aligned by.
type Rescorer struct {
	Text    Text
	Scoring dp.Scoring

	window []seq.Planes
}

// Score returns the score of a hit's whole alignment, and that of its best stretch.
func (r *Rescorer) Score(read *seq.Read, hit *Hit) (whole, best int) {
	r.window = r.Text.Load(r.window, hit.Start, int(hit.End-hit.Start))
	s, lowest := &r.Scoring, 0
	add := func(score int) {
		whole += score
		lowest = min(lowest, whole)
		best = max(best, whole-lowest)
	}
	var space [1]sam.CigarOp
	q, t := int(hit.QueryStart), 0
	for _, op := range hit.Ops(&space) {
		switch n := op.Len(); op.Type() {
		case sam.CigarInsertion:
			add(-s.Insertion.Cost(n))
			q += n
		case sam.CigarDeletion:
			add(-s.Deletion.Cost(n))
			t += n
		default:
			matchedFrom := 0
			for done := 0; done < n; done += 64 {
				a, b := seq.At(read.Planes[hit.Strand], q+done), seq.At(r.window, t+done)
				known := seq.Known(&a) & seq.Known(&b)
				for flaws := ^seq.Compatible(&a, &b) & seq.LowBits(n-done); flaws != 0; flaws &= flaws - 1 {
					at := bits.TrailingZeros64(flaws)
					add(s.Match * (done + at - matchedFrom))
					if matchedFrom = done + at + 1; known>>at&1 == 1 {
						add(-s.Mismatch)
					} else {
						add(-s.Unknown)
					}
				}
			}
			add(s.Match * (n - matchedFrom))
			q, t = q+n, t+n
		}
	}
	return whole, best
}
