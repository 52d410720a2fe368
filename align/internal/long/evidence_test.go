package long

import (
	"testing"

	"github.com/wavelign/wavelign/align/internal/model"
)

func TestTheJudgeHearsOfUnalignedChainsAndOfCopies(t *testing.T) {
	m, winner := madeUp(t)
	winner.support = [2]int{3, 5}
	mapQ := func(c contest) int {
		whole := part{differences: winner.differences(winner.bases())}
		c.winner = winner
		m.weigh(&whole, &c, model.RateTables{}.Of(whole.differences), significance{overBackground: beyondDoubt})
		return whole.odds.MapQ()
	}
	alone := mapQ(contest{copies: 1})
	if chained := mapQ(contest{copies: 1, unaligned: []candidate{{lead: 1}}}); alone < 50 || chained > 20 {
		t.Errorf("MAPQ %d alone, and %d beside a chain with one seed less", alone, chained)
	}
	if copied := mapQ(contest{copies: 1000}); copied > 20 {
		t.Errorf("MAPQ %d among a thousand copies", copied)
	}
}
