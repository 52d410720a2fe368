package dna

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

const (
	// LineShift gives the rows of a block: as many as fit one cache line with their counts.
	LineShift = 7
	// SuperShift gives the rows that share one set of 64-bit counts, so that a line's fit 24 bits.
	SuperShift = 24
	// markLane is where the count of marked rows lies, after those of the four bases.
	markLane  = 4
	countMask = 1<<24 - 1
	// rareByte is the byte of a line's head that flags rare symbols, a bit for every 16 rows.
	rareByte = 15
)

// Line is the root node of one block. A rare symbol, any but the four bases, is stored as A.
type Line struct {
	// Head holds five 24-bit counts (A, C, G, T, marked rows), then the rare flags. The counts
	// run up to the middle of the line, so a rank needs one population count.
	Head [16]byte
	// Low and High are the two bits of each row's base.
	Low, High [2]uint64
	// Marks flags the rows whose text position is sampled.
	Marks [2]uint64
}

// Super holds the counts before a run of 2^SuperShift rows, in the lanes of Line.Head.
type Super [8]int64

// BWT is the Burrows-Wheeler transform with rank.
type BWT struct {
	Lines  []Line
	Supers []Super
	// First holds the first row that starts with each symbol, then the number of rows.
	First [Symbols + 1]fm.Row
	// Primary is the row of the whole text. No symbol precedes it; it is stored as a Separator.
	Primary fm.Row

	rareLines flagSet
	// rareMasks says which rows are rare, for each line in rareLines.
	rareMasks [][2]uint64
	rare      rareNode
}

// Rows returns the number of rows.
func (b *BWT) Rows() fm.Row { return b.First[Symbols] }

// HasCodes reports whether the text holds an ambiguity code.
func (b *BWT) HasCodes() bool { return b.First[N] > b.First[FirstCode] }

// Prefetch starts loading the line of a row.
func (b *BWT) Prefetch(row fm.Row) { mem.Prefetch(&b.Lines[row>>LineShift]) }

// LineAddress returns where the line of a row lies.
func (b *BWT) LineAddress(row fm.Row) mem.Address { return mem.AddressOf(&b.Lines[row>>LineShift]) }

// WantLines adds the lines of both ends of an interval to a burst.
func (b *BWT) WantLines(burst *mem.Burst, iv fm.Interval) {
	burst.Add(b.LineAddress(iv.Lo))
	if iv.Lo>>LineShift != iv.Hi>>LineShift {
		burst.Add(b.LineAddress(iv.Hi))
	}
}

// masksEveryLine reports whether a line's mask is found by its number alone.
func (b *BWT) masksEveryLine() bool { return len(b.rareMasks) == len(b.Lines) }

// wantRareMask adds what rareMask reads to a burst.
func (b *BWT) wantRareMask(burst *mem.Burst, row fm.Row) {
	if line := int64(row >> LineShift); b.masksEveryLine() {
		burst.Add(mem.AddressOf(&b.rareMasks[line]))
	} else if b.rareLines.has(line) {
		burst.Add(mem.AddressOf(&b.rareMasks[b.rareLines.rank(line)]))
	}
}

func half(row fm.Row) int { return int(row>>6) & 1 }

// fromMiddle counts the set bits of word between the middle of the line and row: negative when
// row lies in the first half.
func fromMiddle(word uint64, row fm.Row) int64 {
	before := int64(half(row)) - 1
	count := int64(bits.OnesCount64(word & (lowBits(row) ^ uint64(before))))
	return count ^ before - before
}

// middleCount returns a lane's count up to the middle of the line of row.
func (b *BWT) middleCount(line *Line, lane int, row fm.Row) int64 {
	return b.Supers[row>>SuperShift][lane&7] + int64(binary.LittleEndian.Uint32(line.Head[3*lane:])&countMask)
}

// storedAs returns the rows, among the 64 around row, that are stored as a base.
func (l *Line) storedAs(base uint8, row fm.Row) uint64 {
	return (l.Low[half(row)] ^ (uint64(base&1) - 1)) & (l.High[half(row)] ^ (uint64(base>>1) - 1))
}

func (l *Line) hasRare(row fm.Row) bool { return l.Head[rareByte]>>(4*half(row))&15 != 0 }

// rareMask returns the rare rows among the 64 around row.
func (b *BWT) rareMask(line *Line, row fm.Row) uint64 {
	if b.masksEveryLine() {
		return b.rareMasks[row>>LineShift][half(row)]
	} else if !line.hasRare(row) {
		return 0
	}
	return b.rareMasks[b.rareLines.rank(int64(row>>LineShift))][half(row)]
}

// StepBase returns the first row that starts with a base (0 to 3) followed by row or a later one.
func (b *BWT) StepBase(base uint8, row fm.Row) fm.Row {
	line := &b.Lines[row>>LineShift]
	same := line.storedAs(base, row)
	if base == 0 {
		same &^= b.rareMask(line, row)
	}
	return b.First[A+base&3] + fm.Row(b.middleCount(line, int(base&3), row)+fromMiddle(same, row))
}

