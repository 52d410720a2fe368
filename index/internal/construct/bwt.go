package construct

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

const (
	// Symbols is the size of the alphabet.
	Symbols = 16
	// superShift gives the rows that share one set of 64-bit counts, so that a line's fit 16 bits.
	superShift = 16
	superLines = 1 << (superShift - 6)
)

// codeOf numbers symbols so that 1 to 4, the bases of DNA, need only the two low bit planes.
func codeOf(symbol fm.Symbol) uint64 { return uint64(symbol-1) % Symbols }

// line holds 64 rows in one cache line.
type line struct {
	planes [4]uint64
	// counts has each code's occurrences between the start of the superblock and the line,
	// in 16 bits each.
	counts [Symbols / 4]uint64
}

func (l *line) count(code uint64) int64 { return int64(uint16(l.counts[code/4%4] >> (code % 4 * 16))) }

// BWT is the transform of a text of up to 16 symbols. Before the whole text stands symbol 0.
type BWT struct {
	Tail

	lines []line
	marks []uint64
	// supers[code][s] is the row that a step by code leads to from the start of superblock s,
	// not yet corrected for the primary row.
	supers      [Symbols][]int64
	primaryCode uint64
	arena       mem.Arena
}

func newBWT(rows int64) *BWT {
	b := &BWT{}
	b.lines = mem.Take[line](&b.arena, rows>>6+2)
	b.marks = mem.Take[uint64](&b.arena, rows>>6+2)
	for code := range b.supers {
		b.supers[code] = make([]int64, rows>>superShift+1)
	}
	return b
}

// Word returns rows 64i to 64i+63: the four bit planes of (symbol-1) mod 16, and the marks.
// Bits past the last row are arbitrary.
func (b *BWT) Word(i int64) (planes [4]uint64, marks uint64) { return b.lines[i].planes, b.marks[i] }

// Free gives back the memory behind Word.
func (b *BWT) Free() {
	b.lines, b.marks = nil, nil
	b.arena.Free()
}

// start makes b the transform of the empty tail.
func (b *BWT) start(text []fm.Symbol, sampleRate int64) {
	length := int64(len(text))
	b.Tail, b.primaryCode = emptyTail(length), codeBefore(text, length)
	for plane := range b.lines[0].planes {
		b.lines[0].planes[plane] = b.primaryCode >> plane & 1
	}
	if sampleRate > 0 && length%sampleRate == 0 {
		b.marks[0] = 1
	}
	b.countSuper(0)
	b.sumSupers()
}

func codeBefore(text []fm.Symbol, pos int64) uint64 {
	if pos == 0 {
		return codeOf(0)
	}
	return codeOf(text[pos-1])
}

// matches returns the rows of the line that hold code.
func (l *line) matches(code uint64) uint64 {
	return (l.planes[0] ^ (code&1 - 1)) & (l.planes[1] ^ (code>>1&1 - 1)) &
		(l.planes[2] ^ (code>>2&1 - 1)) & (l.planes[3] ^ (code>>3 - 1))
}

// step takes the number of the tail's suffixes that sort before some string,
// and returns that number for the string with code in front.
func (b *BWT) step(code uint64, row fm.Row) fm.Row {
	l := &b.lines[row>>6]
	code %= Symbols
	inLine := bits.OnesCount64(l.matches(code) & (1<<(row&63) - 1))
	// The symbol in the primary row is not yet part of the tail.
	pastPrimary := (int64(code^b.primaryCode) - 1) & int64(b.Primary-row) >> 63
	return fm.Row(b.supers[code][row>>superShift] + l.count(code) + int64(inLine) + pastPrimary)
}

// countSuper fills in the counts of a superblock's lines, and leaves its totals in supers.
func (b *BWT) countSuper(super int64) {
	first := super * superLines
	lines := b.lines[first:min(first+superLines, int64(b.Rows>>6)+1)]
	// No count can overflow before the last line is added. The first word is kept in a register.
	var bases uint64
	var running [Symbols / 4]uint64
	for i := range lines {
		l := &lines[i]
		l.counts = [...]uint64{bases, running[1], running[2], running[3]}
		rare := l.planes[2] | l.planes[3]
		low, high := l.planes[0]&^rare, l.planes[1]&^rare
		lows, highs, both := uint64(bits.OnesCount64(low)), uint64(bits.OnesCount64(high)), uint64(bits.OnesCount64(low&high))
		bases += (64 - lows - highs + both) | (lows-both)<<16 | (highs-both)<<32 | both<<48
		for rare != 0 {
			bit := bits.TrailingZeros64(rare)
			code := l.planes[0]>>bit&1 | l.planes[1]>>bit&1<<1 | l.planes[2]>>bit&1<<2 | l.planes[3]>>bit&1<<3
			same := l.matches(code)
			running[code/4%4] += uint64(bits.OnesCount64(same)) << (code % 4 * 16)
			bases -= uint64(bits.OnesCount64(same))
			rare &^= same
		}
	}
	last := &lines[len(lines)-1]
	used := uint64(1)<<min(int64(b.Rows)-(first+int64(len(lines))-1)<<6, 64) - 1
	for code := range uint64(Symbols) {
		b.supers[code][super] = last.count(code) + int64(bits.OnesCount64(last.matches(code)&used))
	}
}

// sumSupers turns the totals of all superblocks into first rows.
func (b *BWT) sumSupers() {
	row := int64(1)
	for symbol := range fm.Symbol(Symbols) {
		supers := b.supers[codeOf(symbol)][:b.Rows>>superShift+1]
		for i, total := range supers {
			supers[i] = row
			row += total
		}
		if codeOf(symbol) == b.primaryCode {
			row--
		}
	}
}
