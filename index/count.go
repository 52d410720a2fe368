package index

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"
)

// SearchOptions configures Count and Locate on DNA; the other alphabets have one strand and match
// letter for letter. The zero value searches both strands and matches IUPAC codes by compatibility.
type SearchOptions struct {
	// Forward searches only the strand that was indexed.
	Forward bool
	// Literal makes an IUPAC code match only itself. Otherwise two letters match if they stand
	// for a common base. Either way, an N in the reference matches nothing.
	Literal bool
}

// PatternError reports a pattern that is empty or holds something other than the alphabet's letters.
type PatternError struct {
	// Pattern is the pattern's place in the batch, from 0.
	Pattern int
	// Reason says what is wrong with it.
	Reason string
}

func (e *PatternError) Error() string { return fmt.Sprintf("pattern %d: %s", e.Pattern, e.Reason) }

var errClosed = errors.New("the index is closed")

// Count returns the number of places at which each pattern occurs, overlapping ones included.
//
// DNA and protein patterns ignore case and never match across the end of a contig. In DNA, U is T,
// and a place that matches on both strands counts once. A batch of hundreds of patterns is several
// times faster than the same patterns one at a time. A bad pattern gives a [*PatternError].
func (ix *Index) Count(patterns [][]byte, options SearchOptions) ([]int64, error) {
	if err := ix.checkPatterns(patterns); err != nil {
		return nil, err
	}
	s := ix.newSearch(options)
	defer s.release()
	counts := make([]int64, 0, len(patterns))
	for batch := range slices.Chunk(patterns, batchPatterns) {
		s.find(batch)
		for i := range s.queries {
			q := &s.queries[i]
			if q.method == byScan {
				for range s.scan(q) {
					q.count++
				}
			}
			counts = append(counts, q.count)
		}
	}
	return counts, nil
}

func (ix *Index) checkPatterns(patterns [][]byte) error {
	if ix.layout == nil {
		return errClosed
	}
	symbols := &ix.alphabet.code().symbols
	for i, pattern := range patterns {
		if len(pattern) == 0 {
			return &PatternError{i, "it is empty"}
		}
		if ix.alphabet == Text {
			continue
		}
		for offset, letter := range pattern {
			if symbols[letter] == separator {
				return &PatternError{i, ix.explainLetter(pattern, offset)}
			}
		}
	}
	return nil
}

func (ix *Index) explainLetter(pattern []byte, offset int) string {
	kind := "an IUPAC nucleotide code"
	if ix.alphabet == Protein {
		kind = "an amino-acid code"
	}
	_, size := utf8.DecodeRune(pattern[offset:])
	return fmt.Sprintf("%s at position %d is not %s", strconv.QuoteToASCII(string(pattern[offset:offset+size])), offset+1, kind)
}
