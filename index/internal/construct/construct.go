// Package construct builds the Burrows-Wheeler transform of a text without ever holding its
// suffix array: in bit planes for up to 16 symbols (bwt.go), and in bytes for any (bytes.go).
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

// Options configures Build and BuildBytes.
type Options struct {
	Plan
	// SampleRate, unless zero, has Build mark the rows of the text positions that are multiples of it.
	SampleRate int64
	// Progress, if set, is told how many suffixes are in place.
	Progress func(done int64)
	// Discard, if set, is handed the end of the text whenever more of it is done with, so that the
	// text can shrink as the transform grows. Recall then reads such symbols from elsewhere,
	// which only a long repeat calls for.
	Discard func(symbols []fm.Symbol)
	Recall  func(dst []fm.Symbol, start fm.Pos)
}

// keptTail is how many symbols of the tail are spared from Discard, so that few matches outrun them.
const keptTail = 1 << 10

// Anchor ties a text position to the row of its suffix.
type Anchor struct {
	Pos fm.Pos
	Row fm.Row
}

// Tail describes the transform of the tail of a text, and finally of all of it. Every row holds
// the symbol before its suffix, the primary row too.
type Tail struct {
	// Rows is one more than the length of the tail, and Primary is the row of the tail itself.
	Rows, Primary fm.Row
	// Anchors are spread evenly from the end of the text down to position 0, both included.
	Anchors []Anchor
}

func emptyTail(length int64) Tail { return Tail{Rows: 1, Anchors: []Anchor{{Pos: fm.Pos(length)}}} }

// Outline returns the tail itself, for the types that embed it.
func (t *Tail) Outline() *Tail { return t }

// growing is a transform that pieces can be added to.
type growing interface {
	Outline() *Tail
	// Step takes the number of the tail's suffixes that sort before some string,
	// and returns that number for the string with symbol in front.
	Step(symbol fm.Symbol, row fm.Row) fm.Row
	// stepSearches takes so many steps with each search, and writes the entries that they pass.
	stepSearches(b *builder, searches []search, steps, pieceStart int64)
	// merge inserts the ranked suffixes of a piece.
	merge(b *builder, p *piece)
}

// builder holds what the steps share.
type builder struct {
	Options
	text []fm.Symbol
	bwt  growing
	// anchorStep is the distance between anchors, a power of two.
	anchorStep int64
	// entries holds an entry for each suffix of the piece being merged, in text order.
	entries []entry
	mergers []*merger
}

// Build returns the transform of text, whose symbols must be below Symbols. Free it after use.
func Build(text []fm.Symbol, options Options) (*BWT, error) {
	var scratch mem.Arena
	defer scratch.Free()
	bwt := newBWT(int64(len(text)) + 1)
	b := &builder{Options: options, text: text, bwt: bwt}
	for range b.Threads {
		b.mergers = append(b.mergers, newMerger(&scratch, b.PieceLength))
	}
	err := bwt.arena.Err()
	if err == nil {
		bwt.start(text, options.SampleRate)
		err = addPieces[uint8](b, &scratch, Symbols)
	}
	if err != nil {
		bwt.Free()
		return nil, err
	}
	return bwt, nil
}

// addPieces grows the transform of the empty tail into that of the text, whose symbols are below alphabet.
func addPieces[S renamedSymbol](b *builder, scratch *mem.Arena, alphabet int) error {
	length := int64(len(b.text))
	b.anchorStep, b.entries = anchorStep(length, b.Threads), mem.Take[entry](scratch, b.PieceLength)
	var sorters []*sorter[S]
	for range b.Threads {
		sorters = append(sorters, newSorter[S](scratch, b.PieceLength, alphabet))
	}
	if err := scratch.Err(); err != nil {
		return err
	}
	text := partialText{kept: b.text, length: length, recall: b.Recall}
	for end := length; end > 0; {
		pieces := make([]piece, min(int64(b.Threads), ceilDiv(end, b.PieceLength)))
		for i := range pieces {
			pieces[i] = piece{start: max(end-b.PieceLength, 0), end: end}
			end = pieces[i].start
		}
		parallel.For(b.Threads, len(pieces), func(_, i int) { sorters[i].sort(text, &pieces[i], b.anchorStep) })
		for i := range pieces {
			p := &pieces[i]
			b.rank(p)
			b.moveAnchors(p)
			b.bwt.merge(b, p)
			if b.Discard != nil {
				text.kept = b.text[:min(p.start+keptTail, length)]
				b.Discard(b.text[len(text.kept):])
			}
			if b.Progress != nil {
				b.Progress(length - p.start)
			}
		}
	}
	slices.SortFunc(b.bwt.Outline().Anchors, func(x, y Anchor) int { return cmp.Compare(y.Pos, x.Pos) })
	return nil
}
