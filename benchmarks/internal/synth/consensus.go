package synth

import (
	"fmt"
	"slices"
)

// landmark finds a repeat family in the source: a well-kept word of it, and how many bases of the
// element lie before and after that word.
type landmark struct {
	name, word    string
	before, after int
}

var (
	aluLandmark   = landmark{"Alu", "GCCTGTAATCCCAGCACTTT", 20, 242}
	l1Landmark    = landmark{"L1", "TAGGTGGGAATTGAACAATG", 5800, 190}
	alphaLandmark = landmark{"alpha satellite", "AATCTGCAAGTGGATATTTG", 0, 151}
)

// consensus grows the landmark's word, each time by the base that makes the commonest word.
func (c wordCounts) consensus(l landmark) ([]byte, error) {
	if c.count([]byte(l.word)) < leastOccurrences {
		return nil, fmt.Errorf("the source holds too little %s to be human sequence", l.name)
	}
	letters := c.extend([]byte(l.word), l.after)
	reverseComplement(letters)
	letters = c.extend(letters, l.before)
	reverseComplement(letters)
	return letters, nil
}

// extend ends early where the copies do. It uses no word twice, so that it cannot circle in a simple repeat.
func (c wordCounts) extend(letters []byte, by int) []byte {
	used := map[string]bool{}
	for range by {
		best, most := "", leastOccurrences-1
		for _, base := range []byte(bases) {
			next := append(slices.Clone(letters[len(letters)-wordLength+1:]), base)
			if count := c.support(next); count > most && !used[string(next)] {
				best, most = string(next), count
			}
		}
		if best == "" {
			break
		}
		used[best], letters = true, append(letters, best[wordLength-1])
	}
	return letters
}

// support is a word's count, but no more than that of its commonest successor, since a rare word
// may share its counter with a common one.
func (c wordCounts) support(letters []byte) int {
	onward := 0
	for _, base := range []byte(bases) {
		onward = max(onward, c.count(append(slices.Clone(letters[1:]), base)))
	}
	return min(c.count(letters), onward)
}

// count takes one word of plain bases.
func (c wordCounts) count(letters []byte) (count int) {
	c.eachWord(letters, func(words []word) { count = int(c.counters[words[0].slot]) })
	return count
}
