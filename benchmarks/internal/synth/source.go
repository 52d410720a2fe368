package synth

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

const (
	// isochoreLength, in bases, is the scale on which the GC content varies.
	isochoreLength = 200_000
	// longestPeriod and shortestMicrosatellite are in bases.
	longestPeriod, shortestMicrosatellite = 6, 14
)

// source is what Human learns from real sequence.
type source struct {
	alu, l1, alpha []byte
	// isochores has the composition of each stretch that is free of gaps.
	isochores       []*composition
	microsatellites [][]byte
}

func learn(path string) (source, error) {
	contigs, err := readContigs(path)
	if err != nil {
		return source{}, err
	}
	var s source
	for _, c := range contigs {
		for letters := range slices.Chunk(c.letters, isochoreLength) {
			if len(letters) == isochoreLength && len(bytes.Trim(letters, bases)) == 0 {
				s.isochores = append(s.isochores, newComposition([]contig{{letters: letters}}))
				s.microsatellites = append(s.microsatellites, microsatellites(letters)...)
			}
		}
	}
	if len(s.isochores) == 0 {
		return s, fmt.Errorf("%s has no stretch of %d plain bases", path, isochoreLength)
	}
	counts := countWords(contigs)
	var aluErr, l1Err, alphaErr error
	s.alu, aluErr = counts.consensus(aluLandmark)
	s.l1, l1Err = counts.consensus(l1Landmark)
	s.alpha, alphaErr = counts.consensus(alphaLandmark)
	if err := errors.Join(aluErr, l1Err, alphaErr); err != nil {
		return s, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// microsatellites lists the perfect runs of a short unit.
func microsatellites(letters []byte) (found [][]byte) {
	for start := 0; start+shortestMicrosatellite+longestPeriod <= len(letters); start++ {
		for period := 1; period <= longestPeriod; period++ {
			end := start + period
			for end < len(letters) && letters[end] == letters[end-period] {
				end++
			}
			if end-start >= max(shortestMicrosatellite, 3*period) {
				found, start = append(found, bytes.Clone(letters[start:end])), end-1
				break
			}
		}
	}
	return found
}
