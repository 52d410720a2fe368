package index

import (
	"fmt"
	"slices"
	"sort"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

// Extract appends the letters from start up to end of a contig to dst, as the reference had them:
// with its ambiguity codes, runs of N and lower case, and without known variants.
// The contig is a place in [Index.Contigs].
func (ix *Index) Extract(dst []byte, contig int, start, end int64) ([]byte, error) {
	switch {
	case ix.layout == nil:
		return dst, errClosed
	case contig < 0 || contig >= len(ix.contigs):
		return dst, fmt.Errorf("there is no contig %d among the index's %d", contig, len(ix.contigs))
	case start < 0 || start > end || end > ix.contigs[contig].Length:
		return dst, fmt.Errorf("the range [%d, %d) is not within the %d letters of %q",
			start, end, ix.contigs[contig].Length, ix.contigs[contig].Name)
	}
	before := len(dst)
	dst = slices.Grow(dst, int(end-start))[:before+int(end-start)]
	out := dst[before:]
	ix.extractSymbols(out, contig, start)
	if ix.alphabet == Text {
		return dst, nil
	}
	letters := ix.alphabet.code().letters
	for i, symbol := range out {
		out[i] = letters[symbol]
	}
	within := func(s span) []byte { return out[max(s.Start, start)-start : min(s.End, end)-start] }
	for _, s := range ix.uracil.overlapping(contig, start, end) {
		stretch := within(s)
		for i, letter := range stretch {
			if letter == 'T' {
				stretch[i] = 'U'
			}
		}
	}
	for _, s := range ix.lowerCase.overlapping(contig, start, end) {
		stretch := within(s)
		for i := range stretch {
			stretch[i] |= 'a' - 'A' // leaves the stop sign * as it is
		}
	}
	return dst, nil
}

// extractSymbols fills dst from a contig's segments, and with N where the text leaves a gap.
func (ix *Index) extractSymbols(dst []fm.Symbol, contig int, start int64) {
	segments := ix.segments.ofContig(contig)
	segments = segments[sort.Search(len(segments), func(i int) bool { return segments[i].ContigStart+segments[i].Length > start }):]
	plain := ix.plainText()
	for len(dst) > 0 {
		size := int64(len(dst))
		if len(segments) > 0 && segments[0].ContigStart <= start {
			skipped := start - segments[0].ContigStart
			size = min(size, segments[0].Length-skipped)
			if from := segments[0].TextStart + fm.Pos(skipped); plain != nil {
				plain.ExtractPlain(dst[:size], from)
			} else {
				ix.layout.Extract(dst[:size], from)
			}
			segments = segments[1:]
		} else {
			if len(segments) > 0 {
				size = min(size, segments[0].ContigStart-start)
			}
			for i := range dst[:size] {
				dst[i] = dna.N
			}
		}
		dst, start = dst[size:], start+size
	}
}
