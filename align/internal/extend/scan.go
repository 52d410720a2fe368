package extend

import (
	"math"
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// tileLength is the length, in bases, of the exact matches that a scan looks for. Shorter
	// ones find more diverged reads and more chance diagonals.
	tileLength = 8
	// maxTileMatches bounds the work for a tile of low complexity.
	maxTileMatches = 64
	// maxScanCandidates is how many of the best-supported diagonals a scan returns.
	maxScanCandidates = 8
	// matchesAtOnce is how many tileMatches are found before they vote: few enough to stay in the cache.
	matchesAtOnce = 256
)

// Scanner looks for a read in a short stretch of text, without the index.
type Scanner struct {
	Text ref.Text
	// Conversion is that of the read that is looked for, as it was sequenced.
	Conversion seq.Conversion

	window  []seq.Planes
	shifted []shiftedGroup
	matches []tileMatches
	votes   []uint8
	found   []Candidate
	// start and length are those of the latest window.
	start  index.TextPos
	length int
	// MetRepeat says that the latest scan met a tandem repeat, with more matches than it could count or return.
	MetRepeat bool
}

// Scan looks for a strand of a read in the text from start to end. It returns
// the diagonals on which most of the read's tiles match, best first, valid until the next call.
// bases holds the strand as seq.Batch does.
func (s *Scanner) Scan(bases []byte, strand seq.Strand, start, end index.TextPos) []Candidate {
	return s.scan(bases, strand, start, end, tileLength)
}

// Glance is Scan with a few tiles only, for a read that is expected to match well.
func (s *Scanner) Glance(bases []byte, strand seq.Strand, start, end index.TextPos) []Candidate {
	const tiles = 6
	return s.scan(bases, strand, start, end, max(tileLength, len(bases)/tiles))
}

// ScanClosely is Scan with a tile at every base, for a read so noisy that few are whole.
func (s *Scanner) ScanClosely(bases []byte, strand seq.Strand, start, end index.TextPos) []Candidate {
	return s.scan(bases, strand, start, end, 1)
}

func (s *Scanner) scan(bases []byte, strand seq.Strand, start, end index.TextPos, stride int) []Candidate {
	length := int(end - start)
	s.found, s.start, s.length, s.MetRepeat = s.found[:0], start, length, false
	if length < tileLength {
		return nil
	}
	s.window = s.Text.Load(s.window, start, length)
	words := len(s.window) - 1
	groups := (words + groupWords - 1) / groupWords
	s.window = slices.Grow(s.window, groupWords)[:groups*groupWords+1]
	clear(s.window[words:])
	s.Conversion.On(strand).Merge(s.window)
	for base := range 4 {
		s.window[words-1][base] &= seq.LowBits(length & 63)
	}
	s.shifted = slices.Grow(s.shifted[:0], groups)[:groups]
	shiftGroups(s.shifted, s.window)
	s.votes = slices.Grow(s.votes[:0], length+len(bases))[:length+len(bases)]
	clear(s.votes)
	first := start - index.TextPos(len(bases))
	tiles := max(1, matchesAtOnce/groups)
	s.matches = slices.Grow(s.matches[:0], tiles*groups)[:tiles*groups]
	for offset := len(bases) % stride / 2; offset+tileLength <= len(bases); offset += tiles * stride {
		some := bases[offset:min(len(bases), offset+(tiles-1)*stride+tileLength)]
		s.vote(s.matches[:matchTiles(s.matches, s.shifted, some, stride)], offset, len(bases), strand)
	}
	for i := range s.found {
		s.found[i].Votes = s.votes[s.found[i].Diagonal-first]
	}
	best := mostVoted(s.found)
	s.MetRepeat = s.MetRepeat || len(best) == maxScanCandidates && 4*int(best[len(best)-1].Votes) >= 3*int(best[0].Votes)
	return best
}

// ScanRepeat compares a strand of a read with every diagonal of the latest window. It returns the best one of each
// stretch of so many diagonals, if that is close to the best of all.
func (s *Scanner) ScanRepeat(read *seq.Read, strand seq.Strand, stretch int) []Candidate {
	const closeMismatches = 2
	s.found, s.votes = s.found[:0], s.votes[:0]
	fewest := math.MaxUint8
	for offset := 0; offset+read.Length <= s.length; offset++ {
		mismatches := 0
		for at := 0; at < read.Length && mismatches <= fewest+closeMismatches; at += 64 {
			text := seq.At(s.window, offset+at)
			mismatches += bits.OnesCount64(^seq.Compatible(&read.Sequenced[strand][at>>6], &text) & seq.LowBits(read.Length-at))
		}
		fewest = min(fewest, mismatches)
		s.votes = append(s.votes, uint8(min(mismatches, math.MaxUint8)))
	}
	for from := 0; from < len(s.votes); from += stretch {
		counts := s.votes[from:min(from+stretch, len(s.votes))]
		if least := slices.Min(counts); int(least) <= fewest+closeMismatches {
			diagonal := s.start + index.TextPos(from+slices.Index(counts, least))
			s.found = append(s.found, Candidate{Diagonal: diagonal, Anchor: int16(read.Length / 2), Strand: strand, Conversion: s.Conversion, Votes: 2})
		}
	}
	return s.found
}

// vote adds the matches of the tiles from an offset on to their diagonals.
func (s *Scanner) vote(matches []tileMatches, from, readLength int, strand seq.Strand) {
	votes, tile, left := s.votes, -1, 0
	for i := range matches {
		m := &matches[i]
		offset := from + int(m.offset)
		if offset != tile {
			tile, left = offset, maxTileMatches
		}
		for filled := m.filled; filled != 0; filled &= filled - 1 {
			w := bits.TrailingZeros32(filled) % groupWords
			for word := m.words[w]; word != 0 && left > 0; word &= word - 1 {
				slot := 64*(groupWords*int(m.group)+w) + bits.TrailingZeros64(word) + readLength - offset
				if votes[slot] == 0 {
					s.found = append(s.found, Candidate{})
					c := &s.found[len(s.found)-1]
					c.Diagonal, c.Anchor = s.start+index.TextPos(slot-readLength), int16(offset+tileLength/2)
					c.Strand, c.Conversion = strand, s.Conversion
				}
				votes[slot] = min(votes[slot], 254) + 1
				left--
			}
		}
		s.MetRepeat = s.MetRepeat || left == 0
	}
}

// mostVoted moves the best few candidates to the front and returns them, without those far behind.
func mostVoted(found []Candidate) []Candidate {
	for i := range min(len(found), maxScanCandidates) {
		best := i
		for j := i + 1; j < len(found); j++ {
			if found[j].Votes > found[best].Votes {
				best = j
			}
		}
		if 3*int(found[best].Votes) < int(found[0].Votes) {
			return found[:i]
		}
		found[i], found[best] = found[best], found[i]
	}
	return found[:min(len(found), maxScanCandidates)]
}
