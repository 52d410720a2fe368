package dp

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
)

// headStart is the score with which a global alignment starts. None falls by as much, so none starts afresh.
const headStart = 1 << 28

// Global aligns two sequences whole, however long their gaps and low their score, and appends the operations to
// cigar. The corridor's box must be theirs, from cell (0, 0). It reports false if the alignment fell further
// behind than MaxSpread.
func (a *LocalAligner) Global(cigar sam.Cigar, c *Corridor, query, target []byte) (sam.Cigar, bool) {
	origin := block{band: band{}.holding(c.spans[0]), base: headStart - baseLevel}
	lane := -origin.lowest / 2
	a.rows = filled(a.rows, 2*origin.width, unreachable)
	a.gaps = filled(a.gaps, gapKinds*(origin.width+lanes), unreachable)
	a.rows[origin.width+lane] = baseLevel
	for kind := range gapKinds {
		a.gaps[gapIndex(kind, lane)] = baseLevel - a.kernel.open[kind][0]
	}
	a.fillAll(c, query, target, origin, headStart)

	first, i, j := len(cigar), len(query), len(target)
	for i > 0 && j > 0 {
		kind := path.Block
		n, _ := a.runInto(i, j, a.score(i, j))
		if n == 0 {
			kind, n = a.gapInto(i, j, a.score(i, j))
		}
		step := path.Step{Kind: kind, Length: n}
		i, j = i-step.QueryEnd(), j-step.TargetEnd()
		if n == 0 || i < 0 || j < 0 {
			return cigar[:first], false
		}
		cigar = path.Append(cigar, first, kind, n)
	}
	cigar = path.Append(cigar, first, path.Insertion, i)
	cigar = path.Append(cigar, first, path.Deletion, j)
	slices.Reverse(cigar[first:])
	return cigar, true
}
