package dna

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// TextBuilder takes the symbols of a text in order.
type TextBuilder struct {
	text    Text
	pending [64]fm.Symbol
}

// TextBytes returns the most memory that PackText takes.
func TextBytes(c Census) int64 {
	const wordBytes, planesBytes = 17, 32
	return wordBytes*textWords(c.Length) + planesBytes*min(c.RareWords+2, textWords(c.Length))
}

// PackText packs a text, about so many words of which hold a rare symbol.
func PackText(text []fm.Symbol, rareWords int64) *Text {
	packer := NewTextBuilder(int64(len(text)))
	packer.Reserve(rareWords)
	packer.Append(text)
	return packer.Finish()
}

// NewTextBuilder prepares for about expected symbols; more may follow.
func NewTextBuilder(expected int64) *TextBuilder {
	return &TextBuilder{text: Text{words: mem.Make[textWord](int(textWords(expected)))[:0]}}
}

// Reserve makes room for the given number of words with a rare symbol, so that no array is copied
// as it grows. Call it first.
func (b *TextBuilder) Reserve(rareWords int64) {
	b.text.rare = mem.Make[Planes](int(min(rareWords+2, int64(cap(b.text.words)))))[:0]
}

// Append adds the next symbols.
func (b *TextBuilder) Append(symbols []fm.Symbol) {
	for len(symbols) > 0 {
		n := copy(b.pending[b.text.length&63:], symbols)
		symbols = symbols[n:]
		if b.text.length += int64(n); b.text.length&63 == 0 {
			b.flush()
		}
	}
}

func (b *TextBuilder) flush() {
	text := &b.text
	number := int64(len(text.words))
	if flagWords(number+1) > int64(len(text.rareWords)) {
		text.rareWords = append(text.rareWords, flagWord{})
	}
	low, high, rare := packBases(&b.pending)
	if rare != 0 {
		text.rareWords.set(number)
		text.rare = append(text.rare, b.pendingPlanes(low, high, rare))
		low, high = 0, 0
		for ; rare != 0; rare &= rare - 1 {
			if i := bits.TrailingZeros64(rare); b.pending[i] == Separator {
				low |= 1 << i
			}
		}
	}
	text.words = append(text.words, textWord{low, high})
}

// pendingPlanes is SymbolPlanes of the pending symbols, given what packBases made of them.
func (b *TextBuilder) pendingPlanes(low, high, rare uint64) Planes {
	planes := basePlanes(low, high)
	for planes[0] &^= rare; rare != 0; rare &= rare - 1 {
		i := bits.TrailingZeros64(rare)
		for base := range planes {
			planes[base] |= uint64(Alleles[b.pending[i]]) >> base & 1 << i
		}
	}
	return planes
}

// Finish returns the text.
func (b *TextBuilder) Finish() *Text {
	clear(b.pending[b.text.length&63:])
	b.flush()
	clear(b.pending[:])
	b.flush()
	b.text.rareWords.seal()
	b.text.summarise()
	return &b.text
}
