package rrr

// This is the writer of the first release, kept to test the reader.

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/huffman"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// plainSlack is how many bits a span must save to be worth coding: a plain span is read
// several times faster.
const plainSlack = 8

// directoryBits is a span's share of the directory: its entry, and its part of a group.
const directoryBits = 32 + 128/groupSpans

// forSpans visits words a span at a time, the last one padded with zeros.
func forSpans(words []uint64, visit func(span *[spanChunks]uint64, ones uint64)) {
	for ; len(words) > 0; words = words[min(len(words), spanChunks):] {
		var span *[spanChunks]uint64
		if len(words) >= spanChunks {
			span = (*[spanChunks]uint64)(words)
		} else {
			span = new([spanChunks]uint64)
			copy(span[:], words)
		}
		ones := 0
		for _, chunk := range span {
			ones += bits.OnesCount64(chunk)
		}
		visit(span, uint64(ones))
	}
}

// spanSize returns the bits that a span takes in the stream.
func (c *ClassCode) spanSize(span *[spanChunks]uint64, ones uint64) int64 {
	if isConstant(ones) {
		return 0
	}
	size, band := 0, firstBand(ones)
	for _, chunk := range span {
		class := bits.OnesCount64(chunk)
		size += c[band][class].Len() + int(offsetBits[class])
		band = bandOf[class]
	}
	if size > SpanBits-plainSlack {
		return SpanBits
	}
	return int64(size)
}

// Cost returns the bits that appending words adds to a vector, directory included.
func (c *ClassCode) Cost(words []uint64) (cost int64) {
	forSpans(words, func(span *[spanChunks]uint64, ones uint64) { cost += directoryBits + c.spanSize(span, ones) })
	return cost
}

// Writer builds a Vector.
type Writer struct {
	vector Vector
	end    place
}

// NewWriter returns a writer with room for words that cost the given bits in all.
func NewWriter(code *ClassCode, cost int64) *Writer {
	w := &Writer{vector: Vector{code: code, steps: code.steps(), stream: mem.Make[byte](int(streamSize(cost)))}}
	w.mark()
	return w
}

// mark notes in the directory that a span starts here.
func (w *Writer) mark() {
	v := &w.vector
	if len(v.entries)%groupSpans == 0 {
		v.groups = append(v.groups, w.end)
	}
	v.entries = append(v.entries, entry{Ones: uint16(w.end.Ones), At: uint16(w.end.At)})
}

// Append adds words, and zeros up to the end of a span.
func (w *Writer) Append(words []uint64) {
	forSpans(words, func(span *[spanChunks]uint64, ones uint64) {
		size := uint64(w.vector.code.spanSize(span, ones))
		switch size {
		case 0:
		case SpanBits:
			for i, chunk := range span {
				w.put(w.end.At+uint64(i)*chunkBits, chunk)
			}
		default:
			w.putCoded(span, ones, size)
		}
		w.end.Ones += ones
		w.end.At += size
		w.mark()
	})
}

func (w *Writer) putCoded(span *[spanChunks]uint64, ones, size uint64) {
	front, back, band := w.end.At, w.end.At+size, firstBand(ones)
	for _, chunk := range span {
		class := bits.OnesCount64(chunk)
		code := w.vector.code[band][class]
		w.put(front, uint64(code)-1<<code.Len())
		front += uint64(code.Len())
		back -= uint64(offsetBits[class])
		w.put(back, offsetOf(chunk))
		band = bandOf[class]
	}
}

// put sets the ones of value in the stream, from bit at on.
func (w *Writer) put(at, value uint64) {
	room := w.vector.stream[at>>3:]
	binary.LittleEndian.PutUint64(room, binary.LittleEndian.Uint64(room)|value<<(at&7))
	room[8] |= byte(value >> (64 - at&7))
}

// Finish returns the vector. The writer must not be used again.
func (w *Writer) Finish() *Vector {
	// One empty span follows the last, so that a rank at the very end needs no special case.
	w.mark()
	w.vector.stream = w.vector.stream[:streamSize(int64(w.end.At))]
	return &w.vector
}

// Train returns the code that suits bit vectors like words. It can code any other too.
func Train(words []uint64) *ClassCode {
	prepareTables()
	// A sighting outweighs the weight that keeps an unseen class in the code.
	const sighting = 16
	var weights [bands][classes]int64
	forSpans(words, func(span *[spanChunks]uint64, ones uint64) {
		if isConstant(ones) {
			return
		}
		band := firstBand(ones)
		for _, chunk := range span {
			class := bits.OnesCount64(chunk)
			weights[band][class] += sighting
			band = bandOf[class]
		}
	})
	code := new(ClassCode)
	for band := range code {
		for class := range weights[band] {
			weights[band][class]++
		}
		huffman.Assign(code[band][:], weights[band][:], classCodeBits)
	}
	return code
}

func offsetOf(chunk uint64) uint64 {
	low, high := bits.OnesCount32(uint32(chunk)), bits.OnesCount32(uint32(chunk>>32))
	return below64[low+high][low] + halfOffset(uint32(chunk))*choose32[high] + halfOffset(uint32(chunk>>32))
}

func halfOffset(half uint32) uint64 {
	low, high := bits.OnesCount16(uint16(half)), bits.OnesCount16(uint16(half>>16))
	return uint64(below32[low+high][low] + uint32(quarterOffsets[uint16(half)])*choose16[high] + uint32(quarterOffsets[half>>16]))
}
