package construct

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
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

// sorter holds one thread's buffers.
type sorter struct {
	renamed        []uint8
	order, scratch []int32
}

// renamedSymbols is the size of a renamed piece's alphabet.
const renamedSymbols = Symbols + 2

func newSorter(arena *mem.Arena, pieceLength int64) *sorter {
	return &sorter{
		renamed: mem.Take[uint8](arena, pieceLength+1),
		order:   mem.Take[int32](arena, pieceLength+1),
		scratch: mem.Take[int32](arena, pieceLength+2*renamedSymbols+5),
	}
}

// sort fills in the piece's order.
//
// A comparison of two suffixes that runs off the piece goes on as one between the tail and a suffix
// of the piece. So each suffix that sorts after the tail has its first symbol raised by two, and one
// symbol between the two kinds stands for the tail.
func (s *sorter) sort(text []fm.Symbol, p *piece, anchorStep int64) {
	length := p.end - p.start
	renamed, order := s.renamed[:length+1], s.order[:length+1]
	matcher := tailMatcher{text: text, tail: p.end, selfMatches: order[:1]}
	matcher.rename(renamed[:length], p.start)
	renamed[length] = 1
	if p.end < int64(len(text)) {
		renamed[length] += text[p.end]
	}
	sais.SortWith(renamed, order, renamedSymbols, s.scratch)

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
	text []fm.Symbol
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
func (m *tailMatcher) rename(dst []uint8, start int64) {
	text, length := m.text, int64(len(m.text))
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
				dst[i] = uint8(word>>56 + (tailWord-word)>>63<<1)
				continue
			}
		}
		dst[i] = text[pos]
		if n := m.match(pos, &reach); m.tail+n == length || text[pos+n] > text[m.tail+n] {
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
	known += commonPrefix(m.text[pos+known:], m.text[m.tail+known:])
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

func commonPrefix(a, b []byte) int64 {
	const stride = 1024 // bytes that the runtime's vector comparison gets at a time
	limit, n := min(len(a), len(b)), 0
	for n+8 <= limit {
		if differ := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); differ != 0 {
			return int64(n + bits.TrailingZeros64(differ)/8)
		}
		n += 8
		for n%stride == 0 && n+stride <= limit && string(a[n:n+stride]) == string(b[n:n+stride]) {
			n += stride
		}
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	return int64(n)
}
