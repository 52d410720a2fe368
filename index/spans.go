package index

import (
	"encoding/binary"
	"iter"
	"sort"
	"sync"
)

// span is a half-open range of offsets in one contig.
type span struct{ Contig, Start, End int64 }

// spansPerCheckpoint trades the memory of the checkpoints against the decoding for each lookup.
const spansPerCheckpoint = 32

// spans is a sorted list of disjoint spans. A masked genome has millions and a mapper needs none,
// so they stay as the file has them: three varints each, for the step in contig, the gap since
// the last span in that contig, and the length.
type spans struct {
	data        []byte
	checkpoints func() []spanCursor
}

// spanCursor is a span and where the next starts in the data.
type spanCursor struct {
	span
	next int
}

func newSpans(data []byte) spans {
	return spans{data: data, checkpoints: sync.OnceValue(func() []spanCursor {
		var checkpoints []spanCursor
		count := 0
		for cursor := range decodeSpans(data, spanCursor{}) {
			count++
			if count%spansPerCheckpoint == 0 {
				checkpoints = append(checkpoints, cursor)
			}
		}
		return checkpoints
	})}
}

// decodeSpans yields the spans after cursor. It stops early at malformed data.
func decodeSpans(data []byte, cursor spanCursor) iter.Seq[spanCursor] {
	return func(yield func(spanCursor) bool) {
		for {
			var fields [3]int64
			for i := range fields {
				value, size := binary.Uvarint(data[cursor.next:])
				if size <= 0 || value > maxContigLength {
					return
				}
				fields[i], cursor.next = int64(value), cursor.next+size
			}
			if fields[0] > 0 {
				cursor.Contig, cursor.End = cursor.Contig+fields[0], 0
			}
			cursor.Start = cursor.End + fields[1]
			cursor.End = cursor.Start + fields[2]
			if !yield(cursor) {
				return
			}
		}
	}
}

// overlapping returns the spans that meet [start, end) of a contig. They are not clipped to it.
func (s spans) overlapping(contig int, start, end int64) (found []span) {
	if len(s.data) == 0 {
		return nil
	}
	reaches := func(s span) bool { return s.Contig > int64(contig) || s.Contig == int64(contig) && s.End > start }
	checkpoints := s.checkpoints()
	var from spanCursor
	if i := sort.Search(len(checkpoints), func(i int) bool { return reaches(checkpoints[i].span) }); i > 0 {
		from = checkpoints[i-1]
	}
	for cursor := range decodeSpans(s.data, from) {
		if !reaches(cursor.span) {
			continue
		}
		if cursor.Contig > int64(contig) || cursor.Start >= end {
			break
		}
		found = append(found, cursor.span)
	}
	return found
}

// spanWriter encodes spans as their ends are met.
type spanWriter struct {
	data   []byte
	last   span
	inside bool
	start  int64
}

// toggle starts a span at offset, or ends the one that is open.
func (w *spanWriter) toggle(contig, offset int64) {
	w.inside = !w.inside
	if w.inside {
		w.start = offset
		return
	}
	if contig != w.last.Contig {
		w.last.End = 0
	}
	for _, field := range [...]int64{contig - w.last.Contig, w.start - w.last.End, offset - w.start} {
		w.data = binary.AppendUvarint(w.data, uint64(field))
	}
	w.last = span{contig, w.start, offset}
}
