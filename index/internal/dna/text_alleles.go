package dna

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// Until a text is packed, each byte may hold above its symbol a bit for every other base that a known
// variant puts there.
const alleleShift = 4

// WithAllele returns a base of a text, with or without other alleles, with one more.
func WithAllele(site, base fm.Symbol) fm.Symbol { return site | Alleles[base]<<alleleShift }

// PlainSymbol undoes WithAllele.
func PlainSymbol(site fm.Symbol) fm.Symbol { return site % Symbols }

// OtherAlleles counts the bases that WithAllele has given a site.
func OtherAlleles(site fm.Symbol) int { return bits.OnesCount8(site >> alleleShift) }

// HasAllBases reports whether WithAllele has given a site all three other bases.
func HasAllBases(site fm.Symbol) bool { return OtherAlleles(site) == 3 }

// siteCode returns the symbol that the FM-index has for a site. No code stands for all four bases, so
// of those it leaves out the complement of the plain one, as such transversions are the rarest.
func siteCode(site fm.Symbol) fm.Symbol {
	plain := PlainSymbol(site)
	switch {
	case site == plain:
		return plain
	case HasAllBases(site):
		return symbolOf[15&^Alleles[Complements[plain]]]
	}
	return symbolOf[Alleles[plain]|site>>alleleShift]
}

// writeCodes replaces each site that has other alleles by its code.
func writeCodes(text []fm.Symbol) {
	var codes [256]fm.Symbol
	for site := range codes {
		codes[site] = siteCode(fm.Symbol(site))
	}
	for i, site := range text {
		text[i] = codes[site]
	}
}

// alleleSlots holds the other alleles of 64 positions, each as 4 * position + base. Spare slots come
// first, and repeat a base that position 0 has anyway. If they are too few, the first is spilled
// and the rest give a place in Text.spills.
type alleleSlots [6]byte

const spilled = 255

func (s *alleleSlots) spill() int64 {
	return int64(s[1]) | int64(binary.LittleEndian.Uint32(s[2:]))<<8
}

// addAlleles adds the other alleles of the i-th 64 positions to their planes.
func (t *Text) addAlleles(planes *Planes, i int64) {
	slots := &t.alleles[i]
	if slots[0] == spilled {
		for base, more := range &t.spills[slots.spill()] {
			planes[base] |= more
		}
		return
	}
	planes[slots[1]&3] |= 1 << (slots[1] >> 2)
	planes[slots[2]&3] |= 1 << (slots[2] >> 2)
	planes[slots[3]&3] |= 1 << (slots[3] >> 2)
	planes[slots[4]&3] |= 1 << (slots[4] >> 2)
	planes[slots[5]&3] |= 1 << (slots[5] >> 2)
	planes[slots[0]&3] |= 1 << (slots[0] >> 2)
}

// loadWithAlleles sets planes to the i-th 64 positions with all their alleles.
func (t *Text) loadWithAlleles(planes *Planes, i int64) {
	if uint64(i) >= uint64(len(t.words)) {
		*planes = Planes{}
		return
	}
	if !t.nearRare(i) || !t.rareWords.has(i) {
		low, high := t.words[i].Low, t.words[i].High
		planes[0], planes[1], planes[2], planes[3] = ^(low | high), low&^high, high&^low, low&high
		t.addAlleles(planes, i)
		return
	}
	*planes = t.word(i)
	known := planes[0] | planes[1] | planes[2] | planes[3]
	t.addAlleles(planes, i)
	planes[0] &= known // where position 0 has no base, spare slots hold an A
}

func (t *Text) windowWithAlleles(dst []Planes, start fm.Pos) {
	first, shift := int64(start>>6), uint(start)&63
	var room [2]Planes
	t.loadWithAlleles(&room[0], first)
	for i := range dst {
		a, b, planes := &room[i&1], &room[^i&1], &dst[i]
		t.loadWithAlleles(b, first+int64(i)+1)
		planes[0], planes[1] = join(a[0], b[0], shift), join(a[1], b[1], shift)
		planes[2], planes[3] = join(a[2], b[2], shift), join(a[3], b[3], shift)
	}
}

// codeSites turns the plain symbols from start on into those of the FM-index.
func (t *Text) codeSites(symbols []fm.Symbol, start fm.Pos) {
	for i := int64(start >> 6); i<<6 < int64(start)+int64(len(symbols)); i++ {
		var all Planes
		t.loadWithAlleles(&all, i)
		plain := t.word(i)
		others := Planes{all[0] &^ plain[0], all[1] &^ plain[1], all[2] &^ plain[2], all[3] &^ plain[3]}
		for sites := others[0] | others[1] | others[2] | others[3]; sites != 0; sites &= sites - 1 {
			bit := bits.TrailingZeros64(sites)
			if at := i<<6 + int64(bit) - int64(start); uint64(at) < uint64(len(symbols)) {
				symbols[at] = siteCode(symbols[at] | allelesAt(&others, uint(bit))<<alleleShift)
			}
		}
	}
}

// splitPendingCodes turns each pending code into its first base with the others as alleles.
func (b *TextBuilder) splitPendingCodes() {
	_, _, rare := packBases(&b.pending)
	for ; rare != 0; rare &= rare - 1 {
		if site := &b.pending[bits.TrailingZeros64(rare)]; IsCode(*site) {
			alleles := Alleles[*site]
			*site = symbolOf[alleles&-alleles] | alleles&(alleles-1)<<alleleShift
		}
	}
}

// takeAlleles stores the other alleles of the pending sites, and leaves their plain symbols.
func (b *TextBuilder) takeAlleles() {
	if b.splitsCodes {
		b.splitPendingCodes()
	}
	var room [3 * len(b.pending)]byte
	found := room[:0]
	for i, site := range &b.pending {
		for others := site >> alleleShift; others != 0; others &= others - 1 {
			found = append(found, byte(4*i+bits.TrailingZeros8(others)))
			b.pending[i] = PlainSymbol(site)
		}
	}
	text := &b.text
	var slots alleleSlots
	if spare := len(slots) - len(found); spare >= 0 {
		for i := range spare {
			slots[i] = byte(bits.TrailingZeros8(Alleles[b.pending[0]]) & 3)
		}
		copy(slots[spare:], found)
	} else {
		var planes Planes
		for _, allele := range found {
			planes[allele&3] |= 1 << (allele >> 2)
		}
		slots[0], slots[1] = spilled, byte(len(text.spills))
		binary.LittleEndian.PutUint32(slots[2:], uint32(len(text.spills)>>8))
		text.spills = append(text.spills, planes)
	}
	text.alleles = append(text.alleles, slots)
}
