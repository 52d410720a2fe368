package synth

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/wavelign/wavelign/formats/fasta"
)

// A haplotype differs from its genome about as one human does from another. All in bases.
const (
	basesPerVariant = 900
	// variantSpacing keeps a variant's spelling from depending on its neighbours.
	variantSpacing                        = 30
	shortestStructural, longestStructural = 50, 10_000
	shortestInversion, longestInversion   = 500, 50_000
)

// The shares of the variants that are short indels, and that are structural.
const shortIndelShare, structuralShare = 0.12, 0.006

// Haplotype writes the genome at path with SNPs, short indels and structural variants. Each variant gets a line in
// truth: its contig, its zero-based start, and either "snp" and the base, "gap" and the bases gained, or "inversion" and its length.
func Haplotype(out *fasta.Writer, truth io.Writer, path string, random *rand.Rand) error {
	var letters []byte
	return eachContig(path, func(name string, source []byte) error {
		source, letters = bytes.ToUpper(source), letters[:0]
		for at := 0; at < len(source); {
			start := min(len(source), at+variantSpacing+int(basesPerVariant*random.ExpFloat64()))
			letters, at = append(letters, source[at:start]...), start
			allele, replaced, kind, value := drawVariant(source, start, random)
			isPlain := start+replaced+variantSpacing < len(source) && isBases(source[start-variantSpacing:start+replaced+variantSpacing]) && isBases(allele)
			if !isPlain {
				continue
			}
			if kind == "inversion" {
				reverseComplement(allele)
			}
			letters, at = append(letters, allele...), start+replaced
			if _, err := fmt.Fprintf(truth, "%s\t%d\t%s\t%v\n", name, start, kind, value); err != nil {
				return err
			}
		}
		return writeContig(out, name, letters)
	})
}

func isBases(letters []byte) bool { return len(bytes.Trim(letters, bases)) == 0 }

// drawVariant returns the letters that take the place of so many from start on. Those of an inversion have yet to be turned.
func drawVariant(source []byte, start int, random *rand.Rand) (allele []byte, replaced int, kind string, value any) {
	copyOf := func(from, n int) []byte { return bytes.Clone(source[from:min(len(source), from+n)]) }
	draw, length := random.Float64(), 1+int(2*random.ExpFloat64())
	if draw >= shortIndelShare+structuralShare {
		base := otherBase(source[min(start, len(source)-1)], random)
		return []byte{base}, 1, "snp", string(base)
	}
	way := random.IntN(4)
	if draw < structuralShare {
		way, length = random.IntN(6), int(logBetween(shortestStructural, longestStructural, random))
	}
	switch way {
	case 0, 1:
		return nil, length, "gap", -length
	case 2:
		allele = randomBases(length, random)
	case 3: // a tandem duplication, with no variant that either copy could be said to have
		return bytes.Repeat(copyOf(start, length), 2), length, "gap", length
	case 4: // a copy from elsewhere, as of a transposon
		allele = copyOf(random.IntN(len(source)), length)
	default:
		length = int(logBetween(shortestInversion, longestInversion, random))
		return copyOf(start, length), length, "inversion", length
	}
	return allele, 0, "gap", len(allele)
}
