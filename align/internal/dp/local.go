package dp

import (
	"slices"

	"github.com/biogo/hts/sam"
)

const (
	// localPad is the number of filler letters around both sequences. A block's band, rounded up,
	// reaches less far than this beyond the corridor's box.
	localPad = 4*blockRounds + 4*BandStep
	// usualLegScores is how many scores are kept at once, at two bytes each.
	usualLegScores = 4 << 20
	// Scores are stored less a base, which moves when the best is further than baseSlack from
	// baseLevel. That leaves MaxSpread below it.
	baseLevel, baseSlack = 20000, 8000
	// MaxSpread is how far an alignment may fall behind the best cell on its anti-diagonal and
	// still be found.
	MaxSpread = baseLevel - baseSlack - unreachable
)

// band is the lanes of a block.
type band struct {
	// lowest is the first diagonal, an even one, and width the number of lanes.
	lowest, width int
}

// block is a filled block of the corridor.
type block struct {
	band
	// offset is where its rows start among its leg's scores; the two before the block come first.
	offset int
	// base is what its stored scores lack.
	base int
	// start is the score of an alignment that starts in it.
	start int
}

// floor returns start as it is stored.
func (b *block) floor() int16 { return int16(max(b.start-b.base, unreachable)) }

// leg is a run of blocks whose scores are kept together. The traceback fills it again from its
// checkpoint, so that memory does not grow with the corridor.
type leg struct {
	firstBlock int
	// checkpoint is where its first block's two leading rows and gaps start in checkpoints.
	checkpoint int
}

// LocalAligner finds the best local alignment in a corridor. It holds the scratch space of one
// goroutine.
type LocalAligner struct {
	// Cells counts the cells filled so far.
	Cells int64

	scoring   Scoring
	kernel    kernel
	legScores int
	// query is reversed, as in Aligner.
	query, target []byte
	box           Box
	first         int // the corridor's first block
	blocks        []block
	legs          []leg
	loaded        int // the leg that scores holds
	scores        []int16
	checkpoints   []int16
	// gaps and rows are the state between two blocks.
	gaps, rows, spare []int16
}

// NewLocal returns a LocalAligner.
func NewLocal(scoring Scoring) *LocalAligner {
	return &LocalAligner{scoring: scoring, kernel: newKernel(&scoring), legScores: usualLegScores}
}

// Align returns the box and score of the best alignment within a corridor, and appends its
// operations to cigar. query and target hold the letters of the corridor's box.
//
// Of equally good alignments it takes the one that ends first, and walking back from there leaves
// a diagonal as late as it can. So gaps lie as far left as they go, whatever the corridor's shape.
func (a *LocalAligner) Align(cigar sam.Cigar, c *Corridor, query, target []byte) (sam.Cigar, Box, int) {
	best, bestBlock := a.fillAll(c, query, target, block{start: c.startScore(c.first)}, 0)
	if bestBlock < 0 {
		return cigar, Box{}, 0
	}
	first := len(cigar)
	cigar, box, start := a.trace(cigar, bestBlock, best)
	slices.Reverse(cigar[first:])
	return cigar, box, best - start
}

// fillAll fills a corridor, and returns the best score at which an alignment may end and its block, or -1.
// previous stands for the state before the first block, and last is the best score in that.
func (a *LocalAligner) fillAll(c *Corridor, query, target []byte, previous block, last int) (best, bestBlock int) {
	a.query, a.target = padded(a.query, query, localPad, true), padded(a.target, target, localPad, false)
	a.box, a.first = c.Box, c.first
	a.blocks, a.legs, a.scores, a.checkpoints = a.blocks[:0], a.legs[:0], a.scores[:0], a.checkpoints[:0]
	bestBlock = -1
	for number, wanted := range c.spans {
		if wanted == noDiagonals {
			// Any band within the box will do between two areas that do not meet.
			middle := c.diagonalOn(c.first + number)
			wanted = span{middle, middle}
		}
		next := block{band: previous.holding(wanted), base: previous.base, start: c.startScore(c.first + number)}
		if level := last - next.base; level > baseLevel+baseSlack || level < baseLevel-baseSlack {
			next.base = max(0, last-baseLevel)
		}
		a.enter(&previous, &next)
		if number == 0 || len(a.scores) >= a.legScores {
			a.loaded, a.legs, a.scores = len(a.legs), append(a.legs, leg{number, len(a.checkpoints)}), a.scores[:0]
			a.checkpoints = append(append(a.checkpoints, a.rows...), a.gaps...)
		}
		next.offset = len(a.scores)
		a.blocks, previous = append(a.blocks, next), next
		var top int
		top, last = a.fill(number)
		if top > max(best, next.start) && (!c.hasEnd || c.first+number >= c.firstEnd) {
			best, bestBlock = top, number
		}
	}
	return best, bestBlock
}

