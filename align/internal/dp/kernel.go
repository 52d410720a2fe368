package dp

// The kinds of gap that a cell hands on: both prices of a deletion, then of an insertion.
const (
	gapKinds       = 4
	firstInsertion = 2
)

// gapIndex places the score of a gap that leaves a lane. A vector's kinds lie together, and one
// unreachable vector follows the band.
func gapIndex(kind, lane int) int { return lane&^(lanes-1)*gapKinds + kind*lanes + lane&(lanes-1) }

// kernel holds a Scoring as the vector code loads it.
type kernel struct {
	// open is the price of a gap's first letter and extend that of each further one.
	open, extend [gapKinds][lanes]int16
	// floor is the least score of a cell: where a local alignment starts afresh.
	floor [lanes]int16
	// pairs gives the score of two letters by the lesser of 2 and their common bits.
	pairs [lanes]int8
	// twoPrices is set if a gap has two different prices.
	twoPrices bool
	inWords   *wordKernel
}

func newKernel(s *Scoring) (k kernel) {
	k.pairs = [lanes]int8{int8(-s.Unknown), int8(-s.Mismatch), int8(s.Match)}
	for kind, gap := range [gapKinds]Gap{s.Deletion[0], s.Deletion[1], s.Insertion[0], s.Insertion[1]} {
		for lane := range lanes {
			k.open[kind][lane], k.extend[kind][lane] = int16(gap.Open+gap.Extend), int16(gap.Extend)
		}
	}
	k.setFloor(unreachable)
	k.twoPrices = s.Deletion[0] != s.Deletion[1] || s.Insertion[0] != s.Insertion[1]
	return k
}

func (k *kernel) setFloor(floor int16) {
	for lane := range k.floor {
		k.floor[lane] = floor
	}
}

// fillPlain computes pairs of anti-diagonals, an odd and an even one each. scores starts with
// the two before them. Round r reads target from r on, and query from rounds-r on for its odd
// anti-diagonal and from one less for its even one. Every other kernel is held equal to this one.
func (k *kernel) fillPlain(scores, gaps []int16, query, target []byte, width, rounds int) (best, last int) {
	best = unreachable
	for r := range rounds {
		rows := scores[2*r*width:]
		last = max(
			k.antiDiagonal(rows[2*width:][:width], rows, gaps, query[rounds-r:], target[r:], true),
			k.antiDiagonal(rows[3*width:][:width], rows[width:], gaps, query[rounds-r-1:], target[r:], false),
		)
		best = max(best, last)
	}
	return best, last
}

// antiDiagonal fills one. An odd one takes insertions from the next lane and an even one
// deletions from the previous lane; the other kind stays in its lane.
func (k *kernel) antiDiagonal(scores, before, gaps []int16, query, target []byte, odd bool) int {
	best := unreachable
	previous := [2]int{unreachable, unreachable}
	for lane := range scores {
		here, next := gaps[gapIndex(0, lane):], gaps[gapIndex(0, lane+1):]
		in := [gapKinds]int{int(here[0]), int(here[lanes]), int(here[2*lanes]), int(here[3*lanes])}
		if odd {
			in[firstInsertion], in[firstInsertion+1] = int(next[2*lanes]), int(next[3*lanes])
		} else {
			in[0], in[1], previous = previous[0], previous[1], [2]int{in[0], in[1]}
		}
		if !k.twoPrices {
			in[1], in[firstInsertion+1] = unreachable, unreachable
		}
		score := int(before[lane]) + int(k.pairs[min(query[lane]&target[lane], 2)])
		score = min(max(score, in[0], in[1], in[2], in[3], int(k.floor[0])), -unreachable-1)
		scores[lane], best = int16(score), max(best, score)
		for kind, gap := range in {
			here[kind*lanes] = int16(max(score-int(k.open[kind][0]), gap-int(k.extend[kind][0]), unreachable))
		}
	}
	return best
}

// kindStep steps through the kinds of gap that count. With one price the second kinds are ignored,
// and a kernel may leave anything in them.
func (k *kernel) kindStep() int {
	if k.twoPrices {
		return 1
	}
	return 2
}
