package dna

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// BWTBuilder takes the symbols of a BWT in row order.
type BWTBuilder struct {
	bwt        BWT
	rows, done int64
	pending    [1 << LineShift]fm.Symbol
	rareCounts [Symbols]int64
	rareTotal  int64
}

func lineCount(rows int64) int64  { return rows>>LineShift + 1 }
func superCount(rows int64) int64 { return rows>>SuperShift + 1 }

// NewBWTBuilder prepares for a BWT of the given rows: one more than the text's length.
func NewBWTBuilder(rows int64) *BWTBuilder {
	b := &BWTBuilder{rows: rows}
	b.bwt.Lines = mem.Make[Line](int(lineCount(rows)))
	b.bwt.Supers = make([]Super, superCount(rows))
	b.bwt.rareLines = make(flagSet, flagWords(lineCount(rows)))
	b.startRareLine()
	return b
}

// Append adds the next rows' symbols. The primary row's is given as a Separator.
func (b *BWTBuilder) Append(symbols []fm.Symbol) {
	for len(symbols) > 0 {
		n := copy(b.pending[b.done&(1<<LineShift-1):], symbols)
		symbols = symbols[n:]
		b.done += int64(n)
		if b.done&(1<<LineShift-1) == 0 {
			b.flush(b.done>>LineShift - 1)
		}
	}
}

// flush packs the pending symbols into a line.
func (b *BWTBuilder) flush(number int64) {
	line := &b.bwt.Lines[number]
	var masks [2]uint64
	for h := range 2 {
		line.Low[h], line.High[h], masks[h] = packBases((*[64]fm.Symbol)(b.pending[64*h:]))
		for rest := masks[h]; rest != 0; rest &= rest - 1 {
			i := 64*h + bits.TrailingZeros64(rest)
			line.Head[rareByte] |= 1 << (i >> 4)
			b.appendRare(b.pending[i])
		}
	}
	if line.Head[rareByte] != 0 {
		b.bwt.rareLines.set(number)
		b.bwt.rareMasks = append(b.bwt.rareMasks, masks)
	}
}

// packBases returns the two bit planes of the bases and the places of other symbols, whose
// plane bits are zero.
func packBases(symbols *[64]fm.Symbol) (low, high, rare uint64) {
	const ones, gather = 0x0101010101010101, 0x0102040810204080
	for i := 0; i < 64; i += 8 {
		// Adding 15 turns A, C, G and T into 0 to 3 in each low nibble, and all else into more.
		eight := binary.LittleEndian.Uint64(symbols[i:]) + 15*ones
		low |= (eight & ones) * gather >> 56 << i
		high |= (eight >> 1 & ones) * gather >> 56 << i
		rare |= ((eight>>2 | eight>>3) & ones) * gather >> 56 << i
	}
	return low &^ rare, high &^ rare, rare
}

func (b *BWTBuilder) appendRare(symbol fm.Symbol) {
	line := &b.bwt.rare.lines[b.rareTotal>>6]
	for plane := range line.Planes {
		line.Planes[plane] |= uint64(symbol>>plane&1) << (b.rareTotal & 63)
	}
	b.rareCounts[symbol]++
	b.rareTotal++
	if b.rareTotal&63 == 0 {
		b.startRareLine()
	}
}

func (b *BWTBuilder) startRareLine() {
	node := &b.bwt.rare
	if b.rareTotal&(1<<rareSuperShift-1) == 0 {
		node.supers = append(node.supers, b.rareCounts)
	}
	var line rareLine
	for symbol, before := range node.supers[len(node.supers)-1] {
		line.Counts[symbol] = uint16(b.rareCounts[symbol] - before)
	}
	node.lines = append(node.lines, line)
}

// Finish returns the BWT once all rows are appended or all words set.
func (b *BWTBuilder) Finish(primary fm.Row) *BWT {
	if b.done > 0 {
		// The last line is filled with A, which no rank reaches.
		used := b.rows & (1<<LineShift - 1)
		for i := range b.pending[used:] {
			b.pending[used+int64(i)] = A
		}
		b.flush(b.rows >> LineShift)
	}
	bwt := &b.bwt
	bwt.Primary = primary
	bwt.rareLines.seal()
	bwt.Count()
	bwt.First = bwt.firstRows(fm.Row(b.rows))
	if codes := int64(bwt.First[N] - bwt.First[FirstCode]); isDense(b.rows-1, codes) && codes >= 2*lineCount(b.rows) {
		// Six lines in seven have a mask anyway.
		bwt.spreadMasks()
	}
	return bwt
}

