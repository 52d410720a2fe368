package dp

import (
	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
)

// Trace appends the last alignment's operations to cigar, from its end back to the origin.
func (a *Aligner) Trace(cigar sam.Cigar) sam.Cigar {
	first := len(cigar)
	cigar, i, j := a.traceBack(cigar, a.endQuery, a.endTarget, unreachable-1)
	cigar = path.Append(cigar, first, sam.CigarInsertion, i)
	return path.Append(cigar, first, sam.CigarDeletion, j)
}

// traceBack appends the operations that lead to cell (i, j), last first, until it comes to an edge of
// the matrix or to a score of floor. It returns that cell.
func (a *Aligner) traceBack(cigar sam.Cigar, i, j, floor int) (_ sam.Cigar, query, target int) {
	first := len(cigar)
	for i > 0 && j > 0 {
		at := (i+j+1)*a.width + (j-i-a.lowest)>>1
		limit := min(i, j)
		run, score := a.kernel.runBack(a.scores[:at+1], 2*a.width, a.query[a.pad+a.m-i:][:limit], a.target[a.pad+j-limit:][:limit], floor)
		cigar = path.Append(cigar, first, sam.CigarMatch, run)
		i, j = i-run, j-run
		if i == 0 || j == 0 || score == floor {
			break
		}
		kind, n := a.gapInto(i, j, score)
		cigar = path.Append(cigar, first, kind, n)
		if kind == sam.CigarDeletion {
			j -= n
		} else {
			i -= n
		}
	}
	return cigar, i, j
}

// runBack follows the diagonal of the last of scores, whose cells are stride apart, for as long as its letters
// explain it and it is not at floor. query is reversed. It returns how far that is, and the score there.
func (k *kernel) runBack(scores []int16, stride int, query, target []byte, floor int) (run, score int) {
	at := len(scores) - 1
	score, target = int(scores[at]), target[:len(query)]
	for run, letter := range query {
		at -= stride
		before := int(scores[at])
		if score == floor || before+int(k.pairs[min(letter&target[len(target)-1-run], 2)]) != score {
			return run, score
		}
		score = before
	}
	return len(query), score
}

// gapInto finds the shortest gap that gives a cell its score.
func (a *Aligner) gapInto(i, j, score int) (sam.CigarOpType, int) {
	for n := 1; n <= max(i, j); n++ {
		if a.score(i, j-n)-a.scoring.Deletion.Cost(n) == score {
			return sam.CigarDeletion, n
		}
		if a.score(i-n, j)-a.scoring.Insertion.Cost(n) == score {
			return sam.CigarInsertion, n
		}
	}
	// Only a score that left the 16-bit range has no source; any step towards the origin will do.
	return sam.CigarInsertion, 1
}
