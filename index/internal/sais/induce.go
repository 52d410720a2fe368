package sais

import "github.com/wavelign/wavelign/index/internal/mem"

// In both scans an entry is stored complemented when the suffix before it is S-type,
// which saves an array of types. Zero is an empty slot or suffix 0; neither induces anything.

// stride is how many entries are scanned while the text of the next as many is on its way.
const stride = 32

// induce sorts all suffixes, given the sorted LMS suffixes at the ends of their buckets.
func induce[S Symbol, O Offset](text []S, sa []O, b buckets[O]) {
	induceL(text, sa, b.heads(), -1)
	induceS(text, sa, b.tails(), -1)
}

// entryL returns the entry for the L-type suffix at start.
func entryL[S Symbol, O Offset](text []S, start O) O {
	if start == 0 {
		return 0
	}
	return start ^ O((int64(text[start-1])-int64(text[start]))>>63)
}

// induceL places the L-type suffixes. Entries that have served are masked with keep.
func induceL[S Symbol, O Offset](text []S, sa, heads []O, keep O) {
	last := O(len(text) - 1)
	sa[heads[text[last]]] = entryL(text, last)
	heads[text[last]]++
	for from := 0; from < len(sa); from += stride {
		to := min(from+stride, len(sa))
		mem.PrefetchEach(text, sa[to:min(to+stride, len(sa))], 0)
		scanL(text, sa, heads, sa[from:to], keep)
	}
}

func scanL[S Symbol, O Offset](text []S, sa, heads, entries []O, keep O) {
	for i, entry := range entries {
		if entry <= 0 {
			continue
		}
		entries[i] = entry & keep
		symbol := text[entry-1]
		slot := heads[symbol]
		heads[symbol] = slot + 1
		sa[slot] = entryL(text, entry-1)
	}
}

// induceS places the S-type suffixes. Entries that have served are masked with keep,
// so when it is zero in both scans, only the LMS suffixes remain.
func induceS[S Symbol, O Offset](text []S, sa, tails []O, keep O) {
	for to := len(sa); to > 0; to -= stride {
		from := max(to-stride, 0)
		mem.PrefetchEach(text, sa[max(from-stride, 0):from], -1)
		scanS(text, sa, tails, sa[from:to], keep)
	}
}

func scanS[S Symbol, O Offset](text []S, sa, tails, entries []O, keep O) {
	for i := len(entries) - 1; i >= 0; i-- {
		if entries[i] >= 0 {
			continue
		}
		start := ^entries[i] - 1
		entries[i] = (start + 1) & keep
		symbol := text[start]
		slot := tails[symbol] - 1
		tails[symbol] = slot
		if start > 0 {
			start ^= O((int64(text[start-1]) - int64(symbol) - 1) >> 63)
		}
		sa[slot] = start
	}
}
