// Package dna is the fast layout of the FM-index for nucleotide text. Nothing in it is compressed
// or boosted: the BWT is a table of 4 bits a base, in which one cache line holds 128 rows of A, C,
// G and T with their counts and marks. The other symbols lie in a side table.
//
// Beside it lie a suffix array sampled by text position, the packed text, and tables that give
// the rows of every k-mer. The compact layout borrows the last two for mapping.
package dna

import (
	"strings"

	"github.com/biogo/biogo/alphabet"

	"github.com/wavelign/wavelign/index/internal/fm"
)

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

// Alleles gives the bases that each symbol matches, with A, C, G and T as bits 0 to 3, which is how
// biogo numbers the IUPAC codes. N is unknown and matches nothing. Complements pairs the symbols.
var Alleles, Complements = func() (alleles [Symbols]uint8, complements [Symbols]fm.Symbol) {
	for symbol := A; symbol <= N; symbol++ {
		letter := alphabet.Letter(Letters[symbol])
		if symbol != N {
			alleles[symbol] = uint8(alphabet.DNAredundant.IndexOf(letter))
		}
		paired, _ := alphabet.DNAredundant.Complement(letter)
		complements[symbol] = fm.Symbol(strings.IndexByte(Letters, byte(paired)))
	}
	return alleles, complements
}()

// IsBase reports whether s is A, C, G or T.
func IsBase(s fm.Symbol) bool { return s-A < 4 }

// IsCode reports whether s stands for two or three bases.
func IsCode(s fm.Symbol) bool { return s >= FirstCode && s < N }
