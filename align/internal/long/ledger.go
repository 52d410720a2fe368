package long

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
)

// ledger lists for each strand the seeds of which every occurrence is an anchor, including those
// that occur nowhere. An entry is a seed's start on the strand above eight bits of length.
type ledger struct {
	seeds  [2][]uint64
	sorted bool
}

func (l *ledger) reset() { l.seeds[0], l.seeds[1] = l.seeds[0][:0], l.seeds[1][:0] }

func (l *ledger) add(strand seq.Strand, start, length int32) {
	l.seeds[strand], l.sorted = append(l.seeds[strand], uint64(start)<<8|uint64(length)), false
}

// support counts, for each strand, the seeds that do not overlap and whose bases an alignment
// matches. A place on that strand either has an anchor for such a seed, or fits it worse.
func (l *ledger) support(a *alignment, read *seq.Read) (support [2]int) {
	if !l.sorted {
		slices.Sort(l.seeds[0])
		slices.Sort(l.seeds[1])
		l.sorted = true
	}
	for strand, seeds := range l.seeds {
		// runOn returns the nth run in the order of this strand.
		runOn := func(n int) stretch {
			if seq.Strand(strand) == a.Strand {
				return a.runs[n].bases()
			}
			return a.runs[len(a.runs)-1-n].bases().on(seq.Reverse, read)
		}
		n, matched, free := 0, runOn(0), 0
		first, _ := slices.BinarySearch(seeds, uint64(matched.start)<<8)
		for _, entry := range seeds[first:] {
			start := int(entry >> 8)
			for matched.end <= start && n+1 < len(a.runs) {
				n++
				matched = runOn(n)
			}
			if matched.end <= start {
				break
			}
			if end := start + int(entry&0xff); start >= max(free, matched.start) && end <= matched.end {
				support[strand], free = support[strand]+1, end
			}
		}
	}
	return support
}
