// Package dna is the fast layout of the FM-index for nucleotide text.
//
// The BWT is cut into blocks of 128 rows, each a two-level wavelet tree. The root is one cache
// line that settles A, C, G and T; the other symbols hang below it, only in blocks that have any.
// Beside it lie a suffix array sampled by text position, the packed text, and tables that give
// the rows of every k-mer.
package dna

import "github.com/wavelign/wavelign/index/internal/fm"

// The symbols in their sort order. The ten ambiguity codes lie between T and N.
const (
	Separator fm.Symbol = 0
	A         fm.Symbol = 1
	C         fm.Symbol = 2
	G         fm.Symbol = 3
	T         fm.Symbol = 4
	FirstCode fm.Symbol = 5
	N         fm.Symbol = 15
	// Symbols is the size of the alphabet.
	Symbols = 16
)

// Letters gives each symbol's IUPAC letter.
const Letters = "$ACGTMRWSYKVHDBN"

// Alleles gives the bases that each symbol matches, with A, C, G and T as bits 0 to 3.
// N is unknown and matches nothing.
var Alleles = [Symbols]uint8{0, 1, 2, 4, 8, 3, 5, 9, 6, 10, 12, 7, 11, 13, 14, 0}

// IsBase reports whether s is A, C, G or T.
func IsBase(s fm.Symbol) bool { return s-A < 4 }

// IsCode reports whether s stands for two or three bases.
func IsCode(s fm.Symbol) bool { return s >= FirstCode && s < N }
