package long

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// maxTurnDrift is how many diagonals from the last an anchor may be, and still show where a read goes round a circle.
const maxTurnDrift = 64

type turnKey struct {
	contig int
	strand seq.Strand
}

// followTurns moves each anchor on a circle to the turn that the read has reached there, so that they chain
// over the origin. That is the turn in which it is nearest to the diagonal of those before it.
func (m *Mapper) followTurns(anchors []chain.Anchor) {
	slices.SortFunc(anchors, func(a, b chain.Anchor) int { return cmp.Or(cmp.Compare(a.Query, b.Query), cmp.Compare(a.Pos, b.Pos)) })
	clear(m.turns)
	for i := range anchors {
		a := &anchors[i]
		a.Pos = m.text.Unroll(a.Pos)
		period := m.text.Period(a.Pos)
		if period == 0 {
			continue
		}
		key := turnKey{m.text.Segment(a.Pos).Contig, a.Strand}
		followed, known := m.turns[key]
		if !known {
			followed = m.text.FirstTurn(a.Pos) - index.TextPos(a.Query)
		}
		way := ref.Shortest(a.Diagonal()-followed, period)
		a.Pos = followed + way + index.TextPos(a.Query)
		if max(way, -way) <= maxTurnDrift {
			m.turns[key] = followed + way
		}
	}
}
