// Package deflate is an encoder of RFC 1951 for BAM and CRAM. A general encoder spends most of its
// time searching bases and qualities for repeats that are not there, or not worth their cost.
// This one is told where those lie, and searches each kind of data as hard as pays.
package deflate

import (
	"encoding/binary"
	"slices"
)

// MaxSize is the most bytes that one stream holds. Places in it then fit 16 bits, with room to
// read ahead.
const MaxSize = 0xff00

// Kind says what a region of the input holds.
type Kind uint8

// Fields is anything but packed bases and their qualities.
const (
	Fields Kind = iota
	Bases
	Qualities
)

// Region is a stretch of input that starts where the one before it ends.
type Region struct {
	End  int
	Kind Kind
}

// minOwnCodeSize is the length, in bytes, from which a region pays for a Huffman code of its own.
const minOwnCodeSize = 1024

var le = binary.LittleEndian

// Encoder holds scratch space. Its zero value is ready, and what it writes depends on its input alone.
type Encoder struct {
	matcher
	coder
}

// Append appends a whole stream for data. The regions must cover data; their kinds affect only the
// stream's size, which is at most 5 bytes over data's.
func (e *Encoder) Append(dst, data []byte, regions []Region) []byte {
	e.matcher.reset(data)
	efforts := [...]effort{Fields: fieldEffort, Bases: baseEffort, Qualities: qualityEffort(data, regions)}
	e.coder.reset()
	blockStart, start := origin, origin
	for _, region := range regions {
		end := origin + region.End
		if cut := max(start, e.covered); cut-blockStart >= minOwnCodeSize && end-cut >= minOwnCodeSize {
			e.writeBlock(e.window[blockStart:], e.take(cut), false)
			blockStart = cut
		}
		if size := end - start; region.Kind == Fields && size >= minWordySize && size < minOwnCodeSize {
			e.search(start, end, &wordyFieldEffort)
		} else {
			e.search(start, end, &efforts[region.Kind])
		}
		start = end
	}
	e.writeBlock(e.window[blockStart:], e.take(origin+len(data)), true)
	if stream := e.stream(); len(stream) < len(data)+storedHeaderSize {
		return append(dst, stream...)
	}
	dst = append(slices.Grow(dst, storedHeaderSize+len(data)), lastStoredBlock)
	return append(le.AppendUint16(le.AppendUint16(dst, uint16(len(data))), ^uint16(len(data))), data...)
}

const (
	storedHeaderSize = 5
	lastStoredBlock  = 1
)
