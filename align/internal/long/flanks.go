package long

import (
	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/model"
)

// Where an array runs on to a read's end, the best score may come from sliding the whole flank onto
// other copies: a long gap costs a point for each base, which buys many mismatches. That hides the
// variant and invents hundreds of small ones. The flank's seeds tell, and the model, in which a gap's
// length counts for little, decides.

// slideMargin is by how much likelier the alignment that follows the seeds must be.
const slideMargin = 2 * judge.MaxMapQ * model.Phred

// pins are the places on the strand that an alignment must start before and end after, or 0.
type pins struct{ start, end int }

// unslide returns the alignment that follows a chain to its ends, if the best-scoring one has slid
// off it and is the less likely for that.
func (m *Mapper) unslide(best *alignment, anchors chain.Anchors, open stretch) (alignment, bool) {
	if anchors[0].Strand != best.Strand || anchors[0].Pos > best.End || anchors[len(anchors)-1].Pos < best.Start || m.spare() < -m.budget {
		return alignment{}, false
	}
	bases := m.stretchOf(&best.Hit)
	anchors = anchors.Within(bases.start, bases.end, m.read.Length)
	if len(anchors) < decisiveLead {
		return alignment{}, false
	}
	if held, _ := best.holds(anchors); held == 0 || held > len(anchors)-decisiveLead {
		return alignment{}, false
	}
	var pinned pins
	if lost := anchors[:best.strays(anchors, forward)]; lost.Support() >= decisiveLead {
		pinned.start = int(lost[len(lost)/4].Query)
	}
	if lost := anchors[len(anchors)-best.strays(anchors, backward):]; lost.Support() >= decisiveLead {
		pinned.end = int(lost[len(lost)-1-len(lost)/4].Query)
	}
	if pinned == (pins{}) {
		return alignment{}, false
	}
	// The array has used up the budget, as like as not, and this matters more than its rivals did.
	loan := max(0, m.budget/2-m.spare())
	m.cells -= loan
	found := m.alignPinned(anchors, open, pinned, 0)
	m.cells += loan
	if found.Score <= 0 || 10*found.bases().length() < 9*bases.length() {
		return alignment{}, false
	}
	own, other := found.differences(found.bases()), best.differences(best.bases())
	rates := m.rates.Of(own)
	found.copied = rates.AsCopies(own) - rates.OverRandom(own)
	return found, rates.AsCopies(own)-rates.AsCopies(other) >= int64(slideMargin)
}

// strays returns how many anchors, going from one end of their chain, lie mostly off the alignment.
func (a *alignment) strays(anchors chain.Anchors, d direction) (count int) {
	sum, peak := 0, 0
	for n := range anchors {
		i := n
		if d == backward {
			i = len(anchors) - 1 - n
		}
		if held, _ := a.holds(anchors[i : i+1]); held > 0 {
			sum--
		} else if sum++; sum > peak {
			peak, count = sum, n+1
		}
	}
	return count
}

// pin confines the corridor's wide areas, and the alignment's ends, as the pins say.
func (m *Mapper) pin(anchors chain.Anchors, pinned pins) {
	f := &m.frame
	f.wide = f.Box
	if pinned == (pins{}) {
		return
	}
	for i := range anchors {
		switch at := f.cell(anchors[i].Query, anchors[i].Pos); at.query {
		case 0:
		case pinned.start:
			m.corridor.StartBefore(at.query, at.target)
			f.wide.QueryStart, f.wide.TargetStart = at.query+pinClearance, at.target+pinClearance
		case pinned.end:
			m.corridor.EndAfter(at.query, at.target)
			f.wide.QueryEnd, f.wide.TargetEnd = at.query-pinClearance, at.target-pinClearance
		}
	}
}

// pinClearance keeps wide areas out of a pin's block of the corridor, in bases.
const pinClearance = 64
