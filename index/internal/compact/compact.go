// Package compact is the layout that replaces its text in about nH_k bits: Figure 4 and Theorem 5
// of Ferragina, Manzini, Mäkinen and Navarro, "An alphabet-friendly FM-index" (2004).
//
// Package boost cuts the BWT into blocks and package wavelet stores them. This package adds
// the samples and answers the queries.
package compact

import (
	"github.com/wavelign/wavelign/index/internal/eliasfano"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/transform"
	"github.com/wavelign/wavelign/index/internal/wavelet"
)

// inverseEvery is how many samples share one inverse sample: more save room, and make Extract
// start further from its range.
const inverseEvery = 2

const batch = wavelet.Batch

// Index is the compact layout.
type Index struct {
	shape transform.Shape
	bwt   *wavelet.Sequence
	first [256]fm.Row
	// marks holds the sampled rows, and samples their positions divided by the rate.
	marks   *eliasfano.Set
	samples packed.Array
	// inverse[i] is the number of the mark whose sample is i*inverseEvery.
	inverse packed.Array
}

func (ix *Index) setBWT(bwt *wavelet.Sequence) {
	var totals [256]int64
	for symbol := range totals {
		totals[symbol] = bwt.Total(fm.Symbol(symbol))
	}
	ix.bwt, ix.first = bwt, ix.shape.FirstRows(&totals)
}

// Len returns the length of the text.
func (ix *Index) Len() int64 { return ix.shape.Length }

// Blocks returns the number of blocks that the booster chose.
func (ix *Index) Blocks() int64 { return ix.bwt.Blocks() }

// lead turns the rank of symbol at row into the row that a step by that symbol leads to.
func (ix *Index) lead(symbol fm.Symbol, row, rank fm.Row) fm.Row {
	return ix.first[symbol] + rank - ix.shape.Overcount(symbol, row)
}

func (ix *Index) leadInterval(symbol fm.Symbol, from, ranks fm.Interval) fm.Interval {
	return fm.Interval{Lo: ix.lead(symbol, from.Lo, ranks.Lo), Hi: ix.lead(symbol, from.Hi, ranks.Hi)}
}

// Extend takes one backward-search step for each interval.
func (ix *Index) Extend(intervals []fm.Interval, symbols []fm.Symbol) {
	var room [batch]fm.Interval
	for len(intervals) > 0 {
		ranks := room[:copy(room[:], intervals)]
		ix.bwt.Ranks(ranks, symbols)
		for i := range ranks {
			intervals[i] = ix.leadInterval(symbols[i], intervals[i], ranks[i])
		}
		intervals, symbols = intervals[len(ranks):], symbols[len(ranks):]
	}
}

// Branches appends the non-empty result of extending iv by each symbol.
func (ix *Index) Branches(dst []fm.Branch, iv fm.Interval) []fm.Branch {
	found := ix.bwt.Distinct(dst, iv)
	dst = found[:len(dst)]
	for _, branch := range found[len(dst):] {
		// The filler alone leads nowhere.
		if branch.Interval = ix.leadInterval(branch.Symbol, iv, branch.Interval); branch.Size() > 0 {
			dst = append(dst, branch)
		}
	}
	return dst
}

// back replaces each row by that of the suffix one symbol longer, and writes that symbol.
func (ix *Index) back(symbols []fm.Symbol, rows []fm.Row) {
	var room [batch]fm.Row
	for len(rows) > 0 {
		ranks := room[:copy(room[:], rows)]
		ix.bwt.Access(symbols, ranks)
		for i, rank := range ranks {
			rows[i] = ix.lead(symbols[i], rows[i], rank)
		}
		rows, symbols = rows[len(ranks):], symbols[len(ranks):]
	}
}

// Locate writes the text position of each row. A walk that ends gives its lane to the next row.
func (ix *Index) Locate(dst []fm.Pos, rows []fm.Row) {
	var (
		at      [batch]fm.Row
		slot    [batch]int
		symbols [batch]fm.Symbol
	)
	for next, lanes := 0, 0; next < len(rows) || lanes > 0; {
		for ; lanes < batch && next < len(rows); lanes, next = lanes+1, next+1 {
			// Until the walk ends, dst counts its steps.
			at[lanes], slot[lanes], dst[next] = rows[next], next, 0
		}
		for _, row := range at[:lanes] {
			ix.marks.Prefetch(int64(row))
		}
		walking := 0
		for lane, row := range at[:lanes] {
			pos := &dst[slot[lane]]
			if mark, ok := ix.marks.Rank(int64(row)); ok {
				*pos += fm.Pos(int64(ix.samples.Get(mark)) * ix.shape.SampleRate)
			} else if *pos++; int64(*pos) < ix.shape.SampleRate { // only a damaged index walks further
				at[walking], slot[walking] = row, slot[lane]
				walking++
			}
		}
		lanes = walking
		ix.back(symbols[:lanes], at[:lanes])
	}
}

// Extract fills dst with the text from start on. The stretches between inverse samples are read
// side by side, each backwards from its end.
func (ix *Index) Extract(dst []fm.Symbol, start fm.Pos) {
	if start < 0 || int64(start)+int64(len(dst)) > ix.shape.Length {
		panic("compact: Extract outside the text")
	}
	var (
		rows    [batch]fm.Row
		next    [batch]int64 // where in dst a lane writes next; at first it may lie past the end
		stop    [batch]int64
		symbols [batch]fm.Symbol
	)
	stride, size := inverseEvery*ix.shape.SampleRate, int64(len(dst))
	for taken, lanes := int64(0), 0; taken < size || lanes > 0; {
		for ; lanes < batch && taken < size; lanes++ {
			row, pos := ix.anchor((int64(start)+taken)/stride + 1)
			rows[lanes], next[lanes], stop[lanes] = row, pos-int64(start)-1, taken
			taken = pos - int64(start)
		}
		ix.back(symbols[:lanes], rows[:lanes])
		walking := 0
		for lane, symbol := range symbols[:lanes] {
			if next[lane] < size {
				dst[next[lane]] = symbol
			}
			if next[lane] > stop[lane] {
				rows[walking], next[walking], stop[walking] = rows[lane], next[lane]-1, stop[lane]
				walking++
			}
		}
		lanes = walking
	}
}

// anchor returns the row and position of an inverse sample, or past the last, of the end of the text.
func (ix *Index) anchor(number int64) (row fm.Row, pos int64) {
	if pos = number * inverseEvery * ix.shape.SampleRate; pos >= ix.shape.Length {
		return 0, ix.shape.Length
	}
	return fm.Row(ix.marks.Select(int64(ix.inverse.Get(number)))), pos
}
