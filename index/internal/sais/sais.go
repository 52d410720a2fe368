// Package sais sorts suffixes in linear time by induced sorting (Nong, Zhang and Chan,
// "Two efficient algorithms for linear time suffix array construction", 2011).
//
// A suffix is S-type when it sorts before the next one and L-type otherwise; an S-type suffix
// after an L-type one is leftmost (LMS). The order of the LMS suffixes settles that of all others
// in two scans. To find it, each stretch from one LMS position to the next gets a name that keeps
// their order, and the string of names, at most half as long, is sorted in the same way.
//
// The text ends in a virtual marker that sorts first and gets no entry in the array.
package sais

// Symbol is a letter of a text to sort.
type Symbol interface {
	~uint8 | ~uint16 | ~int32 | ~int64
}

// Offset is a position in a text. The narrow type halves the memory for texts under 2^31 symbols.
type Offset interface{ ~int32 | ~int64 }

// Sort fills sa, which must be as long as text, with the starts of the suffixes in sorted order.
// Every symbol must be below alphabet.
func Sort[S Symbol, O Offset](text []S, sa []O, alphabet int) {
	SortWith(text, sa, alphabet, nil)
}

// SortWith is Sort with scratch space. It allocates at most a few megabytes if scratch has
// len(text) + 2*alphabet + 4 entries.
func SortWith[S Symbol, O Offset](text []S, sa []O, alphabet int, scratch []O) {
	if len(sa) != len(text) || int(O(len(text))) != len(text) {
		panic("sais: the suffix array does not fit the text")
	}
	if len(text) < 2 {
		clear(sa)
		return
	}
	b := newBuckets(text, alphabet, scratch)
	count := listLMS(text, sa)
	if count > 1 {
		sortLMS(text, sa, count, b, scratch)
	} else {
		copy(sa, sa[len(sa)-count:])
	}
	placeSortedLMS(text, sa, count, b)
	induce(text, sa, b)
}

// sortLMS takes the LMS positions from the end of sa and leaves them at its start in suffix order.
func sortLMS[S Symbol, O Offset](text []S, sa []O, count int, b buckets[O], scratch []O) {
	order, reduced := sa[:count], sa[len(sa)-count:]
	names := 0
	if narrow, ok := any(text).([]byte); ok {
		names = nameByHashing(narrow, reduced)
	}
	if names == 0 {
		names = nameByInducing(text, sa, count, b)
	}
	if names == count {
		for i, name := range reduced {
			order[name] = O(i)
		}
	} else if gap := sa[count : len(sa)-count]; len(gap) >= 2*names+1 {
		SortWith(reduced, order, names, gap)
	} else {
		SortWith(reduced, order, names, scratch)
		findStarts(text, b.starts)
	}
	listLMS(text, sa)
	for i, rank := range order {
		order[i] = reduced[rank]
	}
}

// listLMS writes the LMS positions in text order to the end of sa and returns their number.
// It also overwrites the entry before them.
func listLMS[S Symbol, O Offset](text []S, sa []O) int {
	slot := len(sa) - 1
	next, nextIsS := int64(text[len(text)-1]), int64(0)
	for i := len(text) - 2; i >= 0; i-- {
		// Types are as good as random, so they are computed without a branch.
		symbol := int64(text[i])
		isS := int64(uint64(symbol-next-nextIsS) >> 63)
		sa[slot] = O(i + 1)
		slot -= int(nextIsS &^ isS)
		next, nextIsS = symbol, isS
	}
	return len(sa) - 1 - slot
}

// placeSortedLMS moves the sorted LMS suffixes from the start of sa to the ends of their buckets.
func placeSortedLMS[S Symbol, O Offset](text []S, sa []O, count int, b buckets[O]) {
	clear(sa[count:])
	tails := b.tails()
	for i := count - 1; i >= 0; i-- {
		start := sa[i]
		sa[i] = 0
		symbol := text[start]
		tails[symbol]--
		sa[tails[symbol]] = start
	}
}

// buckets divides the suffix array by first symbol.
type buckets[O Offset] struct {
	starts  []O // one more than there are symbols
	cursors []O
}

func newBuckets[S Symbol, O Offset](text []S, alphabet int, scratch []O) buckets[O] {
	if len(scratch) < 2*alphabet+1 {
		scratch = make([]O, 2*alphabet+1)
	}
	b := buckets[O]{starts: scratch[:alphabet+1], cursors: scratch[alphabet+1 : 2*alphabet+1]}
	findStarts(text, b.starts)
	return b
}

func findStarts[S Symbol, O Offset](text []S, starts []O) {
	clear(starts)
	sizes := starts[1:]
	for _, symbol := range text {
		sizes[symbol]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
}

func (b buckets[O]) heads() []O {
	copy(b.cursors, b.starts)
	return b.cursors
}

func (b buckets[O]) tails() []O {
	copy(b.cursors, b.starts[1:])
	return b.cursors
}
