// Package dp aligns two sequences with two-piece affine gaps: an Aligner from a shared origin and
// within a band, a LocalAligner anywhere within a Corridor of any length.
//
// Cell (i, j) has used i query and j target letters and lies on diagonal j-i. The matrix is filled
// by anti-diagonals, whose cells do not depend on each other; each holds every other diagonal of the
// band, so a vector of 16 scores covers 32 diagonals. Only the best scores are kept, and the
// traceback finds a gap's length by looking along its row or column.
//
// A letter is a byte as seq.Unpack writes it.
package dp

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/wavelign/wavelign/align/internal/path"
)

const (
	lanes = 16
	// BandStep is the number of diagonals that one vector covers; bands are rounded up to it.
	BandStep = 2 * lanes
	// unreachable is the score of a cell that no path reaches.
	unreachable = math.MinInt16
	// MaxScore bounds the size of the scores that a matrix may come to.
	MaxScore = 30000
	// roundsPerCheck is how many pairs of anti-diagonals are filled between two looks at the
	// scores: fewer stop a hopeless extension sooner, more cost fewer calls.
	roundsPerCheck = 8
)

// Gap prices a gap of n letters at Open + n*Extend.
type Gap struct{ Open, Extend int }

// Gaps holds two prices, of which the lower applies.
type Gaps [2]Gap

// Cost returns the price of a gap of n letters.
func (g *Gaps) Cost(n int) int { return min(g[0].Open+n*g[0].Extend, g[1].Open+n*g[1].Extend) }

// Scoring holds the reward and the penalties as positive numbers; those for letters are below 128.
type Scoring struct {
	Match, Mismatch int
	// Unknown is the penalty where either letter is N.
	Unknown             int
	Deletion, Insertion Gaps
}

// Alleles scores two sets of bases, of which an empty one is unknown.
func (s *Scoring) Alleles(a, b uint8) int {
	switch {
	case a == 0 || b == 0:
		return -s.Unknown
	case a&b == 0:
		return -s.Mismatch
	}
	return s.Match
}

// MismatchPenalty returns what two letters cost that do not match, if both are known or not.
func (s *Scoring) MismatchPenalty(known bool) int {
	if known {
		return s.Mismatch
	}
	return s.Unknown
}

// JoinCost returns what a join of a path costs. Only gaps do.
func (s *Scoring) JoinCost(join path.Step) int {
	switch join.Kind {
	case path.Insertion:
		return s.Insertion.Cost(join.Length)
	case path.Deletion:
		return s.Deletion.Cost(join.Length)
	}
	return 0
}

// Problem is two sequences to align.
type Problem struct {
	Query, Target []byte
	// Backward puts the origin at the sequences' ends instead of their starts.
	Backward bool
	// Lowest and Highest are the diagonals that the band must reach; it always holds diagonal 0.
	Lowest, Highest int
}

// Aligner holds the scratch space of one goroutine.
type Aligner struct {
	scoring Scoring
	kernel  kernel
	// query is reversed, so that the letters along an anti-diagonal are adjacent in both.
	query, target []byte
	m, n          int
	// lowest is the band's first diagonal, an even one, and width its lanes.
	lowest, width int
	// pad is the number of filler letters around both sequences.
	pad    int
	scores []int16
	gaps   []int16
	rounds int
	// endQuery and endTarget are where Trace starts.
	endQuery, endTarget int
}

// New returns an Aligner.
func New(scoring Scoring) *Aligner {
	return &Aligner{scoring: scoring, kernel: newKernel(&scoring)}
}

// start lays out a problem and its first anti-diagonal, which holds the origin alone.
func (a *Aligner) start(p *Problem) {
	a.m, a.n, a.rounds = len(p.Query), len(p.Target), 0
	a.lowest = min(p.Lowest, 0) &^ 1
	a.width = ((max(p.Highest, 0)-a.lowest)/BandStep + 1) * lanes
	a.pad = 2*a.width + 2*roundsPerCheck
	a.query = padded(a.query, p.Query, a.pad, !p.Backward)
	a.target = padded(a.target, p.Target, a.pad, p.Backward)

	// Row 0 of scores stands before the origin's anti-diagonal.
	a.scores = filled(a.scores, 2*a.width, unreachable)
	a.gaps = filled(a.gaps, gapKinds*(a.width+lanes), unreachable)
	origin := -a.lowest / 2
	a.scores[a.width+origin] = 0
	for kind := range gapKinds {
		a.gaps[gapIndex(kind, origin)] = -a.kernel.open[kind][0]
	}
}

// padded returns letters, reversed or not, between two runs of unknown letters.
func padded(dst, letters []byte, pad int, reverse bool) []byte {
	n := len(letters)
	dst = slices.Grow(dst[:0], n+2*pad)[:n+2*pad]
	clear(dst[:pad])
	clear(dst[pad+n:])
	middle := dst[pad:][:n]
	if !reverse {
		copy(middle, letters)
		return dst
	}
	if n < 8 {
		for i, letter := range letters {
			middle[n-1-i] = letter
		}
		return dst
	}
	for i := 0; i < n; i += 8 {
		i := min(i, n-8)
		binary.LittleEndian.PutUint64(middle[i:], binary.BigEndian.Uint64(letters[n-8-i:]))
	}
	return dst
}

