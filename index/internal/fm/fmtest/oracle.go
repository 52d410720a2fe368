package fmtest

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// SuffixArray sorts the len(text)+1 suffixes of text by comparing them. Row 0 is the empty suffix.
func SuffixArray(text []byte) []fm.Pos {
	suffixes := make([]fm.Pos, len(text)+1)
	for i := range suffixes {
		suffixes[i] = fm.Pos(i)
	}
	slices.SortFunc(suffixes, func(a, b fm.Pos) int { return bytes.Compare(text[a:], text[b:]) })
	return suffixes
}

// oracle answers a layout's queries from the text and its sorted suffixes.
type oracle struct {
	text     []byte
	symbols  []fm.Symbol // what a query may ask for, ascending
	suffixes []fm.Pos
	// preceded[c] lists the rows whose suffix follows a c, and first[c] is the first row that starts with c.
	preceded [256][]fm.Row
	first    [256]fm.Row
	random   *rand.Rand
	queries  int
}

func newOracle(text []byte, alphabet, queries int) *oracle {
	o := &oracle{text: text, suffixes: SuffixArray(text), random: rand.New(rand.NewPCG(1, 2)), queries: queries}
	for row, pos := range o.suffixes {
		if pos > 0 {
			o.preceded[text[pos-1]] = append(o.preceded[text[pos-1]], fm.Row(row))
		}
	}
	next := fm.Row(1)
	for c := range o.first {
		o.first[c] = next
		next += fm.Row(len(o.preceded[c]))
		if c < alphabet {
			o.symbols = append(o.symbols, fm.Symbol(c))
		}
	}
	return o
}

func (o *oracle) extend(iv fm.Interval, c fm.Symbol) fm.Interval {
	lo, _ := slices.BinarySearch(o.preceded[c], iv.Lo)
	hi, _ := slices.BinarySearch(o.preceded[c], iv.Hi)
	return fm.Interval{Lo: o.first[c] + fm.Row(lo), Hi: o.first[c] + fm.Row(hi)}
}

// interval draws wide, narrow and empty intervals, and ones that touch the first or the last row.
func (o *oracle) interval() fm.Interval {
	rows := len(o.suffixes)
	lo := o.random.IntN(rows + 1)
	hi := min(rows, lo+o.random.IntN(1<<o.random.IntN(18)+1))
	switch o.random.IntN(16) {
	case 0:
		lo = 0
	case 1:
		hi = rows
	}
	return fm.Interval{Lo: fm.Row(lo), Hi: fm.Row(hi)}
}

// symbol draws mostly from the text, and sometimes a symbol that may be missing from it.
func (o *oracle) symbol() fm.Symbol {
	if len(o.text) == 0 || o.random.IntN(4) == 0 {
		return o.symbols[o.random.IntN(len(o.symbols))]
	}
	return o.text[o.random.IntN(len(o.text))]
}

// compare returns the first answer of the layout that differs from the oracle's.
func (o *oracle) compare(layout fm.Layout) error {
	if got := layout.Len(); got != int64(len(o.text)) {
		return fmt.Errorf("Len() = %d, want %d", got, len(o.text))
	}
	if got := layout.Blocks(); got < 1 {
		return fmt.Errorf("Blocks() = %d, want at least 1", got)
	}
	checks := []func(fm.Layout) error{o.compareExtend, o.compareBranches, o.compareLocate, o.compareExtract, o.compareSearch}
	for _, check := range checks {
		if err := check(layout); err != nil {
			return err
		}
	}
	return nil
}

func (o *oracle) compareExtend(layout fm.Layout) error {
	for _, batch := range []int{0, 1, 7, 4 * o.queries} {
		intervals, symbols := make([]fm.Interval, batch), make([]fm.Symbol, batch)
		for i := range intervals {
			intervals[i], symbols[i] = o.interval(), o.symbol()
		}
		got := slices.Clone(intervals)
		layout.Extend(got, symbols)
		for i, iv := range intervals {
			if want := o.extend(iv, symbols[i]); got[i] != want && (got[i].Size() != 0 || want.Size() != 0) {
				return fmt.Errorf("Extend(%v, %d) = %v, want %v", iv, symbols[i], got[i], want)
			}
		}
	}
	return nil
}

