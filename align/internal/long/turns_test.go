package long

import (
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/index"
)

func TestAnchorsFollowAReadThatDriftsRoundACircle(t *testing.T) {
	const period, spacing, drift = 500, 100, 7
	ix := aligntest.Index(t, index.Fast, aligntest.NewSource(1).Bases(period))
	searcher, err := ix.NewSearcher(true)
	if err != nil {
		t.Fatal(err)
	}
	contigs := &ref.Contigs{Circles: ref.NewCircles(searcher, false, ix.Contigs(), []int{0})}
	m := &Mapper{text: ref.Text{Searcher: searcher, Contigs: contigs}, turns: map[turnKey]index.TextPos{}}
	var anchors []chain.Anchor
	for i := range 200 {
		anchors = append(anchors, chain.Anchor{Query: int32(spacing * i), Pos: searcher.Segment(0).Start + index.TextPos((spacing+drift)*i%period)})
	}
	m.followTurns(anchors)
	for i := 1; i < len(anchors); i++ {
		if step := anchors[i].Pos - anchors[i-1].Pos; step != spacing+drift {
			t.Fatalf("anchor %d lies %d bases after the one before", i, step)
		}
	}
}
