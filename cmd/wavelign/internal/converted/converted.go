// Package converted tells from a sample of reads which kind of bisulfite library they come from, if any.
//
// Bisulfite turns most C into T, so a read of an original strand lacks C and has T to make up for
// it, and a read of the complement lacks G and has A. A genome or an amplicon may be as skewed by
// itself, but then its reads align with few differences.
package converted

import (
	"bytes"

	"github.com/wavelign/wavelign/align"
)

// MaxLength is the longest read, in bases, that the aligner takes for converted.
const MaxLength = 1000

const (
	// Fewer than minReads reads or minCalls calls tell nothing.
	minReads, minCalls = 50, 200
	// Reads of under minLength bases are passed over.
	minLength = 25
	// convertedShare of the reads must look converted. Nine in ten of a mammal's do, and under
	// one in five of an untreated genome's, however rich in A and T.
	convertedShare = 0.4
	// A library is of one direction if at most strayShare of its reads are of the other, and is
	// non-directional from mixedShare on. In between, any name will do.
	strayShare, mixedShare = 0.05, 0.2
	// untreatedShare of the cytosines outside CpG is more than any organism methylates.
	untreatedShare = 0.8
)

// Kind returns what the reads look like, or the named kind if they do not clearly say otherwise.
// The results are those of mapping them as the named kind.
func Kind(named align.Bisulfite, reads []align.Read, results []align.Result) align.Bisulfite {
	var sampled, directional, pbat float64
	for i := range reads {
		from, to := results[i].Kept(len(reads[i].Seq))
		letters := reads[i].Seq[from:to]
		if len(letters) < minLength || len(letters) > MaxLength {
			continue
		}
		sampled++
		if alignsPlainly(&results[i], len(letters)) {
			continue
		}
		count := func(base byte) int { return bytes.Count(letters, []byte{base}) }
		a, c, g, t := count('A'), count('C'), count('G'), count('T')
		switch isOriginal := lacksC(a, c, g, t); {
		case !isOriginal && !lacksC(t, g, c, a):
		case isOriginal == (reads[i].Role != align.Second):
			directional++
		default:
			pbat++
		}
	}
	switch all := directional + pbat; {
	case sampled < minReads:
		return named
	case all < convertedShare*sampled && keepsCytosines(results):
		return align.NotBisulfite
	case all < convertedShare*sampled:
		return named
	case min(directional, pbat) >= mixedShare*all:
		return align.NonDirectional
	case min(directional, pbat) > strayShare*all && named == align.NonDirectional:
		return named
	case directional > pbat:
		return align.Directional
	}
	return align.PBAT
}

// lacksC takes a read's counts of bases. A tail of G or T lacks C as well, but also A.
func lacksC(a, c, g, t int) bool {
	const leastLack = 5
	lack := g - c
	return lack >= leastLack && lack > c && 3*(t-a) >= lack && 12*a >= a+c+g+t
}

// alignsPlainly reports whether a good stretch of the read is in the reference as it stands.
func alignsPlainly(result *align.Result, length int) bool {
	const goodStretch, basesPerEdit = 50, 16
	if len(result.Parts) == 0 {
		return false
	}
	a := &result.Parts[0]
	span := int(a.End - a.Start)
	return span >= min(goodStretch, length*4/5) && basesPerEdit*a.Edits <= span
}

// keepsCytosines reports whether the calls show that nothing was converted.
func keepsCytosines(results []align.Result) bool {
	var kept, lost int
	for i := range results {
		if parts := results[i].Parts; len(parts) > 0 && len(parts[0].Calls) > 0 {
			count := func(call byte) int { return bytes.Count(parts[0].Calls, []byte{call}) }
			kept, lost = kept+count('X')+count('H'), lost+count('x')+count('h')
		}
	}
	return kept+lost >= minCalls && float64(kept) > untreatedShare*float64(kept+lost)
}
