package synth

import (
	"math"
	"math/bits"
)

// The source need not be masked: a repeat is a stretch of words that occur several times.
const (
	// wordLength, in bases, is long enough that a word seldom recurs by chance in a chromosome.
	wordLength = 20
	// leastOccurrences, on either strand, is high enough that collisions in the table seldom reach it.
	leastOccurrences = 4
	// longestBridge, in bases, joins the conserved parts of one diverged repeat.
	longestBridge = 60
	// shortestRepeat, in bases, drops lone words.
	shortestRepeat = 40
	// countersPerBase trades memory against collisions.
	countersPerBase = 4
	// fewestCounters keeps collisions rare in a small source that is rich in repeats.
	fewestCounters = 1 << 24
)

type stretch struct{ start, end int }

// wordCounts is a table of saturating counters, indexed by a word's hash.
type wordCounts struct {
	counters []uint16
	shift    int
}

func countWords(contigs []contig) wordCounts {
	total := 0
	for _, c := range contigs {
		total += len(c.letters)
	}
	width := bits.Len(uint(max(total*countersPerBase, fewestCounters)))
	counts := wordCounts{make([]uint16, 1<<width), 64 - width}
	for _, c := range contigs {
		counts.eachWord(c.letters, func(words []word) {
			for _, w := range words {
				counts.counters[w.slot] = min(counts.counters[w.slot], math.MaxUint16-1) + 1
			}
		})
	}
	return counts
}

type word struct{ slot, end int }

// eachWord lists the words of plain bases in batches, so that the table's cache misses overlap.
func (c wordCounts) eachWord(letters []byte, visit func([]word)) {
	const golden = 0x9e3779b97f4a7c15
	batch := make([]word, 0, 1024)
	var forward, reverse uint64
	run := 0
	for i, letter := range letters {
		code := uint64(codeOf[letter])
		run++
		if code == notBase {
			run = 0
			continue
		}
		forward = (forward<<2 | code) & (1<<(2*wordLength) - 1)
		reverse = reverse>>2 | (3-code)<<(2*wordLength-2)
		if run >= wordLength {
			batch = append(batch, word{int(min(forward, reverse) * golden >> c.shift), i + 1})
		}
		if len(batch) == cap(batch) {
			visit(batch)
			batch = batch[:0]
		}
	}
	visit(batch)
}

func (c wordCounts) repeats(letters []byte) (found []stretch) {
	current := stretch{-2 * longestBridge, -2 * longestBridge}
	flush := func() {
		if current.end-current.start >= shortestRepeat {
			found = append(found, current)
		}
	}
	c.eachWord(letters, func(words []word) {
		for _, w := range words {
			if c.counters[w.slot] < leastOccurrences {
				continue
			}
			if start := w.end - wordLength; start > current.end+longestBridge {
				flush()
				current.start = start
			}
			current.end = w.end
		}
	})
	flush()
	return found
}