// fill adds pairs of anti-diagonals and returns their best score, and that of the last pair.
func (a *Aligner) fill(rounds int) (best, last int) {
	filled := len(a.scores)
	a.scores = slices.Grow(a.scores, 2*rounds*a.width)[:filled+2*rounds*a.width]
	// Lane 0 of the next anti-diagonal is cell (i, j).
	i, j := a.rounds-a.lowest/2, a.rounds+a.lowest/2+1
	a.rounds += rounds
	return a.kernel.fill(a.scores[filled-2*a.width:], a.gaps,
		a.query[a.pad+a.m-i-rounds:][:rounds+a.width], a.target[a.pad+j-1:][:rounds+a.width], a.width, rounds)
}

// Vectors returns the number of vectors that the last problem filled.
func (a *Aligner) Vectors() int { return 2 * a.rounds * a.width / lanes }

// score returns a cell's score.
func (a *Aligner) score(i, j int) int {
	diagonal := j - i - a.lowest
	if i < 0 || j < 0 || uint(diagonal) >= uint(2*a.width) || i+j > 2*a.rounds {
		return unreachable
	}
	return int(a.scores[(i+j+1)*a.width+diagonal>>1])
}

// Global aligns both sequences whole and returns the score.
func (a *Aligner) Global(p Problem) int {
	corner := len(p.Target) - len(p.Query)
	p.Lowest, p.Highest = min(p.Lowest, corner), max(p.Highest, corner)
	a.start(&p)
	if rounds := (a.m + a.n + 1) / 2; rounds > 0 {
		a.fill(rounds)
	}
	a.endQuery, a.endTarget = a.m, a.n
	return a.score(a.m, a.n)
}

// Ending says when an extension stops.
type Ending struct {
	// Clip is charged for ending before the query does.
	Clip int
	// Drop stops the search once it has fallen this far below its best score.
	Drop int
	// Need stops it once the score, less any Clip, can hardly reach this.
	Need int
}

// Extension is the best way to extend from the origin.
type Extension struct {
	Score int
	// Query and Target are the letters used.
	Query, Target int
}

// Extend finds the best alignment of any two prefixes.
func (a *Aligner) Extend(p Problem, ending Ending) Extension {
	a.start(&p)
	lastRound := a.lastRound()
	best, bestRound := 0, 0
	for a.rounds < lastRound {
		from := a.rounds
		top, last := a.fill(min(roundsPerCheck, lastRound-from))
		if top > best {
			best, bestRound = top, from
		}
		if last < best-ending.Drop || last+a.scoring.Match*max(0, a.m-a.rounds+2) < ending.Need {
			break
		}
	}
	found := a.bestAtQueryEnd()
	if found.Score <= best-ending.Clip && found.Score < best {
		found = a.firstCellWith(best, bestRound)
	}
	a.endQuery, a.endTarget = found.Query, found.Target
	return found
}

// lastRound returns the number of rounds after which the band has left the matrix.
func (a *Aligner) lastRound() int {
	highest := a.lowest + 2*a.width - 1
	return (min(a.m, a.n-a.lowest) + min(a.n, a.m+highest) + 1) / 2
}

// bestAtQueryEnd returns the best filled cell that uses the whole query, nearest to diagonal 0.
func (a *Aligner) bestAtQueryEnd() Extension {
	// Below the score, a key has the cell's rank among equals, so that choosing needs no branch:
	// first those up to diagonal 0, from there outwards, and then those beyond it.
	const middle = 1 << 31
	m, width, scores := a.m, a.width, a.scores
	first, last := max(0, m+a.lowest), min(a.n, m+a.lowest+2*width-1, 2*a.rounds-m)
	// twice is twice a cell's place among the scores, as a lane holds two diagonals.
	best, twice := int64(unreachable<<32+middle), 2*(m+first+1)*width+first-m-a.lowest
	for j := first; j <= last; j, twice = j+1, twice+2*width+1 {
		rank := middle + int64(j)
		if j > m {
			rank = middle - int64(j)
		}
		best = max(best, int64(scores[twice>>1])<<32+rank)
	}
	rank := int64(uint32(best)) - middle
	return Extension{Score: int(best >> 32), Query: m, Target: int(max(rank, -rank))}
}

// firstCellWith finds a score that is known to lie in the rounds from the given one on.
func (a *Aligner) firstCellWith(score, round int) Extension {
	if score == 0 {
		return Extension{}
	}
	from := (2*round + 2) * a.width
	at := from + indexOf(a.scores[from:], int16(score))
	sum := at/a.width - 1
	diagonal := a.lowest + 2*(at%a.width) + sum&1
	return Extension{Score: score, Query: (sum - diagonal) / 2, Target: (sum + diagonal) / 2}
}
