package sais

import "slices"

// nameByInducing writes the names of the count LMS substrings to the end of sa, in text order,
// and returns the number of distinct names.
func nameByInducing[S Symbol, O Offset](text []S, sa []O, count int, b buckets[O]) int {
	seedLMS(text, sa, b.tails())
	induceL(text, sa, b.heads(), 0)
	induceS(text, sa, b.tails(), 0)
	found := 0
	for _, start := range sa {
		sa[found] = start
		found += int(uint64(-int64(start)) >> 63)
	}

	// LMS positions are at least two apart, so half a position is a slot of its own.
	slots := sa[count:]
	clear(slots)
	storeLengths(text, slots)
	names := 0
	var previous []S
	for _, start := range sa[:count] {
		substring := text[start : start+slots[start/2]-1]
		if len(substring) == 0 || !slices.Equal(substring, previous) {
			names++
		}
		previous = substring
		slots[start/2] = O(names)
	}
	to := len(sa) - 1
	for i := count + (len(text)-1)/2; to >= len(sa)-count; i-- {
		name := sa[i]
		sa[to] = name - 1
		to -= int(uint64(-int64(name)) >> 63)
	}
	return names
}

// seedLMS empties sa and puts the LMS suffixes at the ends of their buckets, in any order.
func seedLMS[S Symbol, O Offset](text []S, sa, tails []O) {
	clear(sa)
	eachLMS(text, func(starts []O) {
		for _, start := range starts {
			symbol := text[start]
			tails[symbol]--
			sa[tails[symbol]] = start
		}
	})
}

// storeLengths stores one more than the length of each LMS substring, both ends included.
// The last runs into the end marker and equals no other; it counts as empty.
func storeLengths[S Symbol, O Offset](text []S, slots []O) {
	next := O(-1)
	eachLMS(text, func(starts []O) {
		for _, start := range starts {
			slots[start/2] = max(next-start+2, 1)
			next = start
		}
	})
}

// eachLMS hands the LMS positions to visit in batches, from the last to the first.
func eachLMS[S Symbol, O Offset](text []S, visit func(starts []O)) {
	var batch [256]O
	next, nextIsS := int64(text[len(text)-1]), int64(0)
	for i := len(text) - 2; i >= 0; {
		found := uint8(0)
		for stop := max(i-len(batch), -1); i > stop; i-- {
			symbol := int64(text[i])
			isS := int64(uint64(symbol-next-nextIsS) >> 63)
			batch[found] = O(i + 1)
			found += uint8(nextIsS &^ isS)
			next, nextIsS = symbol, isS
		}
		visit(batch[:found])
	}
}
