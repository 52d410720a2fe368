package trim

import (
	"fmt"
	"strings"
)

// commonAdapters are spelt as a read runs into them.
var commonAdapters = []string{
	"AGATCGGAAGAGCACACGTCTGAACTCCAGTCA", // Illumina TruSeq, read 1
	"AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT", // and read 2
	"AGATCGGAAGAGCGGTTCAGCAGGAATGCCGAG", // Illumina's first paired-end kit
	"CTGTCTCTTATACACATCT",               // Nextera, and others made with Tn5
	"TGGAATTCTCGGGTGCCAAGG",             // Illumina small RNA, read 1
	"GATCGTCGGACTGTAGAACTCTGAAC",        // and read 2
	"AAGTCGGAGGCCAAGCGGTCTTAGGAAGACAA",  // MGI, read 1
	"AAGTCGGATCGTAGCCATGTCGTTCTGTGAGC",  // and read 2
	"ATCACCGACTGCCCATAGAGAGG",           // Ion Torrent P1
}

const (
	// minAdapterLength is the least that chance matches in under one read in a hundred.
	minAdapterLength = 8
	// sharedStart is how many bases the adapters of one family have in common. What follows them
	// may be another member's.
	sharedStart = 13
	// sureBits is the evidence that shows an adapter with no other sign of it.
	sureBits = matchBits * sharedStart
)

// Check reports whether letters can be named as an adapter.
func Check(letters string) error {
	if len(letters) < minAdapterLength || strings.Trim(letters, "ACGT") != "" {
		return fmt.Errorf("the adapter %q must be at least %d of the letters A, C, G and T", letters, minAdapterLength)
	}
	return nil
}

type adapter struct {
	letters string
	probe   probe
	// need is the number of the probe's letters that make a place worth a closer look.
	need int
}

func newAdapter(letters string) adapter {
	a := adapter{letters: letters}
	for i := range a.probe {
		a.probe[i] = '?'
	}
	n := copy(a.probe[:], letters)
	a.need = n - n/4
	return a
}

// bitsAt returns the evidence that the adapter starts at a place in the read.
func (a *adapter) bitsAt(r *Read, at int) (best int) {
	bits, n := 0, min(len(a.letters), r.Keep-at)
	for i := 0; i < n && bits > best-4*maxMismatchBits; i++ {
		if r.Letters[at+i] == a.letters[i] {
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

// pairBits returns the evidence that both mates run into one of the adapters after an insert.
func pairBits(pair []Read, insert int, lists ...[]adapter) (sum int) {
	for mate := range pair {
		best := 0
		for _, list := range lists {
			for i := range list {
				best = max(best, list[i].bitsAt(&pair[mate], insert))
			}
		}
		sum += best
	}
	return sum
}

// trimSingle cuts at the first adapter. A part of one at the read's end needs only the given bits.
func (t *Trimmer) trimSingle(r *Read, bitsAtEnd int) {
	if len(t.sought) == 0 {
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

// trimByAdapters serves pairs whose overlap is too short or too poor to see, as in adapter dimers.
func (t *Trimmer) trimByAdapters(pair []Read) {
	if len(t.sought) == 0 {
		return
	}
	insert := max(pair[0].Keep, pair[1].Keep)
	for mate := range pair {
		t.scanners[0].load(pair[mate].Letters[:pair[mate].Keep])
		for i := range t.sought {
			for _, at := range t.scanners[0].scan(&t.sought[i].probe, t.sought[i].need) {
				if at < insert && pairBits(pair, at, t.sought) >= sureBits {
					insert = at
				}
			}
		}
	}
	pair[0].Keep, pair[1].Keep = min(pair[0].Keep, insert), min(pair[1].Keep, insert)
}
