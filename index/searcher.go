package index

import (
	"errors"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/seek"
)

// TextPos is a position in the indexed text, where the contigs lie end to end.
// [Searcher.Segment] translates it.
type TextPos = fm.Pos

// Seed is one search of a batch and, once run, its outcome. Its fields are:
//
//	Start, End int32 // offsets into the batch's bases
//	Follows    bool  // take End from where the previous seed of the batch stopped
//	Optional   bool  // may be left empty if ambiguity codes would make it fork widely
//	Skipped    bool  // it was
//	Count      int64 // the number of occurrences found
//
// The search runs from End down to Start at the furthest, and sets Start to where it stopped.
// Where ambiguity codes would make it fork widely, or are dense, it first moves End down a little.
type Seed = seek.Seed

// Segment is a stretch of one contig that is contiguous in the indexed text. A contig has more
// than one only where it has a long run of N.
type Segment struct {
	Start, End TextPos
	// Contig is an index into Contigs, and Offset the place of Start in it.
	Contig int
	Offset int64
}

// Searcher is the batch interface that a read mapper needs of a DNA index: it overlaps the cache
// misses of many searches. Each goroutine needs its own. It answers alike on both layouts.
type Searcher struct {
	seeker   *seek.Searcher
	segments *segmentMap
	// plain is nil unless the index has codes for known variants.
	plain *dna.Text
}

// NewSearcher returns a Searcher. With throughCodes, a base matches every ambiguity code that
// stands for it; otherwise codes match nothing, like N.
func (ix *Index) NewSearcher(throughCodes bool) (*Searcher, error) {
	if ix.layout == nil {
		return nil, errors.New("the index is closed")
	}
	if ix.alphabet != DNA {
		return nil, errors.New("the index is not of DNA")
	}
	return &Searcher{seek.New(ix.layout, throughCodes), &ix.segments, ix.plainText()}, nil
}

// NewBisulfiteSearcher returns a Searcher that reads C as T, in the bases it is given and on both strands
// of the reference, so that one search covers both. For an occurrence on the reverse strand, Locate
// returns ^p, where p is the position at which the seed's reverse complement starts. Prefetch, Window
// and Segment work on the reference as it is.
func (ix *Index) NewBisulfiteSearcher(throughCodes bool) (*Searcher, error) {
	switch {
	case ix.layout == nil:
		return nil, errClosed
	case !ix.bisulfite:
		return nil, errors.New("the index was not built for bisulfite reads; run wavelign index --bisulfite")
	case ix.converted == nil:
		return nil, errors.New("the index was opened without its sections for bisulfite reads")
	}
	return &Searcher{seek.New(ix.converted, throughCodes), &ix.segments, ix.plainText()}, nil
}

// MinSeedLength returns the length of the shortest seed, which grows with the reference and its dense codes.
func (s *Searcher) MinSeedLength() int { return s.seeker.MinLength() }

// Search runs a batch of seeds over bases, which holds 0 to 3 for A, C, G and T. A search stops
// at length l once it has at most limits[l] occurrences; the last limit, or the 64th, holds for
// all greater lengths, and limits must not be empty. Every place where bases[Start:End] matches is
// among a seed's occurrences. A seed with room for fewer than MinSeedLength bases may be left empty.
func (s *Searcher) Search(bases []byte, seeds []Seed, limits []int64) {
	s.seeker.Search(bases, seeds, limits)
}

// Queue adds n of a seed's occurrences, or all if it has no more, to the next Locate.
// A part is spread evenly over them, and pick chooses among the ways to do so.
func (s *Searcher) Queue(seed *Seed, n int64, pick uint64) { s.seeker.Queue(seed, n, pick) }

// Locate returns, for each queued occurrence, the position that its seed's End stands at.
// Seeds keep the order in which they were queued. The result is valid until the next call.
func (s *Searcher) Locate() []TextPos { return s.seeker.Locate() }

// Reset frees the space of all seeds so far. They must not be queued afterwards.
func (s *Searcher) Reset() { s.seeker.Reset() }

// Prefetch asks for a short stretch of the text to be loaded: n positions from start on. Loads
// start in groups, the last of them with the next Window, so ask for many stretches in a row.
func (s *Searcher) Prefetch(start TextPos, n int) { s.seeker.Prefetch(start, n) }

// Window fills dst with the text from start on, 64 positions an element. Bit i of word b is set
// when position i may be base b; N, and anything outside a segment, sets no bit.
func (s *Searcher) Window(dst [][4]uint64, start TextPos) { s.seeker.Window(dst, start) }

// HasVariants reports whether Window and PlainWindow can differ.
func (s *Searcher) HasVariants() bool { return s.plain != nil }

// PlainWindow is Window for the reference as it was given, without the alleles of BuildOptions.VCF.
func (s *Searcher) PlainWindow(dst [][4]uint64, start TextPos) {
	if s.plain != nil {
		s.plain.PlainWindow(dst, start)
	} else {
		s.seeker.Window(dst, start)
	}
}

// Segment returns the segment that holds pos.
func (s *Searcher) Segment(pos TextPos) Segment {
	found := s.segments.at(max(pos, 0))
	return Segment{found.TextStart, found.TextStart + TextPos(found.Length), int(found.Contig), found.ContigStart}
}
