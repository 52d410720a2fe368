package dp

import (
	"slices"
	"unsafe"
)

// The portable kernel keeps four lanes in a machine word. A lane holds a score in 15 bits, so that
// the 16th can take the borrow of a comparison.
const (
	wordLanes = 4
	eachLane  = 0x0001_0001_0001_0001
	laneTops  = eachLane << 15
	laneRange = 1<<15 - 1
	// stripLanes bounds twice a band's width plus the rounds of one call.
	stripLanes = 4096
	// deepRange is how far above the floor a score may lie and still count as deep: see scale.
	deepRange = 2048
)

// side holds the letters of one sequence and, for both prices, the gap that runs along each letter's
// row or column, without the price of its first letter. A word may start at any lane of it, so moving
// a gap to the next lane costs nothing.
type side struct {
	letters [stripLanes]uint16
	gaps    [2][stripLanes]uint16
}

// window is a side as seen from one of its lanes.
type window struct {
	letters uint64
	_       [stripLanes - wordLanes]uint16
	first   uint64
	_       [stripLanes - wordLanes]uint16
	second  uint64
}

// wordKernel holds a Scoring as the portable kernel loads it, and its scratch space.
type wordKernel struct {
	// open and extend hold laneTops less the price, and floor holds laneTops more, as raised wants them.
	open, extend [gapKinds]uint64
	floor        uint64
	// Adding levelLow to a word and flipping levelTops turns its lanes into scores.
	levelLow, levelTops uint64
	// best holds the highest score of each lane so far.
	best               uint64
	twoPrices, floored bool
	// rise is the reward for a match, and dearest the highest price or reward of any letter.
	rise, dearest int
	// pairs gives the scores of four pairs of letters by their pairsKey.
	pairs [256]uint64
	// scores holds the odd anti-diagonal and then the even one.
	scores [stripLanes]uint16
	// sides holds the query with the deletions, and the target with the insertions.
	sides [2]side
}

// pairsKey hashes which of four pairs of letters are known and which match, given their common bits.
// The multiplier gives each of the 81 patterns a key of its own.
func pairsKey(common uint64) uint64 {
	return (common + 0x1e*eachLane) & (0x21 * eachLane) * 0xc6e5973286bef29 >> 56
}

func newWordKernel(k *kernel) *wordKernel {
	w := &wordKernel{twoPrices: k.twoPrices, rise: int(k.pairs[2])}
	w.dearest = max(w.rise, -int(k.pairs[0]), -int(k.pairs[1]))
	for kind := range gapKinds {
		w.open[kind], w.extend[kind] = laneTops-eachLane*uint64(k.open[kind][0]), laneTops-eachLane*uint64(k.extend[kind][0])
		w.dearest = max(w.dearest, int(k.open[kind][0]))
	}
	for pattern := range 81 {
		var common, scores uint64
		for lane, rest := 0, pattern; lane < wordLanes; lane, rest = lane+1, rest/3 {
			common |= (1<<(rest%3) - 1) << (16 * lane)
			scores += uint64(k.pairs[rest%3]) << (16 * lane)
		}
		w.pairs[pairsKey(common)] = scores
	}
	return w
}

// fillPortable is fillPlain, four lanes at a time wherever the scores fit them.
func (k *kernel) fillPortable(scores, gaps []int16, query, target []byte, width, rounds int) (best, last int) {
	if k.inWords == nil {
		k.inWords = newWordKernel(k)
	}
	best = unreachable
	for done := 0; done < rounds; done += blockRounds {
		var top int
		n, rows := min(rounds-done, blockRounds), scores[2*done*width:]
		if s, fits := k.inWords.scaleFor(rows[:2*width], int(k.floor[0]), n); fits {
			top, last = k.fillWords(rows, gaps, query[rounds-done-n:], target[done:], width, n, s)
		} else {
			top, last = k.fillPlain(rows, gaps, query[rounds-done-n:], target[done:], width, n)
		}
		best = max(best, top)
	}
	return best, last
}

// scale maps the scores of some rounds to 15 bits and back, exactly. Scores are either deep, as those
// of unreachable cells are, or near the best, so it cuts a range out between the two.
type scale struct {
	// level is the score of an empty lane. Scores above border are lowered by cut.
	level, border, cut int
	// floored is set if a score may come down to the floor, and deep if one may be below border.
	floored, deep bool
}

func (s *scale) lane(score int) int {
	if score > s.border {
		score -= s.cut
	}
	return score - s.level
}

func (s *scale) score(lane int) int {
	lane += s.level
	if lane > s.border {
		lane += s.cut
	}
	return lane
}

// deepen corrects the deep ones among scores that were all stored as if they lay above the border.
func (s *scale) deepen(scores []int16) {
	level, border, cut := int16(s.level+s.cut), uint16(s.border-s.level), int16(s.cut)
	for i, score := range scores {
		if uint16(score-level) <= border {
			scores[i] = score - cut
		}
	}
}