// diagonalOn returns a diagonal on which a block has a cell of the box.
func (b *Box) diagonalOn(block int) int {
	sum := block << blockShift
	return max(2*b.TargetStart-sum, sum-2*b.QueryEnd)
}

// holding returns the narrowest band that holds some diagonals: this one if it will do.
func (b band) holding(s span) band {
	width := ((s.highest-s.lowest&^1)/BandStep + 1) * lanes
	if width == 3*lanes {
		width = 4 * lanes // for which there is a faster kernel
	}
	if width == b.width && b.lowest <= s.lowest && s.highest < b.lowest+2*width {
		return b
	}
	spare := 2*width - (s.highest - s.lowest&^1 + 1)
	return band{s.lowest&^1 - spare/2&^1, width}
}

// enter moves the state that one block left to the band and base of the next.
func (a *LocalAligner) enter(from, to *block) {
	if from.band != to.band {
		shift := (to.lowest - from.lowest) / 2
		start := min(max(0, -shift), to.width)
		end := max(start, min(to.width, from.width-shift))

		rows := filled(a.spare, 2*to.width, from.floor())
		if start < end {
			copy(rows[start:end], a.rows[start+shift:])
			copy(rows[to.width+start:to.width+end], a.rows[from.width+start+shift:])
		}
		gaps := filled(a.rows, gapKinds*(to.width+lanes), unreachable)
		for lane := start; lane < end; {
			n := min(end-lane, lanes-lane%lanes, lanes-(lane+shift)%lanes)
			into, outOf := gaps[gapIndex(0, lane):], a.gaps[gapIndex(0, lane+shift):]
			for kind := range gapKinds {
				copy(into[kind*lanes:][:n], outOf[kind*lanes:])
			}
			lane += n
		}
		a.rows, a.gaps, a.spare = rows, gaps, a.gaps
	}
	if change := from.base - to.base; change != 0 {
		for _, scores := range [2][]int16{a.rows, a.gaps} {
			for i, score := range scores {
				if score != unreachable {
					scores[i] = int16(max(int(score)+change, unreachable))
				}
			}
		}
	}
}

// fill computes a block from the state, and returns its best score and that of its last round.
func (a *LocalAligner) fill(number int) (best, last int) {
	b := &a.blocks[number]
	end := b.offset + (2+2*blockRounds)*b.width
	a.scores = slices.Grow(a.scores[:b.offset], end-b.offset)[:end]
	copy(a.scores[b.offset:], a.rows)
	if floor := b.floor(); floor != a.kernel.floor[0] {
		a.kernel.setFloor(floor)
	}
	// Lane 0 of the block's first anti-diagonal is cell (i, j).
	round := (a.first + number) * blockRounds
	i, j := round-b.lowest/2, round+b.lowest/2+1
	best, last = a.kernel.fill(a.scores[b.offset:], a.gaps,
		a.query[localPad+a.box.QueryEnd-i-blockRounds:][:blockRounds+b.width],
		a.target[localPad+j-1-a.box.TargetStart:][:blockRounds+b.width], b.width, blockRounds)
	copy(a.rows, a.scores[end-2*b.width:])
	a.Cells += int64(2 * blockRounds * b.width)
	return best + b.base, last + b.base
}

// load makes a block's scores available, and returns it.
func (a *LocalAligner) load(number int) *block {
	if number < a.legs[a.loaded].firstBlock {
		for number < a.legs[a.loaded].firstBlock {
			a.loaded--
		}
		l := a.legs[a.loaded]
		width, state := a.blocks[l.firstBlock].width, a.checkpoints[l.checkpoint:]
		a.rows = append(a.rows[:0], state[:2*width]...)
		a.gaps = append(a.gaps[:0], state[2*width:][:gapKinds*(width+lanes)]...)
		for n := l.firstBlock; n <= number; n++ {
			if n > l.firstBlock {
				a.enter(&a.blocks[n-1], &a.blocks[n])
			}
			a.fill(n)
		}
	}
	return &a.blocks[number]
}
