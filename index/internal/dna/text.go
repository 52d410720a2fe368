package dna

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// Planes holds 64 positions: bit i of plane b is set when position i may be base b.
// N and separators set no plane.
type Planes = [4]uint64

// textWord holds 64 positions as the two bits of each base.
type textWord struct{ Low, High uint64 }

// Text is the packed text: two bits a base, and Planes for the words that hold anything else.
//
// Where codes are many or come from known variants, those two hold the plain text, and each word's
// other alleles lie beside them.
type Text struct {
	length    int64
	words     []textWord
	rareWords flagSet
	// rare has the Planes of each word in rareWords. In such a word, Low flags the separators.
	rare []Planes
	// rareRuns flags each run of 64 words that has a rare word in it or in the next run. It is
	// derived on opening, and small enough to stay in cache.
	rareRuns []uint64
	// alleles is nil or has an element for each word.
	alleles []alleleSlots
	spills  []Planes
}

func (t *Text) summarise() {
	t.rareRuns = make([]uint64, len(t.rareWords)>>6+1)
	for i := range t.rareWords {
		// The last run holds the end of the text.
		if i+1 == len(t.rareWords) || t.rareWords[i].Bits|t.rareWords[i+1].Bits != 0 {
			t.rareRuns[i>>6] |= 1 << (i & 63)
		}
	}
}

// textWords leaves a word after the last position, so that an unaligned read needs no check.
func textWords(length int64) int64 { return length>>6 + 2 }

// Want adds the text at each position, where there is any, to a burst. It overwrites positions.
func (t *Text) Want(burst *mem.Burst, positions []fm.Pos) {
	if t.alleles != nil {
		for _, pos := range positions {
			if i := int64(pos >> 6); uint64(i) < uint64(len(t.alleles)) {
				burst.Add(mem.AddressOf(&t.alleles[i]))
			}
		}
	}
	unsure := positions[:0]
	for _, pos := range positions {
		switch i := int64(pos >> 6); {
		case uint64(i) >= uint64(len(t.words)):
		case t.nearRare(i):
			unsure = append(unsure, pos)
			burst.Add(t.rareWords.address(i))
		default:
			burst.Add(mem.AddressOf(&t.words[i]))
		}
	}
	burst.Issue()
	for _, pos := range unsure {
		if i := int64(pos >> 6); t.rareWords.has(i) {
			burst.Add(mem.AddressOf(&t.rare[t.rareWords.rank(i)]))
		} else {
			burst.Add(mem.AddressOf(&t.words[i]))
		}
	}
	burst.Issue()
}

// nearRare is false only if the 64 words from the i-th on hold nothing but bases.
func (t *Text) nearRare(i int64) bool { return t.rareRuns[i>>12]>>(i>>6&63)&1 != 0 }

func basePlanes(low, high uint64) Planes {
	return Planes{^(low | high), low &^ high, high &^ low, low & high}
}

// word returns the i-th 64 positions of the plain text. Outside the text, all is unknown.
func (t *Text) word(i int64) Planes {
	switch {
	case uint64(i) >= uint64(len(t.words)):
		return Planes{}
	case t.rareWords.has(i):
		return t.rare[t.rareWords.rank(i)]
	}
	return basePlanes(t.words[i].Low, t.words[i].High)
}

// Window fills dst with the positions from start on, which may lie outside the text.
func (t *Text) Window(dst []Planes, start fm.Pos) { t.window(dst, start, t.alleles != nil) }

// PlainWindow is Window without the alleles that lie beside the text.
func (t *Text) PlainWindow(dst []Planes, start fm.Pos) { t.window(dst, start, false) }

