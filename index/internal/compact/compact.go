// Package compact is the layout that replaces its text in about nH_k bits: Figure 4 and Theorem 5
// of Ferragina, Manzini, Mäkinen and Navarro, "An alphabet-friendly FM-index" (2004).
//
// Package boost cuts the BWT into blocks and package wavelet stores them. This package adds
// the samples and answers the queries. For mapping, an index of DNA also holds the packed text
// and small tables of k-mers, and keeps its marked rows in a form that is quicker to test.
package compact

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/hybrid"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/transform"
	"github.com/wavelign/wavelign/index/internal/wavelet"
)

const batch = wavelet.Batch

// Index is the compact layout.
type Index struct {
	shape transform.Shape
	form  form
	bwt   *wavelet.Sequence
	first [256]fm.Row
	// marks holds the sampled rows, and samples their positions divided by the rate.
	marks   marks
	samples packed.Array
	// inverse[i] is the number of the mark whose sample is i*form.InverseEvery.
	inverse packed.Array
	tables  dna.Tables
}

// form says which parts an index has.
type form struct {
	// InverseEvery is how many samples share one inverse sample. It is zero in an index for
	// mapping, which reads its packed text instead.
	InverseEvery int64
	// K is the length of the listed k-mers, and zero unless the index is for mapping.
	// Coded is one if their spellings through ambiguity codes are listed too.
	K, Coded int64
}

func (f form) forMapping() bool { return f.K > 0 }

func (ix *Index) setBWT(bwt *wavelet.Sequence) {
	var totals [256]int64
	for symbol := range totals {
		totals[symbol] = bwt.Total(fm.Symbol(symbol))
	}
	ix.bwt, ix.first = bwt, ix.shape.FirstRows(&totals)
}

// Len returns the length of the text.
func (ix *Index) Len() int64 { return ix.shape.Length }

// Rows returns the number of rows.
func (ix *Index) Rows() fm.Row { return fm.Row(ix.shape.Rows()) }

// Blocks returns the number of blocks that the booster chose.
func (ix *Index) Blocks() int64 { return ix.bwt.Blocks() }

// MappingTables returns the tables that the index has.
func (ix *Index) MappingTables() dna.Tables { return ix.tables }

// MayHold returns a set with bit s mod 64 for each symbol s that precedes the rows, and perhaps others.
func (ix *Index) MayHold(rows fm.Interval) uint64 { return ix.bwt.MayHold(rows) }

// Prefetch does nothing: where a row's bits lie is known only on the way down its tree.
func (ix *Index) Prefetch(fm.Row) {}

// lead turns the rank of symbol at row into the row that a step by that symbol leads to.
func (ix *Index) lead(symbol fm.Symbol, row, rank fm.Row) fm.Row {
	return ix.first[symbol] + rank - ix.shape.Overcount(symbol, row)
}

func (ix *Index) leadInterval(symbol fm.Symbol, from, ranks fm.Interval) fm.Interval {
	return fm.Interval{Lo: ix.lead(symbol, from.Lo, ranks.Lo), Hi: ix.lead(symbol, from.Hi, ranks.Hi)}
}

// isWide returns 0 for an interval of one row, whose end follows from the rank at its start, and otherwise 1.
func isWide(iv fm.Interval) uint { return uint(-uint64(iv.Size()^1) >> 63) }

// Extend takes one backward-search step for each interval.
func (ix *Index) Extend(intervals []fm.Interval, symbols []fm.Symbol) {
	var (
		ends [batch]fm.Row
		by   [batch]fm.Symbol
	)
	for len(intervals) > 0 {
		taken, used := 0, uint(0)
		for ; taken < len(intervals) && used < batch-1; taken++ {
			iv, symbol := intervals[taken], symbols[taken]
			ends[used], ends[used+1], by[used], by[used+1] = iv.Lo, iv.Hi, symbol, symbol
			used += 1 + isWide(iv)
		}
		ix.bwt.Ranks(ends[:used], by[:used])
		used = 0
		for i, iv := range intervals[:taken] {
			wide := isWide(iv)
			lo, hi := ends[used%batch], ends[(used+wide)%batch]
			intervals[i] = ix.leadInterval(symbols[i], iv, fm.Interval{Lo: lo >> 1, Hi: (hi + 1 - fm.Row(wide)) >> 1})
			used += 1 + wide
		}
		intervals, symbols = intervals[taken:], symbols[taken:]
	}
}

// Branches appends the non-empty result of extending iv by each symbol.
func (ix *Index) Branches(dst []fm.Branch, iv fm.Interval) []fm.Branch {
	found := ix.bwt.Distinct(dst, iv)
	dst = found[:len(dst)]
	for _, branch := range found[len(dst):] {
		// The filler alone leads nowhere.
		branch.Interval = ix.leadInterval(branch.Symbol, iv, branch.Interval)
		if branch.Size() > 0 {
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

// StepBack is back for DNA, with a separator before the whole text.
func (ix *Index) StepBack(symbols []fm.Symbol, rows []fm.Row) {
	primary := slices.Index(rows, fm.Row(ix.shape.Primary))
	if primary < 0 {
		ix.back(symbols, rows)
		return
	}
	ix.back(symbols[:primary], rows[:primary])
	symbols[primary], rows[primary] = dna.Separator, 0
	ix.StepBack(symbols[primary+1:], rows[primary+1:])
}

// A walk is the place of its row in the call of Locate, below the steps that it has taken.
type walk uint64

const (
	stepsShift = 32
	mostWalks  = 1 << 30
)

// Locate writes the text position of each row. A walk that ends gives its lane to the next row.
func (ix *Index) Locate(dst []fm.Pos, rows []fm.Row) {
	for ; len(rows) > mostWalks; dst, rows = dst[mostWalks:], rows[mostWalks:] {
		ix.Locate(dst, rows[:mostWalks])
	}
	var (
		at             [batch]fm.Row
		walks, arrived [batch]walk
		marked         [batch]hybrid.Answer
		symbols        [batch]fm.Symbol
	)
	// Only in a damaged index does a walk take as many steps as the sample rate.
	lastStep, lastMark := walk(ix.shape.SampleRate-1)<<stepsShift, uint64(ix.shape.SampleCount()-1)
	for next, lanes := 0, uint(0); next < len(rows) || lanes > 0; {
		for ; lanes < batch && next < len(rows); lanes, next = lanes+1, next+1 {
			at[lanes], walks[lanes] = rows[next], walk(next)
		}
		ix.marks.ranks(marked[:], at[:lanes])
		var walking, ended uint
		for lane, w := range walks[:lanes] {
			answer := marked[lane]
			at[walking%batch], walks[walking%batch] = at[lane], w+1<<stepsShift
			arrived[ended%batch], marked[ended%batch] = w, answer
			ends := uint(answer&1 | uint64(lastStep-1-w)>>63)
			walking, ended = walking+1-ends, ended+ends
		}
		for i, answer := range marked[:ended] {
			marked[i] = min(answer>>1, lastMark)
			ix.samples.Prefetch(int64(marked[i]))
		}
		lanes = walking
		ix.back(symbols[:lanes], at[:lanes])
		for i, w := range arrived[:ended] {
			dst[uint32(w)] = fm.Pos(int64(ix.samples.Get(int64(marked[i])))*ix.shape.SampleRate + int64(w>>stepsShift))
		}
	}
}
