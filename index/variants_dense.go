package index

import (
	"math"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

const (
	// An allele that changes over maxChanges of changeWindow bases is other sequence, such as an inversion,
	// and no run of SNPs. Unrelated sequence changes three in four.
	changeWindow, maxChanges = 32, 10

	// A base tells two bits of a read's place, and one with other alleles less. Where denseWindow bases would lose
	// over a third of theirs, they stay plain. At a loss of a half, reads of 50 bases are no longer placed.
	denseWindow, maxLostBits = 64, 2 * denseWindow / 3.0

	// slowShare of all bases as codes is worth a warning: at 3%, mapping already takes twice as long.
	slowShare = 0.05
)

// isRearranged takes an allele as long as REF.
func isRearranged(ref, allele []byte) bool {
	symbols := &DNA.code().symbols
	var recent uint64
	for i, letter := range allele {
		recent = recent << 1 % (1 << changeWindow)
		if symbols[letter] != symbols[ref[i]] {
			recent++
		}
		if bits.OnesCount64(recent) > maxChanges {
			return true
		}
	}
	return false
}

// clearDenseSites takes the other alleles out of each window of the text that they would make too vague.
func (v *Variants) clearDenseSites(text []fm.Symbol) {
	// Bits are counted in whole thousandths, which add up without error.
	const unit = 1000
	var lostAt [256]int
	for site := range lostAt {
		lostAt[site] = int(unit * math.Log2(float64(1+dna.OtherAlleles(fm.Symbol(site)))))
	}
	lost, denseEnd := 0, 0
	for end := range len(text) + denseWindow {
		if start := end - denseWindow; start >= 0 {
			lost -= lostAt[text[start]]
			if start < denseEnd {
				v.clearSite(&text[start])
			}
		}
		if end < len(text) {
			lost += lostAt[text[end]]
		}
		if float64(lost) > unit*maxLostBits {
			denseEnd = end + 1
		}
	}
}

func (v *Variants) clearSite(site *fm.Symbol) {
	if dna.OtherAlleles(*site) == 0 {
		return
	}
	if dna.HasAllBases(*site) {
		v.FourBaseSites--
	}
	v.Sites--
	v.DenseSites++
	*site = dna.PlainSymbol(*site)
}