// StepBases is StepBase for all four bases.
func (b *BWT) StepBases(row fm.Row) (next [4]fm.Row) {
	line := &b.Lines[row>>LineShift]
	low, high := line.Low[half(row)], line.High[half(row)]
	for base, same := range [4]uint64{^(low | high | b.rareMask(line, row)), low &^ high, high &^ low, low & high} {
		next[base] = b.First[int(A)+base] + fm.Row(b.middleCount(line, base, row)+fromMiddle(same, row))
	}
	return next
}

// rareRank returns the number of rare symbols before row: its place in the child node.
func (b *BWT) rareRank(row fm.Row) int64 {
	line := &b.Lines[row>>LineShift]
	middle := int64(row&^(1<<LineShift-1)) + 1<<(LineShift-1)
	super := &b.Supers[row>>SuperShift]
	middle -= super[0] + super[1] + super[2] + super[3] + int64(line.basesBefore())
	return middle + fromMiddle(b.rareMask(line, row), row)
}

// stepRare is StepBase for a rare symbol, given rareRank(row).
func (b *BWT) stepRare(symbol fm.Symbol, row fm.Row, place int64) fm.Row {
	next := b.First[symbol] + fm.Row(b.rare.rank(symbol, place))
	if symbol == Separator && row > b.Primary {
		next--
	}
	return next
}

// Step returns the first row that starts with symbol followed by row or a later one.
func (b *BWT) Step(symbol fm.Symbol, row fm.Row) fm.Row {
	if IsBase(symbol) {
		return b.StepBase(symbol-A, row)
	}
	return b.stepRare(symbol, row, b.rareRank(row))
}

// Back returns the symbol before a row's suffix and the row that starts with it.
// The primary row leads to row 0.
func (b *BWT) Back(row fm.Row) (fm.Symbol, fm.Row) {
	line := &b.Lines[row>>LineShift]
	bit := uint(row) & 63
	base := uint8(line.Low[half(row)]>>bit&1 | line.High[half(row)]>>bit&1<<1)
	if base != 0 || b.rareMask(line, row)>>bit&1 == 0 {
		return A + base, b.StepBase(base, row)
	}
	if row == b.Primary {
		return Separator, 0
	}
	place := b.rareRank(row)
	symbol := b.rare.at(place)
	return symbol, b.stepRare(symbol, row, place)
}

// StepBack is Back for many rows, in place.
func (b *BWT) StepBack(symbols []fm.Symbol, rows []fm.Row) {
	var burst mem.Burst
	for _, row := range rows {
		burst.Add(b.LineAddress(row))
		b.wantRareMask(&burst, row)
	}
	burst.Issue()
	for i, row := range rows {
		symbols[i], rows[i] = b.Back(row)
	}
}

// RareBranches appends the non-empty steps from iv by the rare symbols whose bits are in wanted.
func (b *BWT) RareBranches(dst []fm.Branch, iv fm.Interval, wanted uint16) []fm.Branch {
	return b.branchesBelow(dst, iv, b.rareRank(iv.Lo), b.rareRank(iv.Hi), wanted)
}

// branchesBelow is RareBranches given the places of the interval's ends in the child node.
func (b *BWT) branchesBelow(dst []fm.Branch, iv fm.Interval, from, to int64, wanted uint16) []fm.Branch {
	if to-from == 1 && wanted&(1<<Separator) == 0 {
		// Nearly every fork is such, and one rank settles it.
		if symbol := b.rare.at(from); wanted>>symbol&1 != 0 {
			row := b.stepRare(symbol, iv.Lo, from)
			dst = append(dst, fm.Branch{Interval: fm.Interval{Lo: row, Hi: row + 1}, Symbol: symbol})
		}
		return dst
	}
	for wanted &= b.rare.mayHold(from, to); wanted != 0; wanted &= wanted - 1 {
		symbol := fm.Symbol(bits.TrailingZeros16(wanted))
		next := fm.Interval{Lo: b.stepRare(symbol, iv.Lo, from), Hi: b.stepRare(symbol, iv.Hi, to)}
		if next.Lo < next.Hi {
			dst = append(dst, fm.Branch{Interval: next, Symbol: symbol})
		}
	}
	return dst
}

// Marked reports whether the text position of row is sampled.
func (b *BWT) Marked(row fm.Row) bool {
	return b.Lines[row>>LineShift].Marks[half(row)]>>(uint(row)&63)&1 != 0
}

// MarkRank returns the number of marked rows before row.
func (b *BWT) MarkRank(row fm.Row) int64 {
	line := &b.Lines[row>>LineShift]
	return b.middleCount(line, markLane, row) + fromMiddle(line.Marks[half(row)], row)
}
