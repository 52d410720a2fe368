package trim

import (
	"fmt"
	"math/bits"
	"strings"
)

// commonAdapters are spelt as a read runs into them.
var commonAdapters = []struct{ name, letters string }{
	{"TruSeq read 1", "AGATCGGAAGAGCACACGTCTGAACTCCAGTCA"},
	{"TruSeq read 2", "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT"},
	{"Illumina's first paired-end kit", "AGATCGGAAGAGCGGTTCAGCAGGAATGCCGAG"},
	{"Nextera", "CTGTCTCTTATACACATCT"},
	{"Illumina small RNA read 1", "TGGAATTCTCGGGTGCCAAGG"},
	{"Illumina small RNA read 2", "GATCGTCGGACTGTAGAACTCTGAAC"},
	{"Illumina small RNA 1.0", flowCellEnd},
	{"Illumina small RNA 1.5", "ATC" + flowCellEnd},
	{"QIAseq miRNA", "AACTGTAGGCACCATCAAT"},
	{"MGI read 1", "AAGTCGGAGGCCAAGCGGTCTTAGGAAGACAA"},
	{"MGI read 2", "AAGTCGGATCGTAGCCATGTCGTTCTGTGAGC"},
	{"Ion Torrent P1", "ATCACCGACTGCCCATAGAGAGG"},
}

// flowCellEnd is also how the adapters of Illumina's later kits end, after their index.
const flowCellEnd = "TCGTATGCCGTCTTCTGCTTG"

const (
	// minAdapterLength is the least that chance matches in under one read in a hundred.
	minAdapterLength = 8
	// sharedStart is how many bases the adapters of one family have in common. What follows them
	// may be another member's.
	sharedStart = 13
	// sureBits is the evidence that shows an adapter with no other sign of it.
	sureBits = matchBits * sharedStart
	// maxLacking of an adapter's first bases may be missing from a dimer. Most often one is: the A
	// that a TruSeq insert gets as a tail.
	maxLacking = 3
)

// Check reports whether letters can be named as an adapter.
func Check(letters string) error {
	if len(letters) < minAdapterLength || strings.Trim(letters, "ACGT") != "" {
		return fmt.Errorf("the adapter %q must be at least %d of the letters A, C, G and T", letters, minAdapterLength)
	}
	return nil
}

type adapter struct {
	// name is the kit's, or says how the adapter came to be known.
	name, letters string
	probe         probe
	// need is the number of the probe's letters that make a place worth a closer look.
	need int
}

func newAdapter(name, letters string) adapter {
	a := adapter{name: name, letters: letters}
	for i := range a.probe {
		a.probe[i] = '?'
	}
	n := copy(a.probe[:], letters)
	a.need = n - n/4
	return a
}

// bitsAt returns the evidence that the adapter starts at a place in the read, or before it if that is negative.
func (a *adapter) bitsAt(r *Read, at int) (best int) {
	letters := a.letters
	if at < 0 {
		letters, at = letters[-at:], 0
	}
	bits, n := 0, min(len(letters), r.Keep-at)
	for i := 0; i < n && bits > best-4*maxMismatchBits; i++ {
		if r.Letters[at+i] == letters[i] {
			bits += matchBits
		} else {
			bits -= r.mismatchBits(at + i)
		}
		if i+1 >= min(n, sharedStart) {
			best = max(best, bits)
		}
	}
	return best
}

// bestBitsAt returns the evidence that one of the adapters starts at a place in the read.
func bestBitsAt(r *Read, at int, adapters []adapter) (best int) {
	for i := range adapters {
		best = max(best, adapters[i].bitsAt(r, at))
	}
	return best
}

// pairBits returns the evidence that both mates run into one of the adapters after their inserts.
func pairBits(pair []Read, inserts [2]int, adapters []adapter) int {
	return bestBitsAt(&pair[0], inserts[0], adapters) + bestBitsAt(&pair[1], inserts[1], adapters)
}

// startsWithinAdapter reports whether a read is a dimer that lacks the adapter's first bases.
func (t *Trimmer) startsWithinAdapter(r *Read) bool {
	if r.Keep < sharedStart {
		return false
	}
	start := le.Uint64(r.Letters)
	for i := range t.sought {
		a := &t.sought[i]
		for lacking := 1; lacking <= maxLacking; lacking++ {
			// One word rules out nearly every read.
			const needOfEight = 5
			if bits.OnesCount64(equalBytes(start, le.Uint64(a.probe[lacking:]))) >= needOfEight && a.bitsAt(r, -lacking) >= sureBits {
				return true
			}
		}
	}
	return false
}

// trimSingle cuts at the first adapter. A part of one at the read's end needs only the given bits.
func (t *Trimmer) trimSingle(r *Read, bitsAtEnd int) {
	if len(t.sought) == 0 {
		return
	}
	if t.startsWithinAdapter(r) {
		r.Keep = 0
		return
	}
	// Far from the end there are many places for chance to match, and much to lose by it.
	const bitsWithin = 20
	t.scanners[0].load(r.Letters[:r.Keep])
	keep := r.Keep
	for i := range t.sought {
		a := &t.sought[i]
		for _, at := range t.scanners[0].scan(&a.probe, a.need) {
			if at < keep && a.bitsAt(r, at) >= min(bitsWithin, matchBits*len(a.letters)) {
				keep = at
			}
		}
		for at := max(r.Keep-probeLength, 0); at < min(keep, r.Keep+1-bitsAtEnd/matchBits); at++ {
			if a.bitsAt(r, at) >= bitsAtEnd {
				keep = at
			}
		}
	}
	r.Keep = keep
}

// trimAfterFilledInEnd cuts even one base of an adapter from a single read, if the end of an RRBS insert comes
// before it: the CCG or TCG that MspI or TaqI leave, converted or not. Left on, it would take the cut that
// is meant for the filled-in C. Reads of 50 bases may never show enough of the adapter for the census, and
// then it is taken for TruSeq's.
func (t *Trimmer) trimAfterFilledInEnd(r *Read) {
	if r.Keep < len(r.Letters) {
		return
	}
	adapters := t.sought
	if len(adapters) == 0 {
		adapters = t.known[t.named:][:1]
	}
	isPyrimidine := func(at int) bool { return r.Letters[at] == 'C' || r.Letters[at] == 'T' }
	for at := max(r.Keep-sharedStart, len("CCG")); at < r.Keep; at++ {
		endsInsert := r.Letters[at-1] == 'G' && isPyrimidine(at-2) && isPyrimidine(at-3)
		if endsInsert && bestBitsAt(r, at, adapters) >= min(matchBits*(r.Keep-at), namedBitsAtEnd) {
			r.Keep = at
			return
		}
	}
}

// trimByAdapters serves pairs whose overlap is too short or too poor to see, as in adapter dimers.
func (t *Trimmer) trimByAdapters(pair []Read) {
	if len(t.sought) == 0 {
		return
	}
	if t.startsWithinAdapter(&pair[0]) || t.startsWithinAdapter(&pair[1]) {
		pair[0].Keep, pair[1].Keep = 0, 0
		return
	}
	insert := max(pair[0].Keep, pair[1].Keep)
	for mate := range pair {
		t.scanners[0].load(pair[mate].Letters[:pair[mate].Keep])
		for i := range t.sought {
			for _, at := range t.scanners[0].scan(&t.sought[i].probe, t.sought[i].need) {
				if at < insert && pairBits(pair, [2]int{at, at}, t.sought) >= sureBits {
					insert = at
				}
			}
		}
	}
	pair[0].Keep, pair[1].Keep = min(pair[0].Keep, insert), min(pair[1].Keep, insert)
}
