package dna

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// TextBuilder takes the symbols of a text in order.
type TextBuilder struct {
	text        Text
	pending     [64]fm.Symbol
	splitsCodes bool
}

// sitesPerAllele is the spacing of codes at which a quarter of the words hold one, so that slots for
// alleles take less room than Planes.
const sitesPerAllele = 256

// splitsCodes reports whether a text's own codes are packed as a base and other alleles.
func (c Census) splitsCodes() bool {
	return !c.Variants && isDense(c.Length, c.Codes) && c.Codes > c.Length/sitesPerAllele
}

// textArrays bounds the lengths of a packed text's side arrays.
func (c Census) textArrays() (rare, alleles, spills int64) {
	words := textWords(c.Length)
	rare = c.RareWords
	if c.splitsCodes() {
		rare = min(rare, c.Rare-c.Codes)
	}
	if c.Variants || c.splitsCodes() {
		// A site has up to three other alleles, so it takes three sites to spill.
		alleles, spills = words, min(words, c.Codes/3)
	}
	return min(rare+2, words), alleles, spills
}

// TextBytes returns the most memory that PackText takes.
func TextBytes(c Census) int64 {
	const wordBytes, planesBytes = 17, 32
	rare, alleles, spills := c.textArrays()
	return wordBytes*textWords(c.Length) + planesBytes*(rare+spills) + int64(len(alleleSlots{}))*alleles
}

// PackText packs a text. If that has known variants, it then writes their codes into it.
func PackText(text []fm.Symbol, c Census) *Text {
	packer := NewTextBuilder(int64(len(text)))
	// With room for all, no array is copied as it grows.
	rare, alleles, spills := c.textArrays()
	packer.text.rare, packer.splitsCodes = mem.Make[Planes](int(rare))[:0], c.splitsCodes()
	if alleles > 0 {
		packer.text.alleles, packer.text.spills = mem.Make[alleleSlots](int(alleles))[:0], mem.Make[Planes](int(spills))[:0]
	}
	packer.Append(text)
	if c.Variants {
		writeCodes(text)
	}
	return packer.Finish()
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
		b.text.length += int64(n)
		if b.text.length&63 == 0 {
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
	if text.alleles != nil {
		b.takeAlleles()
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
