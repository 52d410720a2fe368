package construct

import (
	"bytes"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// ByteBWT is the transform of a text of any bytes. Before the whole text stands its last symbol.
type ByteBWT struct {
	Tail
	// Symbols holds the symbol of each row.
	Symbols []fm.Symbol

	// A letter is a symbol's place among those that occur, or -1. An absent symbol leads to firstRows.
	letterOf  [256]int16
	symbolOf  []fm.Symbol
	firstRows [256]fm.Row
	// counts has, for every 2^shift rows, each letter's occurrences since the start of the
	// superblock, and supers those before it.
	shift  uint
	counts []uint16
	supers []int64
	arena  mem.Arena
}

// ByteTransformBytes returns the size of the transform that BuildBytes returns.
func ByteTransformBytes(length int64) int64 {
	return length + length/2 + length/32 + 3*mem.HugePageSize
}

// BuildBytes returns the transform of any text. Free it after use.
func BuildBytes(text []fm.Symbol, options Options) (*ByteBWT, error) {
	var scratch mem.Arena
	defer scratch.Free()
	bwt := newByteBWT(text)
	options.SampleRate = 0
	err := bwt.arena.Err()
	if err == nil {
		bwt.Symbols[0] = symbolBefore(text, int64(len(text)))
		bwt.count(1)
		err = addPieces[uint16](&builder{Options: options, text: text, bwt: bwt}, &scratch, len(bwt.letterOf))
	}
	if err != nil {
		bwt.Free()
		return nil, err
	}
	return bwt, nil
}

func symbolBefore(text []fm.Symbol, pos int64) fm.Symbol {
	switch {
	case len(text) == 0:
		return 0
	case pos == 0:
		return text[len(text)-1]
	}
	return text[pos-1]
}

func newByteBWT(text []fm.Symbol) *ByteBWT {
	b := &ByteBWT{Tail: emptyTail(int64(len(text)))}
	var occurs [256]bool
	occurs[symbolBefore(text, 0)] = true
	for _, symbol := range text {
		occurs[symbol] = true
	}
	for symbol := range occurs {
		b.letterOf[symbol] = -1
		if occurs[symbol] {
			b.letterOf[symbol], b.symbolOf = int16(len(b.symbolOf)), append(b.symbolOf, fm.Symbol(symbol))
		}
	}
	// Four rows for each letter keep the counts within half a byte a row.
	rows, letters := int64(len(text))+1, int64(len(b.symbolOf))
	b.shift = uint(max(6, bits.Len64(uint64(4*letters-1))))
	b.Symbols = mem.Take[fm.Symbol](&b.arena, rows)
	b.counts = mem.Take[uint16](&b.arena, (rows>>b.shift+1)*letters)
	b.supers = mem.Take[int64](&b.arena, (rows>>superShift+2)*letters)
	return b
}

// Free gives back the memory.
func (b *ByteBWT) Free() {
	b.Symbols, b.counts, b.supers = nil, nil, nil
	b.arena.Free()
}

// count fills in the counts and the first rows.
func (b *ByteBWT) count(threads int) {
	rows, letters := int64(b.Rows), int64(len(b.symbolOf))
	supers := rows>>superShift + 1
	parallel.For(threads, int(supers), func(_, number int) {
		var running [256]int64
		super := int64(number)
		for row := super << superShift; row <= rows && row>>superShift == super; row += 1 << b.shift {
			counts := b.counts[row>>b.shift*letters:]
			for letter, symbol := range b.symbolOf {
				counts[letter] = uint16(running[symbol])
			}
			for _, symbol := range b.Symbols[row:min(row+1<<b.shift, rows)] {
				running[symbol]++
			}
		}
		for letter, symbol := range b.symbolOf {
			b.supers[(super+1)*letters+int64(letter)] = running[symbol]
		}
	})
	for i := range supers * letters {
		b.supers[i+letters] += b.supers[i]
	}
	next := fm.Row(1)
	for symbol, letter := range b.letterOf {
		b.firstRows[symbol] = next
		if letter >= 0 {
			next += fm.Row(b.supers[supers*letters+int64(letter)])
		}
		if fm.Symbol(symbol) == b.Symbols[b.Primary] {
			next--
		}
	}
}

// checkpoint returns the row with counts that is nearest to row.
func (b *ByteBWT) checkpoint(row fm.Row) fm.Row {
	return min(row+1<<(b.shift-1), b.Rows) >> b.shift << b.shift
}

// before returns a letter's occurrences before a row with counts.
func (b *ByteBWT) before(letter int16, row fm.Row) int64 {
	letters := fm.Row(len(b.symbolOf))
	return b.supers[row>>superShift*letters+fm.Row(letter)] + int64(b.counts[row>>b.shift*letters+fm.Row(letter)])
}

func (b *ByteBWT) rank(symbol fm.Symbol, row fm.Row) int64 {
	letter, from := b.letterOf[symbol], b.checkpoint(row)
	if letter < 0 {
		return 0
	}
	between, sign := int64(bytes.Count(b.Symbols[min(from, row):max(from, row)], []byte{symbol})), int64(row-from)>>63
	return b.before(letter, from) + (between ^ sign - sign)
}

// Step returns the first row that starts with symbol followed by row or a later one.
func (b *ByteBWT) Step(symbol fm.Symbol, row fm.Row) fm.Row {
	next := b.firstRows[symbol] + fm.Row(b.rank(symbol, row))
	if symbol == b.Symbols[b.Primary] && row > b.Primary {
		next-- // the symbol in the primary row is not yet part of the tail
	}
	return next
}

// want adds to a burst what a step from row reads.
func (b *ByteBWT) want(burst *mem.Burst, symbol fm.Symbol, row fm.Row) {
	from := b.checkpoint(row)
	burst.Add(mem.AddressOf(&b.counts[int(from>>b.shift)*len(b.symbolOf)+int(b.letterOf[symbol])]))
	for at := min(from, row) &^ (mem.LineSize - 1); at < max(from, row); at += mem.LineSize {
		burst.Add(mem.AddressOf(&b.Symbols[at]))
	}
}

func (b *ByteBWT) stepSearches(builder *builder, searches []search, steps, pieceStart int64) {
	var burst mem.Burst
	for range steps {
		for i := range searches {
			s := &searches[i]
			s.pos--
			s.rank = b.Step(builder.text[s.pos], s.rank)
			before := symbolBefore(builder.text, s.pos)
			builder.entries[s.pos-pieceStart] = entry(s.rank)<<rankShift | entry(before)
			b.want(&burst, before, s.rank)
		}
		burst.Issue()
	}
}

// merge works from the top down, as rows only move up.
func (b *ByteBWT) merge(builder *builder, p *piece) {
	var inserts [256]entry
	unmoved := int64(b.Rows)
	for end := len(p.order); end > 0; end -= len(inserts) {
		start := max(0, end-len(inserts))
		gatherInserts(inserts[:end-start], p.order[start:end], builder.entries, int64(start))
		for place := end - 1; place >= start; place-- {
			e := inserts[place-start]
			old := e.rank() - int64(place)
			copy(b.Symbols[e.rank()+1:], b.Symbols[old:unmoved])
			b.Symbols[e.rank()], unmoved = fm.Symbol(e), old
		}
	}
	b.Rows += fm.Row(len(p.order))
	b.count(builder.Threads)
}

// Alphabet returns a number that all symbols are below.
func (b *ByteBWT) Alphabet() int { return len(b.letterOf) }

// Back replaces each row, which must not be the primary one, by that of the suffix one symbol longer.
func (b *ByteBWT) Back(rows []fm.Row) {
	var burst mem.Burst
	for _, row := range rows {
		b.want(&burst, b.Symbols[row], row)
	}
	burst.Issue()
	for i, row := range rows {
		rows[i] = b.Step(b.Symbols[row], row)
		burst.Add(mem.AddressOf(&b.Symbols[rows[i]]))
	}
	burst.Issue()
}

// Counts returns how often each symbol occurs before a row, the primary row's included.
func (b *ByteBWT) Counts(row fm.Row) (counts [256]int64) {
	start := row >> b.shift << b.shift
	for letter, symbol := range b.symbolOf {
		counts[symbol] = b.before(int16(letter), start)
	}
	for _, symbol := range b.Symbols[start:row] {
		counts[symbol]++
	}
	return counts
}

// Read fills dst with the symbols from a row on.
func (b *ByteBWT) Read(dst []fm.Symbol, row fm.Row) { copy(dst, b.Symbols[row:]) }

// Discard gives back the memory of the rows before one.
func (b *ByteBWT) Discard(row fm.Row) { mem.Discard(b.Symbols[:row>>b.shift<<b.shift]) }
