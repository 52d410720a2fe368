package ref

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// The index cuts a circle open, so it lacks the occurrences of a seed that run over an origin. A small
// table has those. Without them, a seed would seem to rule out a place that it matches.

const (
	// flankLength is how many bases on either side of an origin are in the table.
	flankLength = 64
	// filterBits sizes the filter that spares most seeds a look at the table.
	filterBits = 16
	// notBase stands for N or an ambiguity code in a flank.
	notBase = 4
)

// ending is a base after an origin at which a seed may end.
type ending struct {
	// before holds the flanks up to there, and beyond counts those of them after the origin.
	before []byte
	beyond int
	// located is what index.Searcher.Locate would return for such a seed.
	located index.TextPos
}

// junctions finds endings by their last wordLength bases.
type junctions struct {
	wordLength int
	// spelling gives the base that the index has for each.
	spelling [notBase + 1]byte
	endings  map[uint64][]ending
	filter   [1 << filterBits / 64]uint64
}

func newJunctions(text Text, converted bool) junctions {
	j := junctions{wordLength: text.MinSeedLength(), endings: map[uint64][]ending{}}
	j.spelling = [...]byte{seq.A, seq.C, seq.G, seq.T, notBase}
	if converted {
		j.spelling[seq.C] = seq.T
	}
	for _, c := range text.Contigs.Circles.list {
		planes := text.LoadTrue(nil, c.origin-flankLength, 2*flankLength)
		forward, reverse := make([]byte, 2*flankLength), make([]byte, 2*flankLength)
		for i := range forward {
			base, complement := byte(notBase), byte(notBase)
			if alleles := seq.Alleles(planes, i); bits.OnesCount8(alleles) == 1 {
				base = byte(bits.TrailingZeros8(alleles))
				complement = seq.T - base
			}
			forward[i], reverse[len(reverse)-1-i] = j.spelling[base], j.spelling[complement]
		}
		for beyond := 1; beyond <= flankLength; beyond++ {
			j.add(ending{forward[:flankLength+beyond], beyond, c.origin + index.TextPos(beyond)})
			if converted {
				j.add(ending{reverse[:flankLength+beyond], beyond, ^(c.origin - index.TextPos(beyond))})
			}
		}
	}
	return j
}

// word hashes the last bases of a seed.
func (j *junctions) word(bases []byte) (hash uint64) {
	for _, base := range bases[len(bases)-j.wordLength:] {
		hash = hash<<2 + uint64(j.spelling[base])
	}
	return seq.Mix(hash)
}

func (j *junctions) add(e ending) {
	word := j.word(e.before)
	j.endings[word] = append(j.endings[word], e)
	j.filter[word>>6%uint64(len(j.filter))] |= 1 << (word & 63)
}

// OverOrigins appends the occurrences of a seed that run over an origin, as index.Searcher.Locate would
// return them, but unrolled. It stops at most of them.
func (all *Circles) OverOrigins(dst []index.TextPos, seed []byte, most int) []index.TextPos {
	j := &all.junctions
	if len(seed) < j.wordLength {
		return dst
	}
	word := j.word(seed)
	if j.filter[word>>6%uint64(len(j.filter))]>>(word&63)&1 == 0 {
		return dst
	}
	spelt := slices.Clone(seed)
	for i, base := range spelt {
		spelt[i] = j.spelling[base]
	}
	most += len(dst)
	for _, e := range j.endings[word] {
		// Whatever lies beyond the flank is taken to match.
		known := spelt[max(0, len(spelt)-len(e.before)):]
		if len(dst) < most && len(seed) > e.beyond && bytes.HasSuffix(e.before, known) {
			dst = append(dst, e.located)
		}
	}
	return dst
}
