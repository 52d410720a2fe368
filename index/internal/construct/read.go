package construct

import (
	"encoding/binary"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// Step returns the first row that starts with symbol followed by row or a later one.
func (b *BWT) Step(symbol fm.Symbol, row fm.Row) fm.Row { return b.step(codeOf(symbol), row) }

// Alphabet returns a number that all symbols are below.
func (b *BWT) Alphabet() int { return Symbols }

// Back replaces each row, which must not be the primary one, by that of the suffix one symbol longer.
func (b *BWT) Back(rows []fm.Row) {
	var burst mem.Burst
	for i, row := range rows {
		planes, bit := &b.lines[row>>6].planes, uint(row)&63
		rows[i] = b.step(planes[0]>>bit&1|planes[1]>>bit&1<<1|planes[2]>>bit&1<<2|planes[3]>>bit&1<<3, row)
		burst.Add(mem.AddressOf(&b.lines[rows[i]>>6]))
	}
	burst.Issue()
}

// Counts returns how often each symbol occurs before a row, the primary row's included.
func (b *BWT) Counts(row fm.Row) (counts [256]int64) {
	for symbol := range fm.Symbol(Symbols) {
		counts[symbol] = int64(b.Step(symbol, row)) - b.supers[codeOf(symbol)][0]
	}
	if row > b.Primary {
		counts[(b.primaryCode+1)%Symbols]++
	}
	return counts
}

// Spread has bit i of its index as byte i.
var Spread = func() (table [256]uint64) {
	for value := range table {
		for i := range 8 {
			table[value] |= uint64(value>>i&1) << (8 * i)
		}
	}
	return table
}()

// Read fills dst with the symbols from a row on.
func (b *BWT) Read(dst []fm.Symbol, row fm.Row) {
	const eachByte = 0x0101010101010101
	var symbols [64]fm.Symbol
	for len(dst) > 0 {
		planes := &b.lines[row>>6].planes
		for i := 0; i < len(symbols); i += 8 {
			codes := Spread[byte(planes[0]>>i)] | Spread[byte(planes[1]>>i)]<<1 | Spread[byte(planes[2]>>i)]<<2 | Spread[byte(planes[3]>>i)]<<3
			binary.LittleEndian.PutUint64(symbols[i:], (codes+eachByte)&((Symbols-1)*eachByte))
		}
		n := copy(dst, symbols[row&63:])
		dst, row = dst[n:], row+fm.Row(n)
	}
}

// Discard gives back the memory of the rows before one.
func (b *BWT) Discard(row fm.Row) { mem.Discard(b.lines[:row>>6]) }

// DiscardMarks gives back the memory of the marks.
func (b *BWT) DiscardMarks() { mem.Discard(b.marks) }
