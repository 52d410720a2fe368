package dna

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// TextBuilder takes the symbols of a text in order.
type TextBuilder struct {
	text    Text
	pending [64]fm.Symbol
}

// NewTextBuilder prepares for about expected symbols; more may follow.
func NewTextBuilder(expected int64) *TextBuilder {
	return &TextBuilder{text: Text{words: mem.Make[textWord](int(textWords(expected)))[:0]}}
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
		text.rare = append(text.rare, SymbolPlanes(b.pending[:]))
		low, high = 0, 0
		for i, symbol := range b.pending {
			if symbol == Separator {
				low |= 1 << i
			}
		}
	}
	text.words = append(text.words, textWord{low, high})
}

// Finish returns the text.
func (b *TextBuilder) Finish() *Text {
	clear(b.pending[b.text.length&63:])
	b.flush()
	clear(b.pending[:])
	b.flush()
	b.text.rareWords.seal()
	return &b.text
}
