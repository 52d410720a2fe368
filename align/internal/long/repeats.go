package long

import (
	"math"
	"math/bits"
	"sort"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/index"
)

// In a tandem repeat a gap can lie in any copy, several can be one, and an anchor may pair the
// wrong copies. So around a gap the corridor takes in the whole repeat, on all the diagonals that
// the chain or the alignment has there. The repeat reaches as far as the text's words recur.

const (
	// wordLength is the length, in bases, of those words.
	wordLength = 10
	// A word that recurs earns recurrenceGain and a new one loses 1. A repeat needs a sum of
	// minRecurrence, and ends once the sum has fallen by recurrenceDrop, or more after a long gap.
	recurrenceGain = 4
	minRecurrence  = 12
	recurrenceDrop = 64
	// maxRepeatReach bounds how many bases a repeat is followed to either side.
	maxRepeatReach = 50_000
	// maxDetour is the most diagonals by which the corridor reaches beyond those, for a pair of
	// gaps that no anchor shows.
	maxDetour = 256
	// cellsPerWord is what following a repeat by one base costs, in cells.
	cellsPerWord = 32
)

// wordSet holds words of wordLength bases.
type wordSet struct {
	bits  []uint64
	added []uint32
}

func (s *wordSet) reset() {
	if s.bits == nil {
		s.bits = make([]uint64, 1<<(2*wordLength)/64)
	}
	for _, word := range s.added {
		s.bits[word>>6] = 0
	}
	s.added = s.added[:0]
}

// add reports whether the word was there before.
func (s *wordSet) add(word uint32) bool {
	had := s.bits[word>>6]>>(word&63)&1 != 0
	if !had {
		s.bits[word>>6] |= 1 << (word & 63)
		s.added = append(s.added, word)
	}
	return had
}

// shifted returns a word moved on by one of package dp's letters. Any base of a code will do.
func shifted(word uint32, letter byte, d direction) uint32 {
	base := uint32(bits.TrailingZeros8(letter>>1)) & 3
	if d == backward {
		return word>>2 | base<<(2*wordLength-2)
	}
	return (word<<2 | base) & (1<<(2*wordLength) - 1)
}

// addAll adds the words of some letters, and reports whether enough were there before to make a repeat.
func (s *wordSet) addAll(letters []byte) bool {
	word, recurrences := uint32(0), 0
	for i, letter := range letters {
		word = shifted(word, letter, forward)
		if i >= wordLength-1 && s.add(word) {
			recurrences++
		}
	}
	return recurrences >= max(recurrenceDrop, len(letters)/recurrenceGain)
}

// isRepetitive reports whether a stretch of the text is largely a tandem repeat.
func (m *Mapper) isRepetitive(start, end index.TextPos) bool {
	m.words.reset()
	m.cells += cellsPerWord * int64(end-start)
	return m.words.addAll(m.targetLetters(int(start-m.frame.origin), int(end-m.frame.origin)))
}

// repeatReach returns for how many bases from a cell the text's words are among those in the set
// or those passed on the way.
func (m *Mapper) repeatReach(from cell, d direction, drop int) (reach int) {
	const chunk = 128
	_, room := m.frame.room(from, d)
	room = min(room, maxRepeatReach)
	word, sum, peak, done := uint32(0), 0, 0, 0
	for done < room && sum > peak-drop {
		n := min(chunk, room-done)
		start := from.target + done
		if d == backward {
			start = from.target - done - n
		}
		letters := m.targetLetters(start, start+n)
		for i := 0; i < n && sum > peak-drop; i++ {
			letter := letters[i]
			if d == backward {
				letter = letters[n-1-i]
			}
			word, done = shifted(word, letter, d), done+1
			if done < wordLength {
				continue
			}
			if !m.words.add(word) || letter == 0 {
				sum--
			} else if sum += recurrenceGain; sum > peak {
				peak, reach = sum, done
			}
		}
	}
	m.cells += cellsPerWord * int64(done)
	if peak < minRecurrence {
		return 0
	}
	return reach
}