// spreadMasks gives an empty mask to each line that has none, which saves a step through codes a look-up.
func (b *BWT) spreadMasks() {
	next := len(b.rareMasks)
	b.rareMasks = slices.Grow(b.rareMasks, len(b.Lines)-next)[:len(b.Lines)]
	for line := int64(len(b.Lines)) - 1; line >= 0; line-- {
		var masks [2]uint64
		if b.rareLines.has(line) {
			next--
			masks = b.rareMasks[next]
		}
		b.rareMasks[line] = masks
		b.rareLines.set(line)
	}
	b.rareLines.seal()
}

// Mark flags a row as sampled. Call Count after the last one.
func (b *BWT) Mark(row fm.Row) { b.Lines[row>>LineShift].Marks[half(row)] |= 1 << (uint(row) & 63) }

// Count stores the counts of bases and marks in every line.
func (b *BWT) Count() {
	b.eachCount(func(number int, super Super, head [16]byte) {
		b.Supers[number>>(SuperShift-LineShift)] = super
		b.Lines[number].Head = head
	})
}

// eachCount works out from the bit planes what each line's head and super should be.
func (b *BWT) eachCount(visit func(number int, super Super, head [16]byte)) {
	var total, super Super
	for number := range b.Lines {
		if number&(1<<(SuperShift-LineShift)-1) == 0 {
			super = total
		}
		line := &b.Lines[number]
		var masks [2]uint64
		if b.rareLines.has(int64(number)) {
			masks = b.rareMasks[b.rareLines.rank(int64(number))]
		}
		var head [16]byte
		total.add(line, 0, masks[0])
		for lane := range markLane + 1 {
			binary.LittleEndian.PutUint32(head[3*lane:], uint32(total[lane]-super[lane]))
		}
		total.add(line, 1, masks[1])
		for group := 0; masks != [2]uint64{} && group < 8; group++ {
			if uint16(masks[group>>2]>>(16*(group&3))) != 0 {
				head[rareByte] |= 1 << group
			}
		}
		visit(number, super, head)
	}
}

func (s *Super) add(line *Line, h int, rare uint64) {
	low, high := line.Low[h], line.High[h]
	s[0] += int64(bits.OnesCount64(^(low | high | rare)))
	s[1] += int64(bits.OnesCount64(low &^ high))
	s[2] += int64(bits.OnesCount64(high &^ low))
	s[3] += int64(bits.OnesCount64(low & high))
	s[markLane] += int64(bits.OnesCount64(line.Marks[h]))
}

// firstRows works out First from the ranks at the end of the BWT.
func (b *BWT) firstRows(rows fm.Row) (first [Symbols + 1]fm.Row) {
	first[0] = 1
	for symbol := range fm.Symbol(Symbols) {
		first[symbol+1] = first[symbol] + b.Step(symbol, rows) - b.First[symbol]
	}
	return first
}

// reserve makes room for the given number of rare symbols, so that no array is copied as it grows.
func (b *BWTBuilder) reserve(rare int64) {
	b.bwt.rareMasks = mem.Make[[2]uint64](int(min(rare, lineCount(b.rows))))[:0]
	b.bwt.rare.lines = append(mem.Make[rareLine](int(rare>>6 + 1))[:0], b.bwt.rare.lines...)
}

// setWord stores rows 64i to 64i+63 from the bit planes of (symbol-1) mod 16 and their marks.
// Words must come in order, and in place of Append and Mark.
func (b *BWTBuilder) setWord(i int64, planes [4]uint64, marks uint64) {
	used := uint64(1)<<min(b.rows-i<<6, 64) - 1
	rare := (planes[2] | planes[3]) & used
	line, h := &b.bwt.Lines[i>>1], i&1
	line.Low[h], line.High[h], line.Marks[h] = planes[0]&used&^rare, planes[1]&used&^rare, marks&used
	if rare == 0 {
		return
	}
	if !b.bwt.rareLines.has(i >> 1) {
		b.bwt.rareLines.set(i >> 1)
		b.bwt.rareMasks = append(b.bwt.rareMasks, [2]uint64{})
	}
	b.bwt.rareMasks[len(b.bwt.rareMasks)-1][h] = rare
	for ; rare != 0; rare &= rare - 1 {
		bit := bits.TrailingZeros64(rare)
		code := planes[0]>>bit&1 | planes[1]>>bit&1<<1 | planes[2]>>bit&1<<2 | planes[3]>>bit&1<<3
		b.appendRare(fm.Symbol(code+1) % Symbols)
	}
}
