// Package rrr reads the compressed bit vectors, after Raman, Raman and Rao, that the first release
// wrote into compact indexes. Package hybrid has taken their place in new files.
//
// Bits are cut into chunks of 64, each stored as a class and an offset, and 32 chunks make a span.
// A directory gives the ones before each span and where its code starts. The size of that code
// tells its form:
//
//	0 bits     all zeros or all ones
//	2048 bits  the plain bits, because coding them would save next to nothing
//	otherwise  prefix codes of the classes from the front, and offsets from the back
package rrr

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/mem"
)

const (
	// spanChunks trades the size of the directory against the classes that a rank must read.
	spanChunks = 32
	// SpanBits is the length of a span. A vector holds a whole number of them.
	SpanBits = spanChunks * chunkBits
	// groupSpans is as many spans as 16-bit entries can tell apart.
	groupSpans = 1 << 16 / SpanBits
)

// A place is the start of a span: the ones before it and the bit of the stream where its code starts.
type place struct{ Ones, At uint64 }

// An entry holds the low bits of a place. The place of its group supplies the rest.
type entry struct{ Ones, At uint16 }

// Vector is a compressed bit vector. It is safe for concurrent use.
type Vector struct {
	code    *ClassCode
	steps   *stepTable
	entries []entry
	groups  []place
	stream  []byte
}

// streamSize returns the bytes for a stream of so many bits, padded so that it can be read by words.
func streamSize(length int64) int64 { return (length+63)/64*8 + 16 }

func isConstant(spanOnes uint64) bool { return spanOnes%SpanBits == 0 }

// span returns where a span starts, how many ones it holds and the size of its code.
func (v *Vector) span(number uint64) (start place, ones, size uint64) {
	next, this, group := v.entries[number+1], v.entries[number], v.groups[number/groupSpans]
	start.Ones = group.Ones + uint64(this.Ones-uint16(group.Ones))
	start.At = group.At + uint64(this.At-uint16(group.At))
	return start, uint64(next.Ones - this.Ones), uint64(next.At - this.At)
}

// peek returns at least 57 bits of the stream from bit at on.
func (v *Vector) peek(at uint64) uint64 {
	return binary.LittleEndian.Uint64(v.stream[at>>3:at>>3+8]) >> (at & 7)
}

// word returns 64 bits of the stream from bit at on.
func (v *Vector) word(at uint64) uint64 {
	window := v.stream[at>>3 : at>>3+9]
	return binary.LittleEndian.Uint64(window)>>(at&7) | uint64(window[8])<<1<<(63-at&7)
}

// prefetchCode reads the directory entry for position i and starts loading the code that it leads to.
func (v *Vector) prefetchCode(i uint64) {
	start, _, size := v.span(i / SpanBits)
	within := i % SpanBits
	// A plain span is read from the nearer end; a coded one at its front and near the chunk's offset.
	plain := -(size / SpanBits)
	mem.Prefetch(&v.stream[(start.At+within/(SpanBits/2)*(SpanBits-1)&plain)>>3])
	mem.Prefetch(&v.stream[(start.At+pick(plain, within, size-size*within/SpanBits*15/16))>>3])
}

// read returns the ones before position i, and a word whose lowest bit is the one at i.
func (v *Vector) read(i uint64) (rank, ahead uint64) {
	start, ones, size := v.span(i / SpanBits)
	chunk, bit := i%SpanBits/chunkBits, i%chunkBits
	switch size {
	case 0:
		full := -(ones / SpanBits)
		return start.Ones + i%SpanBits&full, full
	case SpanBits:
		word := v.word(start.At + chunk*chunkBits)
		if chunk < spanChunks/2 {
			rank = start.Ones + v.countPlain(start.At, chunk)
		} else {
			rank = start.Ones + ones - v.countPlain(start.At+chunk*chunkBits, spanChunks-chunk)
		}
		return rank + onesBelow(word, bit), word >> bit
	}
	before, offsetsSize, class := v.skipClasses(start.At, uint64(firstBand(ones)), chunk)
	rank = start.Ones + before
	if class%chunkBits == 0 {
		full := -(class / chunkBits)
		return rank + bit&full, full
	}
	offset := v.word(start.At+size-offsetsSize) & (1<<(offsetBits[class]&63) - 1)
	before, quarter := decodeQuarter(class, offset, bit)
	bit %= quarterBits
	return rank + before + onesBelow(quarter, bit), quarter >> bit
}

// onesBelow counts the ones in the low n bits of word, for n below 64.
func onesBelow(word, n uint64) uint64 { return uint64(bits.OnesCount64(word & (1<<(n&63) - 1))) }

// countPlain counts the ones in so many words of the stream from bit at on.
func (v *Vector) countPlain(at, words uint64) uint64 {
	window := v.stream[at>>3 : at>>3+8*words+1]
	ones := onesBelow(uint64(window[8*words]), at&7) - onesBelow(uint64(window[0]), at&7)
	for ; len(window) >= 8; window = window[8:] {
		ones += uint64(bits.OnesCount64(binary.LittleEndian.Uint64(window)))
	}
	return ones
}

// skipClasses reads a span's classes up to and including that of the given chunk. It returns
// the ones before the chunk, the size of the offsets up to and including its own, and its class.
func (v *Vector) skipClasses(at, band, chunk uint64) (before, offsetsSize, class uint64) {
	const codesPerPeek = 57 / classCodeBits
	steps := v.steps
	var window, unread uint64
	for range chunk + 1 {
		if unread == 0 {
			window, unread = v.peek(at), codesPerPeek
		}
		unread--
		next := steps[band&15][window%(1<<classCodeBits)]
		window >>= next.length()
		at += next.length()
		band, class = next.band(), next.class()
		before += class
		offsetsSize += uint64(offsetBits[class])
	}
	return before - class, offsetsSize, class
}

// Ranks writes for each position, which may be as high as the length, the ones before it above the bit at it.
func (v *Vector) Ranks(answers, positions []uint64) {
	for _, i := range positions {
		mem.Prefetch(&v.entries[i/SpanBits])
	}
	for _, i := range positions {
		v.prefetchCode(i)
	}
	for n, i := range positions {
		rank, ahead := v.read(i)
		answers[n] = rank<<1 | ahead&1
	}
}