// widenAtGaps widens the corridor wherever neighbouring guides are at least so many diagonals
// apart, and reports whether it grew.
func (m *Mapper) widenAtGaps(guides []cell, least int) (grew bool) {
	done := math.MinInt
	for i := 1; i < len(guides); i++ {
		if gap := guides[i].diagonal() - guides[i-1].diagonal(); max(gap, -gap) >= least && guides[i].target > done {
			widened, end := m.widen(guides, i-1, i, false)
			grew, done = grew || widened, end
		}
	}
	return grew
}

// widen adds to the corridor the tandem repeat on or around the way between two guides. If there is none
// it adds the surroundings, but only if asked to anyway. It reports whether the corridor grew, and
// up to which target that serves later guides too.
func (m *Mapper) widen(guides []cell, i, j int, anyway bool) (grew bool, end int) {
	if m.spare() <= 0 {
		return false, math.MaxInt
	}
	from, to, f := guides[i], guides[j], &m.frame
	inside := dp.Box{
		QueryStart: max(from.query-wordLength+1, f.QueryStart), QueryEnd: min(to.query+wordLength-1, f.QueryEnd),
		TargetStart: max(from.target-wordLength+1, f.TargetStart), TargetEnd: min(to.target+wordLength-1, f.TargetEnd),
	}
	if inside.QueryStart > inside.QueryEnd || inside.TargetStart > inside.TargetEnd {
		return false, math.MinInt
	}
	query, target := m.letters(inside)
	m.words.reset()
	anyway = m.words.addAll(target) || anyway
	m.words.addAll(query)
	m.cells += cellsPerWord * int64(len(query)+len(target))
	// A long gap's words come from a noisy read, or from copies that differ more.
	drop := recurrenceDrop + min(3*recurrenceDrop, max(len(query), len(target))/4)
	before, after := m.repeatReach(from, backward, drop), m.repeatReach(to, forward, drop)
	if before+after == 0 && !anyway {
		return false, math.MinInt
	}
	// The margins of what the corridor has are not worth another search.
	if m.corridor.Holds(f.repeatArea(guides, i, j, from.target-before+before/16, to.target+after-after/16, 1)) {
		return false, to.target + after
	}
	for {
		// One repeat must not use up what later ones and the rivals need.
		if area := f.repeatArea(guides, i, j, from.target-before, to.target+after, 2); area.Cells() <= (m.spare()-m.promised)/2 {
			m.promised += area.Cells()
			return m.corridor.Add(area), to.target + after
		}
		if before+after == 0 {
			return false, math.MinInt
		}
		before, after = before/2, after/2
	}
}

// repeatArea returns the area of the text from start to end, which holds guides i to j, with so
// many halves of its margins.
func (f *frame) repeatArea(guides []cell, i, j, start, end, halves int) dp.Area {
	// first and last are the nearest guides outside it, if there are any.
	first := max(0, sort.Search(i+1, func(n int) bool { return guides[n].target > start })-1)
	last := min(len(guides)-1, j+sort.Search(len(guides)-j, func(n int) bool { return guides[j+n].target >= end }))
	area := dp.Area{Lowest: math.MaxInt, Highest: math.MinInt}
	for _, g := range guides[first : last+1] {
		area.Lowest, area.Highest = min(area.Lowest, g.diagonal()), max(area.Highest, g.diagonal())
	}
	queryStart := start - max(guides[first].diagonal(), guides[min(first+1, i)].diagonal())
	queryEnd := end - min(guides[last].diagonal(), guides[max(last-1, j)].diagonal())
	shorter := min(queryEnd-queryStart, end-start)
	margin, detour := (overhang+f.slack(shorter))*halves/2, (f.slack(shorter)+min(maxDetour, shorter/2))*halves/2
	area.Box = dp.Box{QueryStart: queryStart - margin, QueryEnd: queryEnd + margin, TargetStart: start - margin, TargetEnd: end + margin}
	area.Lowest, area.Highest = area.Lowest-detour, area.Highest+detour
	return area.Within(f.wide)
}