func (o *oracle) compareBranches(layout fm.Layout) error {
	kept := fm.Branch{Symbol: 255}
	for range o.queries / 4 {
		iv := o.interval()
		want := []fm.Branch{kept}
		for _, c := range o.symbols {
			if next := o.extend(iv, c); next.Size() > 0 {
				want = append(want, fm.Branch{Interval: next, Symbol: c})
			}
		}
		if got := layout.Branches([]fm.Branch{kept}, iv); !slices.Equal(got, want) {
			return fmt.Errorf("Branches(%v) = %v, want %v", iv, got, want)
		}
	}
	return nil
}

func (o *oracle) compareLocate(layout fm.Layout) error {
	layout.Locate(nil, nil)
	rows := []fm.Row{0, fm.Row(len(o.text)), fm.Row(slices.Index(o.suffixes, 0))}
	for range o.queries {
		rows = append(rows, fm.Row(o.random.IntN(len(o.suffixes))))
	}
	got := make([]fm.Pos, len(rows))
	layout.Locate(got, rows)
	for i, row := range rows {
		if got[i] != o.suffixes[row] {
			return fmt.Errorf("Locate(%d) = %d, want %d", row, got[i], o.suffixes[row])
		}
	}
	return nil
}

func (o *oracle) compareExtract(layout fm.Layout) error {
	n := len(o.text)
	ranges := [][2]int{{0, n}, {0, 0}, {n, n}, {max(0, n-1), n}}
	for range o.queries / 8 {
		start := o.random.IntN(n + 1)
		ranges = append(ranges, [2]int{start, min(n, start+o.random.IntN(300))})
	}
	for _, r := range ranges {
		got := bytes.Repeat([]byte{0xa5}, r[1]-r[0])
		layout.Extract(got, fm.Pos(r[0]))
		if !bytes.Equal(got, o.text[r[0]:r[1]]) {
			return fmt.Errorf("the extract of [%d, %d) differs from the text", r[0], r[1])
		}
	}
	return nil
}

// compareSearch holds whole searches to a scan, which shares nothing with the suffix array.
func (o *oracle) compareSearch(layout fm.Layout) error {
	const mostLocated = 200
	for range o.queries / 8 {
		start := o.random.IntN(len(o.text) + 1)
		pattern := slices.Clone(o.text[start:min(len(o.text), start+o.random.IntN(12))])
		if len(pattern) == 0 || o.random.IntN(4) == 0 {
			pattern = append(pattern, o.symbol())
		}
		iv, want := Search(layout, pattern), scan(o.text, pattern)
		if iv.Size() != int64(len(want)) {
			return fmt.Errorf("%q occurs %d times, want %d", pattern, iv.Size(), len(want))
		}
		if len(want) > mostLocated {
			continue
		}
		if got := Positions(layout, iv); !slices.Equal(got, want) {
			return fmt.Errorf("%q occurs at %v, want %v", pattern, got, want)
		}
	}
	return nil
}

func scan(text, pattern []byte) []fm.Pos {
	var found []fm.Pos
	for i := range text {
		if text[i] == pattern[0] && bytes.HasPrefix(text[i:], pattern) {
			found = append(found, fm.Pos(i))
		}
	}
	return found
}

// Search returns the rows that start with pattern.
func Search(layout fm.Layout, pattern []byte) fm.Interval {
	intervals := []fm.Interval{{Hi: fm.Row(layout.Len() + 1)}}
	for i := len(pattern) - 1; i >= 0; i-- {
		layout.Extend(intervals, pattern[i:i+1])
	}
	return intervals[0]
}

// Positions locates the rows of iv and sorts the result.
func Positions(layout fm.Layout, iv fm.Interval) []fm.Pos {
	rows, found := make([]fm.Row, iv.Size()), make([]fm.Pos, iv.Size())
	for i := range rows {
		rows[i] = iv.Lo + fm.Row(i)
	}
	layout.Locate(found, rows)
	slices.Sort(found)
	return found
}
