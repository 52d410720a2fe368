package index

import (
	"math/bits"
	"sort"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// segment is a stretch of a contig that lies in the indexed text, where one separator follows it
// (the Text alphabet has one segment and no separator). A DNA contig has several when the middle
// of a long run of N is left out. All fields are 64 bits wide because the file stores them as is.
type segment struct {
	TextStart   fm.Pos
	Length      int64
	Contig      int64
	ContigStart int64
}

// slotsPerSegment sizes the lookup table: more slots leave fewer segments to search in each.
const slotsPerSegment = 4

// segmentMap translates between text positions and contig offsets.
type segmentMap struct {
	list []segment
	// slots[i] is the segment that holds text position i<<shift.
	slots []uint32
	shift uint
}

func newSegmentMap(list []segment) segmentMap {
	last := list[len(list)-1]
	end := int64(last.TextStart) + last.Length
	shift := uint(bits.Len64(uint64(end / int64(slotsPerSegment*len(list)+1024))))
	slots := make([]uint32, end>>shift+2)
	number := 0
	for i := range slots {
		for number+1 < len(list) && list[number+1].TextStart <= fm.Pos(i)<<shift {
			number++
		}
		slots[i] = uint32(number)
	}
	return segmentMap{list: list, slots: slots, shift: shift}
}

// at returns the segment that holds pos, or the one that the separator at pos ends.
func (m *segmentMap) at(pos fm.Pos) *segment {
	slot := min(int(pos>>m.shift), len(m.slots)-2)
	first, last := m.slots[slot], m.slots[slot+1]
	for first < last {
		if middle := last - (last-first)/2; m.list[middle].TextStart <= pos {
			first = middle
		} else {
			last = middle - 1
		}
	}
	return &m.list[first]
}

// ofContig returns a contig's segments in order. Whatever lies between them is N.
func (m *segmentMap) ofContig(contig int) []segment {
	from := func(contig int) int {
		return sort.Search(len(m.list), func(i int) bool { return m.list[i].Contig >= int64(contig) })
	}
	return m.list[from(contig):from(contig+1)]
}
