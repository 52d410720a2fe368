// Package multiway is the fast layout for protein and text.
//
// The BWT is cut into blocks of fixed length, after Kärkkäinen and Puglisi, "Fixed block compression
// boosting in FM-indexes" (2011). Each has the counts before it and a plain 16-way wavelet tree over
// just the symbols that it holds. The root's line is found by a shift, and settles the block's
// commonest symbols in one cache miss; any other takes one more.
package multiway

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/transform"
)

// batch is how many queries are in flight: enough to hide memory latency, few enough that
// a single query does not pay much for clearing their state.
const batch = 32

// Index is the multi-way layout.
type Index struct {
	header
	// alphabet lists the symbols of the BWT. A symbol's place in it is its letter.
	alphabet []fm.Symbol
	letterOf [256]uint8

	roots, children []line
	trees           []tree
	routes          []route // by block, then by letter
	marks           marks
	samples         packed.Array
	text            packed.Array // letters
}

// header is the section of the layout's scalars.
type header struct {
	transform.Shape
	ChildLines int64
	// Totals counts each symbol in the BWT, the filler included.
	Totals [256]int64
}

// Len returns the length of the text.
func (ix *Index) Len() int64 { return ix.Length }

// Blocks returns the number of blocks that hold rows.
func (ix *Index) Blocks() int64 { return (ix.Rows() + blockRows - 1) / blockRows }

func (ix *Index) root(row fm.Row) *line { return &ix.roots[uint64(row)/lineRows] }

func (ix *Index) route(row fm.Row, symbol fm.Symbol) route {
	return ix.routes[uint64(row)/blockRows*uint64(len(ix.alphabet))+uint64(ix.letterOf[symbol])]
}

// A detour is one end of an interval whose symbol lies below a child of the root.
type detour struct {
	// line is at first the block's first row plus the rank at the root, and then the child's line.
	line        uint64
	end         uint8 // twice the interval's place in the batch, plus one for its high end
	digit, rest uint8
}

// Extend takes one backward-search step for each interval.
func (ix *Index) Extend(intervals []fm.Interval, symbols []fm.Symbol) {
	for len(intervals) > 0 {
		n := min(len(intervals), batch)
		ix.extendBatch(intervals[:n], symbols[:n])
		intervals, symbols = intervals[n:], symbols[n:]
	}
}

func (ix *Index) extendBatch(intervals []fm.Interval, symbols []fm.Symbol) {
	var (
		rows    [2 * batch]fm.Row
		routes  [2 * batch]route
		detours [2 * batch]detour
	)
	for i, iv := range intervals {
		mem.Prefetch(ix.root(iv.Lo))
		mem.Prefetch(ix.root(iv.Hi))
		rows[2*i], rows[2*i+1] = iv.Lo, iv.Hi
		routes[2*i], routes[2*i+1] = ix.route(iv.Lo, symbols[i]), ix.route(iv.Hi, symbols[i])
	}
	pending := 0
	for end, r := range routes[:2*len(intervals)] {
		row := rows[end]
		rank := ix.root(row).rank(r.rootDigit(), uint64(row))
		// Which symbols are nested cannot be predicted, so every end is noted and only those are kept.
		detours[pending] = detour{line: uint64(row)/blockRows*blockRows | rank, end: uint8(end)}
		pending += int(r / nested & 1)
		atRoot := -(uint64(r/present^r/nested) & 1)
		rows[end] = r.base() + fm.Row(rank&atRoot) - ix.Overcount(symbols[end/2], row)
	}
	for i := range detours[:pending] {
		d := &detours[i]
		r, rank := routes[d.end], d.line%blockRows
		d.line, d.digit, d.rest = ix.trees[d.line/blockRows].childLine(r.rootDigit(), rank), uint8(r.childDigit()), uint8(rank)
		mem.Prefetch(&ix.children[d.line])
	}
	for _, d := range detours[:pending] {
		rows[d.end] += fm.Row(ix.children[d.line].rank(uint64(d.digit), uint64(d.rest)))
	}
	for i := range intervals {
		if intervals[i] = (fm.Interval{Lo: rows[2*i], Hi: rows[2*i+1]}); ix.Totals[symbols[i]] == 0 {
			intervals[i] = fm.Interval{}
		}
	}
}

// Branches appends the non-empty result of extending iv by each symbol.
func (ix *Index) Branches(dst []fm.Branch, iv fm.Interval) []fm.Branch {
	var room [batch]fm.Interval
	for symbols := range slices.Chunk(ix.alphabet, batch) {
		extended := room[:len(symbols)]
		for i := range extended {
			extended[i] = iv
		}
		ix.extendBatch(extended, symbols)
		for i, next := range extended {
			if next.Size() > 0 {
				dst = append(dst, fm.Branch{Interval: next, Symbol: symbols[i]})
			}
		}
	}
	return dst
}

// back returns the symbol before a row's suffix, and the row of the suffix that starts with it.
func (ix *Index) back(row fm.Row) (fm.Symbol, fm.Row) {
	t, l := &ix.trees[uint64(row)/blockRows], ix.root(row)
	digit := l.digit(uint64(row))
	code, rank := digit*ways, l.rank(digit, uint64(row))
	if digit >= t.Leaves {
		l = &ix.children[t.childLine(digit, rank)]
		digit = l.digit(rank)
		code, rank = code+digit, l.rank(digit, rank)
	}
	symbol := t.Symbols[uint8(code)]
	return symbol, ix.route(row, symbol).base() + fm.Row(rank) - ix.Overcount(symbol, row)
}

// Locate writes the text position of each row. A walk that ends gives its lane to the next row.
func (ix *Index) Locate(dst []fm.Pos, rows []fm.Row) {
	type walk struct {
		row   fm.Row
		slot  int
		steps int64
	}
	var room [batch]walk
	walks := room[:0]
	for next := 0; next < len(rows) || len(walks) > 0; {
		for ; len(walks) < batch && next < len(rows); next++ {
			walks = append(walks, walk{row: rows[next], slot: next})
			ix.prefetchStep(rows[next])
		}
		walking := 0
		for _, w := range walks {
			if ix.marks.has(w.row) {
				dst[w.slot] = fm.Pos(int64(ix.samples.Get(ix.marks.rank(w.row)))*ix.SampleRate + w.steps)
			} else if w.steps++; w.steps < ix.SampleRate { // only a damaged index walks further
				_, w.row = ix.back(w.row)
				ix.prefetchStep(w.row)
				walks[walking] = w
				walking++
			}
		}
		walks = walks[:walking]
	}
}

func (ix *Index) prefetchStep(row fm.Row) {
	mem.Prefetch(ix.root(row))
	mem.Prefetch(ix.marks.line(row))
}

// Extract fills dst with the text from start on.
func (ix *Index) Extract(dst []fm.Symbol, start fm.Pos) {
	for i := range dst {
		dst[i] = ix.alphabet[ix.text.Get(int64(start)+int64(i))]
	}
}
