package construct

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/sais"
)

// piece is the range [start, end) of the text.
type piece struct {
	start, end int64
	// order lists the piece's suffixes, as offsets from start, in the order of the whole text's.
	order []int32
	// anchorPlaces lists where in order the anchors are. The suffix at start is always one.
	anchorPlaces []int
}

// renamedSymbol has room for two symbols more than the text's.
type renamedSymbol interface{ uint8 | uint16 }

// sorter holds one thread's buffers.
type sorter[S renamedSymbol] struct {
	renamed        []S
	order, scratch []int32
	// alphabet is that of a renamed piece.
	alphabet int
}

func newSorter[S renamedSymbol](arena *mem.Arena, pieceLength int64, alphabet int) *sorter[S] {
	alphabet += 2
	return &sorter[S]{
		renamed:  mem.Take[S](arena, pieceLength+1),
		order:    mem.Take[int32](arena, pieceLength+1),
		scratch:  mem.Take[int32](arena, pieceLength+2*int64(alphabet)+5),
		alphabet: alphabet,
	}
}

// sort fills in the piece's order.
//
// A comparison of two suffixes that runs off the piece goes on as one between the tail and a suffix
// of the piece. So each suffix that sorts after the tail has its first symbol raised by two, and one
// symbol between the two kinds stands for the tail.
func (s *sorter[S]) sort(text partialText, p *piece, anchorStep int64) {
	length := p.end - p.start
	renamed, order := s.renamed[:length+1], s.order[:length+1]
	matcher := tailMatcher{text: text, tail: p.end, selfMatches: order[:1]}
	rename(&matcher, renamed[:length], p.start)
	renamed[length] = 1
	if p.end < text.length {
		renamed[length] += S(text.kept[p.end])
	}
	sais.SortWith(renamed, order, s.alphabet, s.scratch)

	kept := 0
	for _, offset := range order {
		if int64(offset) == length {
			continue
		}
		if (p.start+int64(offset))&(anchorStep-1) == 0 || offset == 0 {
			p.anchorPlaces = append(p.anchorPlaces, kept)
		}
		order[kept] = offset
		kept++
	}
	p.order = order[:kept]
}

// tailMatcher compares suffixes with the tail. It is the Z algorithm, run only as far as needed,
// so it takes linear time even on a text that is one long repeat.
type tailMatcher struct {
	text partialText
	tail int64
	// selfMatches[k] is how far the suffix at tail+k matches the tail, or -1 if that is further
	// than the slice's capacity. Such shifts are multiples of one period, and all end at periodEnd.
	selfMatches []int32
	periodEnd   int64
	selfBox     box
}

// box is the match with the tail that reaches furthest so far.
type box struct{ start, end int64 }

// rename writes the symbols from start on, raised by two where the suffix sorts after the tail.
func rename[S renamedSymbol](m *tailMatcher, dst []S, start int64) {
	text, length := m.text.kept, m.text.length
	hasWord := m.tail+8 <= length
	var tailWord uint64
	if hasWord {
		tailWord = binary.BigEndian.Uint64(text[m.tail:])
	}
	var reach box
	for i := range dst {
		pos := start + int64(i)
		if hasWord {
			if word := binary.BigEndian.Uint64(text[pos : pos+8]); word != tailWord {
				_, after := bits.Sub64(tailWord, word, 0)
				dst[i] = S(word>>56 + after<<1)
				continue
			}
		}
		dst[i] = S(text[pos])
		if n := m.match(pos, &reach); m.tail+n == length || m.text.at(pos+n) > m.text.at(m.tail+n) {
			dst[i] += 2
		}
	}
}

// match returns how far the suffix at pos matches the tail. Calls that share a box go left to right.
func (m *tailMatcher) match(pos int64, reach *box) int64 {
	known := int64(0)
	if pos < reach.end {
		known = reach.end - pos
		if shifted := m.selfMatch(pos - reach.start); shifted != known {
			return min(shifted, known)
		}
	}
	known += m.text.commonPrefix(pos+known, m.tail+known)
	*reach = box{pos, pos + known}
	return known
}

func (m *tailMatcher) selfMatch(shift int64) int64 {
	for next := int64(len(m.selfMatches)); next <= shift; next++ {
		n := m.match(m.tail+next, &m.selfBox)
		if n > int64(cap(m.selfMatches)) {
			m.periodEnd, n = next+n, -1
		}
		m.selfMatches = append(m.selfMatches, int32(n))
	}
	if n := m.selfMatches[shift]; n >= 0 {
		return int64(n)
	}
	return m.periodEnd - shift
}
