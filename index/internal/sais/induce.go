package sais

// In both scans an entry is stored complemented when the suffix before it is S-type,
// which saves an array of types. Zero is an empty slot or suffix 0; neither induces anything.

// induce sorts all suffixes, given the sorted LMS suffixes at the ends of their buckets.
func induce[S Symbol, O Offset](text []S, sa []O, b buckets[O]) {
	induceL(text, sa, b.heads(), -1)
	induceS(text, sa, b.tails(), -1)
}

// entryL returns the entry for the L-type suffix at start.
func entryL[S Symbol, O Offset](text []S, start O) O {
	return start ^ O((int64(text[max(start-1, 0)])-int64(text[start]))>>63)
}

// induceL places the L-type suffixes. Entries that have served are masked with keep.
func induceL[S Symbol, O Offset](text []S, sa, heads []O, keep O) {
	last := O(len(text) - 1)
	sa[heads[text[last]]] = entryL(text, last)
	heads[text[last]]++
	for i := range sa {
		start := sa[i] - 1
		if start < 0 {
			continue
		}
		sa[i] &= keep
		symbol := text[start]
		slot := heads[symbol]
		heads[symbol] = slot + 1
		sa[slot] = entryL(text, start)
	}
}

// induceS places the S-type suffixes. Entries that have served are masked with keep,
// so when it is zero in both scans, only the LMS suffixes remain.
func induceS[S Symbol, O Offset](text []S, sa, tails []O, keep O) {
	for i := len(sa) - 1; i >= 0; i-- {
		if sa[i] >= 0 {
			continue
		}
		start := ^sa[i] - 1
		sa[i] = (start + 1) & keep
		symbol := text[start]
		slot := tails[symbol] - 1
		tails[symbol] = slot
		if start > 0 {
			start ^= O((int64(text[start-1]) - int64(symbol) - 1) >> 63)
		}
		sa[slot] = start
	}
}