func (t *Text) window(dst []Planes, start fm.Pos, withAlleles bool) {
	if withAlleles {
		t.windowWithAlleles(dst, start)
		return
	}
	if before := int64(start-1) >> 6; t.plain(before, len(dst)+1) {
		// A product with a power of two is both halves of a shift, in one instruction and with no register of its own.
		factor := uint64(1) << (uint(-start) & 63)
		words := t.words[before:][:len(dst)+1]
		restLow, _ := bits.Mul64(words[0].Low, factor)
		restHigh, _ := bits.Mul64(words[0].High, factor)
		for i, word := range words[1:] {
			nextLow, low := bits.Mul64(word.Low, factor)
			nextHigh, high := bits.Mul64(word.High, factor)
			low, high = low|restLow, high|restHigh
			both, planes := low&high, &dst[i]
			planes[0], planes[1], planes[2], planes[3] = ^(low | high), low^both, high^both, both
			restLow, restHigh = nextLow, nextHigh
		}
		return
	}
	first, shift := int64(start>>6), uint(start)&63
	current := t.word(first)
	for i := range dst {
		next := t.word(first + int64(i) + 1)
		for base := range current {
			dst[i][base] = join(current[base], next[base], shift)
		}
		current = next
	}
}

// plain reports whether n words from first are known to hold only bases.
func (t *Text) plain(first int64, n int) bool {
	if first < 0 || first+int64(n) > int64(len(t.words)) || n > 64 {
		return false
	}
	return !t.nearRare(first) ||
		first&63+int64(n) <= 63 && t.rareWords[first>>6].Bits>>(first&63)&lowBits(n) == 0
}

// join returns the 64 bits that start at bit shift of a and run on into b.
func join(a, b uint64, shift uint) uint64 { return a>>(shift&63) | b<<1<<(^shift&63) }

// symbolOf inverts Alleles.
var symbolOf = func() (table [16]fm.Symbol) {
	for symbol, alleles := range Alleles {
		table[alleles] = fm.Symbol(symbol)
	}
	return table
}()

// Extract fills dst with the symbols from start on.
func (t *Text) Extract(dst []fm.Symbol, start fm.Pos) {
	t.ExtractPlain(dst, start)
	if t.alleles != nil {
		t.codeSites(dst, start)
	}
}

// allelesAt returns a bit for each base that a position may be.
func allelesAt(planes *Planes, bit uint) uint8 {
	return uint8(planes[0]>>bit&1 | planes[1]>>bit&1<<1 | planes[2]>>bit&1<<2 | planes[3]>>bit&1<<3)
}

// ExtractPlain is Extract without the alleles that lie beside the text.
func (t *Text) ExtractPlain(dst []fm.Symbol, start fm.Pos) {
	for len(dst) > 0 {
		i, shift := int64(start>>6), uint(start)&63
		part := dst[:min(len(dst), 64-int(shift))]
		low, high := t.words[i].Low>>shift, t.words[i].High>>shift
		if t.rareWords.has(i) {
			planes := t.word(i)
			for j := range part {
				part[j] = symbolOf[allelesAt(&planes, shift+uint(j))&15]
				if low>>j&1 != 0 {
					part[j] = Separator
				}
			}
		} else {
			const eightAs = 0x0101010101010101 * uint64(A)
			rest := part
			for ; len(rest) >= 8; rest, low, high = rest[8:], low>>8, high>>8 {
				binary.LittleEndian.PutUint64(rest, eightAs+construct.Spread[byte(low)]+construct.Spread[byte(high)]<<1)
			}
			for j := range rest {
				rest[j] = A + fm.Symbol(low&1|high&1<<1)
				low, high = low>>1, high>>1
			}
		}
		dst, start = dst[len(part):], start+fm.Pos(len(part))
	}
}

// SymbolPlanes returns the Planes of up to 64 symbols.
func SymbolPlanes(symbols []fm.Symbol) (planes Planes) {
	for i, symbol := range symbols {
		alleles := uint64(Alleles[symbol&(Symbols-1)])
		for base := range planes {
			planes[base] |= alleles >> base & 1 << i
		}
	}
	return planes
}
