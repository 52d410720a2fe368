package model

import "github.com/wavelign/wavelign/align/internal/seq"

// Protocol says what a library's bases are evidence of, and how they are to be searched.
type Protocol struct {
	// RandomBase is the penalty of one base of random sequence.
	RandomBase Penalty
	// Conversion is that of a first read. If EitherConversion is set, each read may have its opposite instead.
	Conversion       seq.Conversion
	EitherConversion bool
	// Deaminated says that some C read as T, and some G as A, at rates that are learnt from the run.
	Deaminated bool
	// Strands are those of a single or first read. A second read has the opposite.
	Strands seq.Strands
	// EndToEnd forbids clipping, except where a contig ends. If reads are to be Whole, a place that is clipped there
	// is not reported. It still is weighed, or the read would go to a worse one with confidence.
	EndToEnd, Whole bool
	// Tiny says that reads may be too short to beat chance, so a place with one difference is reported anyway.
	Tiny bool
	// Respelt says that reads may be too short for an exact seed, so their likely errors are seeded too.
	Respelt bool
	// NeutralAlleles keeps the sites of known variants from telling places apart, so that a filter on
	// MAPQ favours no allele. The aim is that of WASP (van de Geijn et al. 2015).
	NeutralAlleles bool
}

// convertedBase is RandomBase after bisulfite, which leaves three letters, half of them T.
const convertedBase = 17 * Phred / 4

// The kinds of library.
var (
	Untreated      = Protocol{RandomBase: RandomBase}
	Directional    = Protocol{RandomBase: convertedBase, Conversion: seq.CToT}
	PBAT           = Protocol{RandomBase: convertedBase, Conversion: seq.GToA}
	NonDirectional = Protocol{RandomBase: convertedBase, Conversion: seq.CToT, EitherConversion: true}
	Ancient        = Protocol{RandomBase: RandomBase, Deaminated: true, EndToEnd: true, Respelt: true, NeutralAlleles: true}
)

// Unclipped returns the protocol for the same library when reads of any length are to align whole.
func (p Protocol) Unclipped() Protocol {
	p.EndToEnd, p.Whole, p.Tiny, p.Respelt = true, true, true, true
	return p
}

// StrandsOf returns those of a first or a second read.
func (p *Protocol) StrandsOf(second bool) seq.Strands {
	if second {
		return p.Strands.Opposite()
	}
	return p.Strands
}

// Worth returns how many of the library's bases tell as much as n untreated ones.
func (p *Protocol) Worth(n int) int {
	return int((Penalty(n)*RandomBase + p.RandomBase/2) / p.RandomBase)
}
