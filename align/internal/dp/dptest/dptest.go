// Package dptest holds the plain dynamic program that tests hold the fast ones to.
package dptest

import (
	"slices"

	"github.com/biogo/hts/sam"
)

// Scores are the rules of an alignment.
type Scores struct {
	Pair func(query, target byte) int
	// Deletion and Insertion hold the opening and the extension price of two kinds of gap.
	Deletion, Insertion [2][2]int
}

func cost(prices *[2][2]int, n int) int {
	return min(prices[0][0]+n*prices[0][1], prices[1][0]+n*prices[1][1])
}

// Alignment is a local alignment.
type Alignment struct {
	Score, QueryStart, TargetStart int
	Cigar                          sam.Cigar
}

// Local fills the whole matrix and returns the best local alignment. Among equals it ends first,
// and has its gaps furthest left.
func (s *Scores) Local(query, target []byte) Alignment {
	const never = -1 << 30
	width := len(target) + 1
	h := make([]int32, (len(query)+1)*width)
	at := func(i, j int) int { return int(h[i*width+j]) }
	down := slices.Repeat([][2]int{{never, never}}, width)
	best, i, j := 0, 0, 0
	for row := 1; row <= len(query); row++ {
		across := [2]int{never, never}
		for column := 1; column < width; column++ {
			score := max(0, at(row-1, column-1)+s.Pair(query[row-1], target[column-1]))
			for kind := range 2 {
				across[kind] = max(across[kind], at(row, column-1)-s.Deletion[kind][0]) - s.Deletion[kind][1]
				down[column][kind] = max(down[column][kind], at(row-1, column)-s.Insertion[kind][0]) - s.Insertion[kind][1]
				score = max(score, across[kind], down[column][kind])
			}
			h[row*width+column] = int32(score)
			if score > best || score == best && row+column <= i+j {
				best, i, j = score, row, column
			}
		}
	}
	var cigar sam.Cigar
	add := func(kind sam.CigarOpType, n int) {
		if last := len(cigar) - 1; last >= 0 && cigar[last].Type() == kind {
			n, cigar = n+cigar[last].Len(), cigar[:last]
		}
		cigar = append(cigar, sam.NewCigarOp(kind, n))
	}
	for at(i, j) > 0 {
		if at(i, j) == at(i-1, j-1)+s.Pair(query[i-1], target[j-1]) {
			add(sam.CigarMatch, 1)
			i, j = i-1, j-1
			continue
		}
		for n := 1; ; n++ {
			if n <= j && at(i, j) == at(i, j-n)-cost(&s.Deletion, n) {
				add(sam.CigarDeletion, n)
				j -= n
				break
			}
			if n <= i && at(i, j) == at(i-n, j)-cost(&s.Insertion, n) {
				add(sam.CigarInsertion, n)
				i -= n
				break
			}
		}
	}
	slices.Reverse(cigar)
	return Alignment{best, i, j, cigar}
}
