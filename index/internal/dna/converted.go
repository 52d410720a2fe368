package dna

import (
	"encoding/binary"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// The converted text of n symbols has 2n: the text, then the reverse complement of all but its last
// separator, then a separator, with every C read as T. A read of either strand matches it as sequenced,
// whichever of its C bisulfite has turned into T.

// convertedForward gives each symbol with C read as T, and convertedReverse the same for its complement.
var convertedForward, convertedReverse = func() (forward, reverse [Symbols]fm.Symbol) {
	const mayBeC, mayBeT = 1 << (C - A), 1 << (T - A)
	for symbol, alleles := range Alleles {
		forward[symbol] = fm.Symbol(symbol)
		if alleles&mayBeC != 0 {
			forward[symbol] = symbolOf[alleles&^mayBeC|mayBeT]
		}
	}
	for symbol, complement := range Complements {
		reverse[symbol] = forward[complement]
	}
	return forward, reverse
}()

// Converted returns a bound on what the converted text holds.
func (c Census) Converted() Census {
	return Census{Length: 2 * c.Length, Rare: 2 * c.Rare, Codes: 2 * c.Codes, RareWords: 3 * c.RareWords}
}

// ExtractConverted fills dst with the converted text from start on.
func (t *Text) ExtractConverted(dst []fm.Symbol, start fm.Pos) {
	length := fm.Pos(t.length)
	forward := dst[:max(0, min(fm.Pos(len(dst)), length-start))]
	t.Extract(forward, start)
	translate(forward, &convertedForward)

	reverse, end := dst[len(forward):], start+fm.Pos(len(dst))
	if end == 2*length && len(reverse) > 0 {
		reverse[len(reverse)-1] = Separator
		reverse, end = reverse[:len(reverse)-1], end-1
	}
	t.Extract(reverse, 2*length-1-end)
	slices.Reverse(reverse)
	translate(reverse, &convertedReverse)
}

func translate(symbols []fm.Symbol, table *[Symbols]fm.Symbol) {
	for i, symbol := range symbols {
		symbols[i] = table[symbol%Symbols]
	}
}

// packConverted returns a packed copy of the converted text.
func (t *Text) packConverted() *Text {
	packer := NewTextBuilder(2 * t.length)
	room := make([]fm.Symbol, 1<<16)
	for start := int64(0); start < 2*t.length; start += int64(len(room)) {
		part := room[:min(int64(len(room)), 2*t.length-start)]
		t.ExtractConverted(part, fm.Pos(start))
		packer.Append(part)
	}
	return packer.Finish()
}

// convertedPadding is the room after converted bases, in bytes, that lets a key be read in whole words.
const convertedPadding = 24

// ConvertBases returns bases (0 to 3) with C read as T, in the room of dst.
func ConvertBases(dst, bases []byte) []byte {
	const ones = 0x0101010101010101
	dst = slices.Grow(dst[:0], len(bases)+convertedPadding)[:len(bases)+convertedPadding]
	copy(dst, bases)
	for rest := dst; len(rest) >= 8; rest = rest[8:] {
		eight := binary.LittleEndian.Uint64(rest)
		binary.LittleEndian.PutUint64(rest, eight&(3*ones)|eight&ones<<1)
	}
	return dst[:len(bases)]
}

// ConvertedKey returns the key of a k-mer within what ConvertBases returned.
func ConvertedKey(kmer []byte) (key Key) {
	const eightDigits = 3 * 3 * 3 * 3 * 3 * 3 * 3 * 3
	padded, whole := kmer[:convertedPadding], len(kmer)&^7
	key = packTernary(binary.LittleEndian.Uint64(padded[whole:]) & lowBits(8*len(kmer)))
	for ; whole > 0; whole -= 8 {
		key = key*eightDigits + packTernary(binary.LittleEndian.Uint64(padded[whole-8:]))
	}
	return key
}

// packTernary reads eight bases, none of them C, as digits of base 3, the first lowest.
func packTernary(bases uint64) Key {
	digits := bases - bases>>1&0x0101010101010101
	pairs := (digits + 3*(digits>>8)) & 0x00ff00ff00ff00ff
	// The product's top 16 bits sum the four pairs, each by its weight.
	return Key(pairs * (1<<48 + 9<<32 + 81<<16 + 729) >> 48)
}

// ConvertedCodes returns the number of ambiguity codes in the converted text of a layout.
func ConvertedCodes(layout fm.Layout) (codes int64) {
	for _, branch := range layout.Branches(nil, fm.Interval{Hi: fm.Row(layout.Len()) + 1}) {
		for _, symbol := range [...]fm.Symbol{convertedForward[branch.Symbol], convertedReverse[branch.Symbol]} {
			if IsCode(symbol) {
				codes += branch.Size()
			}
		}
	}
	return codes
}
