package rrr

import (
	"math/bits"
	"sync"
)

// A chunk is 64 bits, stored as its class (the number of ones) and its offset (its number among
// the chunks of that class). Chunks are numbered by halves: by the class of the low half, then by
// the low half's offset, then by the high half's. So two divisions and a table give any quarter.
const (
	chunkBits   = 64
	classes     = chunkBits + 1
	quarterBits = 16
)

var (
	choose16 [17]uint32
	choose32 [33]uint64
	choose64 [classes]uint64
	// offsetBits is the width of an offset of each class.
	offsetBits [classes]uint8
	// below64[k][j] counts the chunks of class k whose low half has fewer than j ones,
	// and below32 does the same for halves.
	below64 [classes][33]uint64
	below32 [33][17]uint32
	// quarters lists all 16-bit words by class; those of class k start at firstQuarter[k].
	quarters       [1 << quarterBits]uint16
	quarterOffsets [1 << quarterBits]uint16
	firstQuarter   [17]uint32
)

// prepareTables runs on first use, so that programs which use another layout do not pay for it.
var prepareTables = sync.OnceFunc(func() {
	for word := range quarterOffsets {
		class := bits.OnesCount(uint(word))
		quarterOffsets[word] = uint16(choose16[class])
		choose16[class]++
	}
	for class := range quarterBits {
		firstQuarter[class+1] = firstQuarter[class] + choose16[class]
	}
	for word, offset := range quarterOffsets {
		quarters[firstQuarter[bits.OnesCount(uint(word))]+uint32(offset)] = uint16(word)
	}
	for class := range choose32 {
		choose32[class] = uint64(countByLowHalf(below32[class][:], choose16[:], class))
	}
	for class := range choose64 {
		choose64[class] = countByLowHalf(below64[class][:], choose32[:], class)
		offsetBits[class] = uint8(bits.Len64(choose64[class] - 1))
	}
})

// countByLowHalf fills one row of a below table and returns the size of the class.
func countByLowHalf[T uint32 | uint64](below, choose []T, class int) (total T) {
	for low := range below {
		below[low] = total
		if high := class - low; high >= 0 && high < len(choose) {
			total += choose[low] * choose[high]
		}
	}
	return total
}

// decodeQuarter returns the quarter of a chunk that holds the given bit, and the ones before it.
// Nothing here can be predicted, so choices are made with masks and not with branches.
func decodeQuarter(class, offset, bit uint64) (before, quarter uint64) {
	// Each search counts the entries that are at most offset, in two rounds of independent loads.
	row := &below64[class]
	low := 4 * (atMost(row[4], offset) + atMost(row[8], offset) + atMost(row[12], offset) + atMost(row[16], offset) +
		atMost(row[20], offset) + atMost(row[24], offset) + atMost(row[28], offset))
	low &= 28
	low += atMost(row[low+1], offset) + atMost(row[low+2], offset) + atMost(row[low+3], offset) + atMost(row[low+4], offset)
	offset -= row[low]
	high := class - low
	lowOffset, highOffset := offset/choose32[high], offset%choose32[high]
	upper := -(bit >> 5 & 1)
	before, class, offset = low&upper, pick(upper, high, low), pick(upper, highOffset, lowOffset)

	half := &below32[class]
	low = 4 * (atMost(half[4], offset) + atMost(half[8], offset) + atMost(half[12], offset))
	low &= 12
	low += atMost(half[low+1], offset) + atMost(half[low+2], offset) + atMost(half[low+3], offset) + atMost(half[low+4], offset)
	rest := uint32(offset) - half[low]
	high = class - low
	lowOffset, highOffset = uint64(rest/choose16[high]), uint64(rest%choose16[high])
	upper = -(bit >> 4 & 1)
	class, offset = pick(upper, high, low), pick(upper, highOffset, lowOffset)
	return before + low&upper, uint64(quarters[uint16(uint64(firstQuarter[class])+offset)])
}

// atMost returns 1 if entry <= offset and 0 otherwise. Both are below 2^63.
func atMost[T uint32 | uint64](entry T, offset uint64) uint64 {
	return (uint64(entry) - offset - 1) >> 63
}

func pick(mask, ifSet, ifClear uint64) uint64 { return ifClear ^ (ifSet^ifClear)&mask }
