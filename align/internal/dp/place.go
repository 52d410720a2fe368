package dp

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
)

// Place aligns the query anywhere within the band, at the price of clips[0] for leaving out its start
// and clips[1] for its end. It returns the operations in the space of cigar, their box, and their
// score without those prices. No gap may be cheaper to extend than Scoring.Unknown.
//
// Of equally good alignments it takes a clipped one before a whole one, and the one whose gaps lie
// furthest left.
func (a *Aligner) Place(cigar sam.Cigar, p Problem, clips [2]int) (sam.Cigar, Box, int) {
	a.start(&p)
	floor, highest := -clips[0], a.lowest+2*a.width-1
	// The filler before the query is charged as unknown, so each diagonal starts with what that will take.
	for lane := range a.width {
		odd, even := floor, floor
		if half := a.lowest/2 + lane; half >= 0 {
			odd, even = (half+1)*a.scoring.Unknown, half*a.scoring.Unknown
		}
		a.scores[lane], a.scores[a.width+lane] = int16(odd), int16(even)
	}
	a.kernel.setFloor(int16(floor))
	best, bestRound := floor, 0
	for lastRound := a.lastRound(); a.rounds < lastRound; {
		from := a.rounds
		if top, _ := a.fill(min(4*roundsPerCheck, lastRound-from)); top > best {
			best, bestRound = top, from
		}
	}
	a.kernel.setFloor(unreachable)

	var end Extension
	whole := a.bestAtQueryEnd()
	switch {
	case whole.Score == best || whole.Score > best-clips[1]:
		end = whole
	case best > (highest/2+1)*a.scoring.Unknown:
		end = a.firstCellWith(best, bestRound)
	default:
		// The best score may be the filler's.
		end = a.bestCell()
		if whole.Score == end.Score || whole.Score > end.Score-clips[1] {
			end = whole
		}
	}
	if end.Query == a.m {
		cigar, end.Target = a.plainestEnd(cigar, end, floor)
	}
	cigar, i, j := a.traceBack(cigar[:0], end.Query, end.Target, floor)
	if i > 0 && a.score(i, j) != floor {
		cigar, i = path.Append(cigar, 0, sam.CigarInsertion, i), 0
	}
	slices.Reverse(cigar)
	if i > 0 {
		end.Score -= floor
	}
	return cigar, Box{QueryStart: i, QueryEnd: end.Query, TargetStart: j, TargetEnd: end.Target}, end.Score
}

// bestCell returns the best cell that has used a letter of both sequences, and the first of equals.
func (a *Aligner) bestCell() Extension {
	found := Extension{Score: unreachable}
	for i := 1; i <= a.m; i++ {
		for j := max(1, i+a.lowest); j <= min(a.n, i+a.lowest+2*a.width-1); j++ {
			if score := a.score(i, j); score > found.Score || score == found.Score && i+j < found.Query+found.Target {
				found = Extension{Score: score, Query: i, Target: j}
			}
		}
	}
	return found
}

// plainestEnd chooses among the ends that tie with the given one, which uses the whole query, the first
// that the fewest gaps lead to. It returns its scratch space too.
func (a *Aligner) plainestEnd(scratch sam.Cigar, end Extension, floor int) (_ sam.Cigar, target int) {
	operations := func(j int) int {
		scratch, _, _ = a.traceBack(scratch[:0], a.m, j, floor)
		return len(scratch)
	}
	target = -1
	for j := max(0, a.m+a.lowest); j <= min(a.n, a.m+a.lowest+2*a.width-1); j++ {
		if a.score(a.m, j) == end.Score && (target < 0 || operations(j) < operations(target)) {
			target = j
		}
	}
	return scratch, max(target, 0)
}
