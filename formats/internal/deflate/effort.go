package deflate

// matchCost is what a match costs beside the extra bits of its distance, in quarter bits.
const matchCost = 32

// effort says how a kind of region is searched. All but literalCost trade size against time.
type effort struct {
	// keyBytes, from 4 to 8, is how many bytes must repeat for a match to be seen.
	keyBytes int
	// literalCost is what a byte costs outside a match, in quarter bits.
	literalCost int
	// Every stride-th place is looked up.
	stride int
	// depth is how many earlier places with the same key are tried.
	depth int
	// lazy also tries the next place before it settles for a match.
	lazy bool
}

var (
	fieldEffort = effort{keyBytes: 4, literalCost: 24, stride: 1, depth: 5, lazy: true}
	// The MD and XA fields of a short read far from its reference repeat in many small pieces.
	wordyFieldEffort = effort{keyBytes: 4, literalCost: 24, stride: 1, depth: 12, lazy: true}
	// Bases repeat where reads overlap, and then at length.
	baseEffort = effort{keyBytes: 6, literalCost: 24, stride: 4, depth: 1}

	noisyQualityEffort  = effort{keyBytes: 6, literalCost: 18, stride: 3, depth: 1}
	smoothQualityEffort = effort{keyBytes: 6, literalCost: 16, stride: 1, depth: 3, lazy: true}
	binnedQualityEffort = effort{keyBytes: 8, literalCost: 8, stride: 2, depth: 4, lazy: true}
)

// minWordySize is the length, in bytes, from which a short read's fields count as wordy.
const minWordySize = 192

// Qualities are smooth, or binned, when this percentage of them equal the one before.
const (
	minSmoothPercent = 30
	minBinnedPercent = 70
	// qualitySample is how many are looked at.
	qualitySample = 2048
)

func qualityEffort(data []byte, regions []Region) effort {
	seen, equal, start := 0, 0, 0
	for _, region := range regions {
		for i := start + 1; region.Kind == Qualities && i < region.End && seen < qualitySample; i++ {
			seen++
			if data[i] == data[i-1] {
				equal++
			}
		}
		start = region.End
	}
	switch percent := 100 * equal / max(seen, 1); {
	case percent >= minBinnedPercent:
		return binnedQualityEffort
	case percent >= minSmoothPercent:
		return smoothQualityEffort
	}
	return noisyQualityEffort
}
