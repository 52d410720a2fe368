package dp

import (
	"math"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
)

// trace appends the operations of the alignment that ends in a block with the given score, from
// its end backwards, and returns its box and the score that it started with. It only ever moves to
// earlier anti-diagonals, so each leg is filled again at most once.
func (a *LocalAligner) trace(cigar sam.Cigar, number, score int) (sam.Cigar, Box, int) {
	b := a.load(number)
	at := indexOf(a.scores[b.offset+2*b.width:], int16(score-b.base))
	sum := (a.first+number)<<blockShift + 1 + at/b.width
	diagonal := b.lowest + 2*(at%b.width) + sum&1
	i, j := (sum-diagonal)/2, (sum+diagonal)/2
	box := Box{i, i, j, j}
	first, kept, start := len(cigar), len(cigar), score
	for {
		var run int
		run, score = a.runInto(i, j, score)
		if run > 0 {
			i, j = i-run, j-run
			cigar = path.Append(cigar, first, sam.CigarMatch, run)
			box.QueryStart, box.TargetStart, kept, start = i, j, len(cigar), score
		}
		kind, n := a.gapInto(i, j, score)
		if n == 0 {
			return cigar[:kept], box, start
		}
		cigar = path.Append(cigar, first, kind, n)
		if kind == sam.CigarDeletion {
			j, score = j-n, score+a.scoring.Deletion.Cost(n)
		} else {
			i, score = i-n, score+a.scoring.Insertion.Cost(n)
		}
	}
}

// locate returns a cell's block and its place among the scores, or nil if it was not filled.
func (a *LocalAligner) locate(i, j int) (*block, int) {
	number := (i+j-1)>>blockShift - a.first
	if number < 0 {
		return nil, 0
	}
	b := a.load(number)
	diagonal := j - i - b.lowest
	if uint(diagonal) >= uint(2*b.width) {
		return nil, 0
	}
	return b, b.offset + ((i+j-1)&(2*blockRounds-1)+2)*b.width + diagonal>>1
}

// runInto follows a cell's diagonal back for as long as that explains its score. It returns how
// far that is and the score there.
func (a *LocalAligner) runInto(i, j, score int) (run, before int) {
	for {
		b, at := a.locate(i-run, j-run)
		if b == nil {
			return run, score
		}
		steps := (i+j-2*run-1)&(2*blockRounds-1)/2 + 1
		query := a.query[localPad+a.box.QueryEnd-i+run:][:steps]
		target := a.target[localPad+j-run-a.box.TargetStart-steps:][:steps]
		taken, stored := a.kernel.runBack(a.scores[:at+1], 2*b.width, query, target, b.start-b.base)
		run, score = run+taken, stored+b.base
		if taken < steps {
			return run, score
		}
	}
}

func (a *LocalAligner) score(i, j int) int {
	b, at := a.locate(i, j)
	if b == nil {
		return math.MinInt32
	}
	return int(a.scores[at]) + b.base
}

// gapInto finds the shortest gap that gives a cell its score. There is none where the alignment
// starts, which is at its block's start score unless it fell further behind than MaxSpread.
func (a *LocalAligner) gapInto(i, j, score int) (sam.CigarOpType, int) {
	if b, _ := a.locate(i, j); b == nil || score == b.start {
		return sam.CigarMatch, 0
	}
	for n := 1; n <= max(i-a.box.QueryStart, j-a.box.TargetStart); n++ {
		if a.score(i, j-n) == score+a.scoring.Deletion.Cost(n) {
			return sam.CigarDeletion, n
		}
		if a.score(i-n, j) == score+a.scoring.Insertion.Cost(n) {
			return sam.CigarInsertion, n
		}
	}
	return sam.CigarMatch, 0
}