// scaleFor returns a scale for the rounds after two rows, if there is one.
func (w *wordKernel) scaleFor(rows []int16, floor, rounds int) (s scale, fits bool) {
	lowest, highest := laneRange, floor
	for _, stored := range rows {
		if score := int(stored); score <= floor+deepRange {
			s.deep = true
			highest = max(highest, score)
		} else {
			lowest, highest = min(lowest, score), max(highest, score)
		}
	}
	lowest, highest = lowest-(2*rounds+1)*w.dearest, highest+rounds*w.rise
	s.level, s.border = floor-2*w.dearest, floor+deepRange+rounds*w.rise
	s.cut = max(0, highest+w.dearest-s.level-laneRange)
	s.floored = s.deep || lowest < floor
	return s, highest <= laneRange && (s.cut == 0 || lowest-s.cut > s.border) && len(rows)+rounds < stripLanes
}

// fillWords is fillPlain on a scale.
func (k *kernel) fillWords(scores, gaps []int16, query, target []byte, width, rounds int, s scale) (best, last int) {
	w := k.inWords
	for i, letter := range query[:rounds+width] {
		w.sides[0].letters[i], w.sides[1].letters[i+1] = uint16(letter), uint16(target[i])
	}
	for i, score := range scores[:2*width] {
		w.scores[i] = uint16(max(s.lane(int(score)), w.dearest))
	}
	for kind := 0; kind < gapKinds; kind += k.kindStep() {
		lanes, open := w.sides[kind/2].gaps[kind%2][:rounds+width], int(k.open[kind][0])
		for lane := range lanes {
			lanes[lane] = uint16(open)
		}
		if kind < firstInsertion {
			lanes = lanes[rounds:]
		}
		for lane := range lanes[:width] {
			lanes[lane] = uint16(max(s.lane(int(gaps[gapIndex(kind, lane)])), 0) + open)
		}
	}
	level := eachLane * uint64(uint16(s.level+s.cut))
	w.levelLow, w.levelTops = level&^laneTops, level&laneTops
	w.floor, w.floored = laneTops+eachLane*uint64(2*w.dearest), s.floored
	w.best = 0

	filled := scores[2*width:][:2*rounds*width]
	for r := range rounds {
		w.antiDiagonal(filled[2*r*width:][:width], 0, rounds-r, r+1)
		w.antiDiagonal(filled[(2*r+1)*width:][:width], width, rounds-r-1, r+1)
	}

	if s.deep && s.cut > 0 {
		s.deepen(filled)
	}
	for kind := 0; kind < gapKinds; kind += k.kindStep() {
		lanes, open := w.sides[kind/2].gaps[kind%2][:], int(k.open[kind][0])
		if kind >= firstInsertion {
			lanes = lanes[rounds:]
		}
		for lane, gap := range lanes[:width] {
			gaps[gapIndex(kind, lane)] = int16(max(s.score(int(gap)-open), unreachable))
		}
	}
	return s.score(int(max(w.best&laneRange, w.best>>16&laneRange, w.best>>32&laneRange, w.best>>48))), s.score(int(slices.Max(w.scores[:2*width])))
}

// raised returns the greater of a and b in each lane. b must have laneTops added.
func raised(a, b uint64) uint64 {
	b -= a
	tops := b & laneTops
	return a + b&(tops-tops>>15)
}

// antiDiagonal fills one, whose first lane lies at the given places of w.scores and the two sides.
// It walks them by pointer, as indexing would add a quarter to its instructions. The maxima form a tree,
// and the gaps have a loop of their own, so that the processor seldom waits for a result.
func (w *wordKernel) antiDiagonal(scores []int16, before, row, column int) {
	to, held := unsafe.Pointer(&scores[0]), unsafe.Pointer(&w.scores[before])
	query, target := unsafe.Pointer(&w.sides[0].letters[row]), unsafe.Pointer(&w.sides[1].letters[column])
	for at := 2 * (len(scores) - wordLanes); at >= 0; at -= 2 * wordLanes {
		q, t, score := (*window)(unsafe.Add(query, at)), (*window)(unsafe.Add(target, at)), (*uint64)(unsafe.Add(held, at))
		gap := raised(q.first+w.open[0]-laneTops, t.first+w.open[2])
		if w.twoPrices {
			gap = raised(gap, raised(q.second+w.open[1]-laneTops, t.second+w.open[3])|laneTops)
		}
		h := *score + w.pairs[pairsKey(q.letters&t.letters)]
		if w.floored {
			h = raised(h, w.floor)
		}
		h = raised(h, gap|laneTops)
		*score = h
		*(*uint64)(unsafe.Add(to, at)) = (h + w.levelLow) ^ w.levelTops
	}
	best := w.best
	for at := 2 * (len(scores) - wordLanes); at >= 0; at -= 2 * wordLanes {
		q, t, h := (*window)(unsafe.Add(query, at)), (*window)(unsafe.Add(target, at)), *(*uint64)(unsafe.Add(held, at))
		best = raised(best, h|laneTops)
		q.first, t.first = raised(h, q.first+w.extend[0]), raised(h, t.first+w.extend[2])
		if w.twoPrices {
			q.second, t.second = raised(h, q.second+w.extend[1]), raised(h, t.second+w.extend[3])
		}
	}
	w.best = best
}
