// Package construct builds the Burrows-Wheeler transform of a text of up to 16 symbols without
// ever holding its suffix array.
//
// The text is cut into pieces, which are taken from the last to the first, after Ferragina, Gagie
// and Manzini ("Lightweight data indexing and compression in external memory", 2012):
//
//  1. sort.go sorts the suffixes that start in a piece with SA-IS, one piece a thread;
//  2. rank.go finds by backward search where each belongs among the suffixes of the tail,
//     the part of the text that is already done;
//  3. merge.go inserts them there, in place.
//
// The transform of a text is unique, so neither the pieces nor the threads show in the result.
package construct

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// Options configures Build.
type Options struct {
	Plan
	// SampleRate marks the rows of the text positions that are multiples of it.
	SampleRate int64
	// Progress, if set, is told how many suffixes are in place.
	Progress func(done int64)
}

// Anchor ties a text position to the row of its suffix.
type Anchor struct {
	Pos fm.Pos
	Row fm.Row
}

// builder holds what the steps share.
type builder struct {
	Options
	text []fm.Symbol
	bwt  *BWT
	// anchorStep is the distance between anchors, a power of two.
	anchorStep int64
	// entries holds an entry for each suffix of the piece being merged, in text order.
	entries []entry
	sorters []*sorter
	mergers []*merger
}

// Build returns the transform of text, whose symbols must be below Symbols. Free it after use.
func Build(text []fm.Symbol, options Options) (*BWT, error) {
	var scratch mem.Arena
	defer scratch.Free()
	b := &builder{Options: options, text: text, anchorStep: anchorStep(int64(len(text)), options.Threads)}
	b.bwt = newBWT(int64(len(text)) + 1)
	b.entries = mem.Take[entry](&scratch, b.PieceLength)
	for range b.Threads {
		b.sorters = append(b.sorters, newSorter(&scratch, b.PieceLength))
		b.mergers = append(b.mergers, newMerger(&scratch, b.PieceLength))
	}
	if err := cmp.Or(b.bwt.arena.Err(), scratch.Err()); err != nil {
		b.bwt.Free()
		return nil, err
	}
	b.bwt.start(text, options.SampleRate)

	for end := int64(len(text)); end > 0; {
		round := b.sorters[:min(int64(b.Threads), (end+b.PieceLength-1)/b.PieceLength)]
		pieces := make([]piece, len(round))
		for i := range pieces {
			pieces[i] = piece{start: max(end-b.PieceLength, 0), end: end}
			end = pieces[i].start
		}
		parallel.For(b.Threads, len(pieces), func(_, i int) { round[i].sort(text, &pieces[i], b.anchorStep) })
		for i := range pieces {
			b.rank(&pieces[i])
			b.merge(&pieces[i])
			if b.Progress != nil {
				b.Progress(int64(len(text)) - pieces[i].start)
			}
		}
	}
	slices.SortFunc(b.bwt.Anchors, func(x, y Anchor) int { return cmp.Compare(y.Pos, x.Pos) })
	return b.bwt, nil
}
