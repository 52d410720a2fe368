// Package fm states what every layout of the FM-index answers.
//
// A layout indexes a text of n byte symbols followed by a virtual end marker that sorts first,
// so it has n+1 rows and row 0 is the empty suffix.
package fm

// Symbol is one letter of the indexed text, in the alphabet's own numbering.
type Symbol = byte

// Row numbers the sorted suffixes.
type Row int64

// Pos is a position in the indexed text.
type Pos int64

// Interval is a half-open range of rows.
type Interval struct{ Lo, Hi Row }

// Size returns the number of rows.
func (iv Interval) Size() int64 { return int64(iv.Hi - iv.Lo) }

// Branch is the interval that one symbol leads to.
type Branch struct {
	Interval
	Symbol Symbol
}

// Section is a named run of little-endian bytes in the index file.
// A layout may assume that Data starts on a 64-byte boundary, and must not write to it.
type Section struct {
	Name string
	Data []byte
}

// Layout is an FM-index over one text. Its methods are safe for concurrent use.
// They take batches so that a layout can overlap the cache misses of many queries.
type Layout interface {
	// Len returns n, the length of the text.
	Len() int64
	// Extend takes one backward-search step for each interval, in place: the rows that start
	// with w become those that start with symbols[i] followed by w. An empty result has Lo == Hi.
	Extend(intervals []Interval, symbols []Symbol)
	// Branches appends the non-empty result of extending iv by each symbol, in symbol order.
	Branches(dst []Branch, iv Interval) []Branch
	// Locate writes the text position of each row.
	Locate(dst []Pos, rows []Row)
	// Extract fills dst with the text from start on. The range must lie within the text.
	Extract(dst []Symbol, start Pos)
	// Blocks returns the number of blocks that the BWT is cut into.
	Blocks() int64
	// Sections returns everything that the layout's Open function needs.
	Sections() []Section
	// Verify checks the structure in depth.
	Verify() error
}
