package ref

import (
	"sort"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// The circles share as many positions as unrolled, from there on. No index is that long.
	unrolled index.TextPos = 1 << 39
	// maxRunOn is how many bases a circle goes on before and after its own turn, if there is room.
	maxRunOn = 1 << 30
)

// circle is an unrolled contig.
type circle struct {
	// Segment holds all the turns that an alignment may use.
	index.Segment
	// origin is where the circle's own turn starts, and limit where the next circle's positions do.
	origin, limit index.TextPos
	length        index.TextPos
	// segments are those of the index. Whatever lies between them is N.
	segments []index.Segment
}

// Circles holds the circular contigs of a reference.
type Circles struct {
	list []circle
	// byContig is nil for a linear contig.
	byContig  []*circle
	junctions junctions
}

// NewCircles takes contigs by their numbers. seeds is the Searcher of short reads, which reads C as T if converted is set.
func NewCircles(seeds *index.Searcher, converted bool, contigs []index.Contig, circular []int) *Circles {
	all := &Circles{list: make([]circle, 0, len(circular)), byContig: make([]*circle, len(contigs))}
	spare := unrolled
	for _, contig := range circular {
		if all.byContig[contig] == nil && contigs[contig].Length > 0 {
			all.list = append(all.list, circle{Segment: index.Segment{Contig: contig}, length: index.TextPos(contigs[contig].Length)})
			all.byContig[contig] = &all.list[len(all.list)-1]
			spare -= all.byContig[contig].length
		}
	}
	// A window may reach beyond a segment, so only half of the room on either side is part of it.
	room, next := min(2*maxRunOn, spare/index.TextPos(2*len(circular))), unrolled
	for i := range all.list {
		c := &all.list[i]
		c.origin = next + room
		c.Start, c.End, c.Offset = c.origin-room/2, c.origin+c.length+room/2, int64(-room/2)
		c.limit = c.origin + c.length + room
		next = c.limit
	}
	all.findSegments(seeds, contigs)
	all.junctions = newJunctions(Text{Searcher: seeds, Contigs: &Contigs{Circles: all}}, converted)
	return all
}

func (all *Circles) findSegments(searcher *index.Searcher, contigs []index.Contig) {
	for pos, done := index.TextPos(0), false; !done; {
		segment := searcher.Segment(pos)
		if c := all.byContig[segment.Contig]; c != nil {
			c.segments = append(c.segments, segment)
		}
		endsContig := segment.Offset+int64(segment.End-segment.Start) == contigs[segment.Contig].Length
		// One separator follows each segment.
		pos, done = segment.End+1, endsContig && segment.Contig == len(contigs)-1
	}
}

// at returns the circle that an unrolled position is on.
func (all *Circles) at(pos index.TextPos) *circle {
	return &all.list[sort.Search(len(all.list)-1, func(i int) bool { return all.list[i].limit > pos })]
}

// offset returns the base of the contig that an unrolled position shows.
func (c *circle) offset(pos index.TextPos) index.TextPos {
	offset := pos - c.origin
	if offset < 0 || offset >= c.length {
		offset = (offset%c.length + c.length) % c.length
	}
	return offset
}

// indexed returns where the index has a base of the contig, and how many follow it there without a break.
// If the index has left the base out, the count is negative, and is that of the N from there on.
func (c *circle) indexed(offset index.TextPos) (pos, run index.TextPos) {
	for i := range c.segments {
		s := &c.segments[i]
		within := offset - index.TextPos(s.Offset)
		if within < 0 {
			return s.Start, within
		}
		if within < s.End-s.Start {
			return s.Start + within, s.End - s.Start - within
		}
	}
	return 0, offset - c.length
}

// load fills all but the last element of dst with the positions from start on.
func (c *circle) load(dst []seq.Planes, start index.TextPos, window func([]seq.Planes, index.TextPos)) {
	words, spare := dst[:len(dst)-1], dst[len(dst)-1:]
	for at := 0; at < 64*len(words); {
		pos, run := c.indexed(c.offset(start + index.TextPos(at)))
		word, bit := at>>6, at&63
		if whole := min(int(run>>6), len(words)-word); bit == 0 && whole > 0 {
			window(words[word:][:whole], pos)
			at += 64 * whole
			continue
		}
		n := int(min(max(run, -run), index.TextPos(64-bit)))
		spare[0] = seq.Planes{}
		if run > 0 {
			window(spare, pos)
		}
		for base, plane := range &spare[0] {
			words[word][base] = words[word][base]&seq.LowBits(bit) | plane<<bit
		}
		at += n
	}
}

// Unroll returns the position at which the search sees one of the index: in its own turn, if it is on a circle.
func (t Text) Unroll(pos index.TextPos) index.TextPos {
	if pos >= unrolled || !t.HasCircles() {
		return pos
	}
	segment := t.Searcher.Segment(pos)
	if c := t.Contigs.Circles.byContig[segment.Contig]; c != nil {
		return c.origin + index.TextPos(segment.Offset) + pos - segment.Start
	}
	return pos
}

// FirstTurn returns the position in a circle's own turn that shows the same base as pos. It leaves any other as it is.
func (t Text) FirstTurn(pos index.TextPos) index.TextPos {
	if pos < unrolled {
		return pos
	}
	c := t.Contigs.Circles.at(pos)
	return c.origin + c.offset(pos)
}

// Period returns the length of the circle that a position is on, or 0.
func (t Text) Period(pos index.TextPos) index.TextPos {
	if pos < unrolled {
		return 0
	}
	return t.Contigs.Circles.at(pos).length
}

// Distance returns how far apart two positions are, by the shorter way if both are on one circle.
func (t Text) Distance(a, b index.TextPos) index.TextPos {
	if min(a, b) >= unrolled {
		return t.Contigs.Circles.distance(a, b)
	}
	return max(a-b, b-a)
}

func (all *Circles) distance(a, b index.TextPos) index.TextPos {
	c := all.at(a)
	if c != all.at(b) {
		return max(a-b, b-a)
	}
	way := Shortest(a-b, c.length)
	return max(way, -way)
}

// Shortest returns the shortest way that ends where the given one does, on a circle of the given period.
// It leaves the way as it is if the period is 0.
func Shortest(way, period index.TextPos) index.TextPos {
	if period == 0 {
		return way
	}
	way = (way%period + period) % period
	if 2*way > period {
		return way - period
	}
	return way
}
