package dataset

import (
	"math"
	"slices"
)

// methylatedCpG is the share of the cytosines in CpG that the bisulfite sets keep.
const methylatedCpG = 0.7

const (
	// unconverted is the share of all other cytosines that escape bisulfite.
	unconverted = 0.01
	// Bisulfite breaks DNA, so its fragments are short and many mates overlap.
	convertedLength, convertedSpread = 220, 60
)

// convert treats a strand with bisulfite. Its last base serves only as context, and is cut off.
func (q sequencer) convert(strand []byte) []byte {
	treated := slices.Clone(strand[:len(strand)-1])
	for i, base := range treated {
		kept := unconverted
		if strand[i+1] == 'G' {
			kept = methylatedCpG
		}
		if base == 'C' && q.Float64() >= kept {
			treated[i] = 'T'
		}
	}
	return treated
}

// convertedFragment returns a molecule as the first read meets it.
func (q sequencer) convertedFragment(genome []contig, set Set) (fragment, []byte, error) {
	length := max(set.Length, int(math.Round(convertedLength+convertedSpread*q.NormFloat64())))
	c, start, err := q.stretch(genome, length+2)
	if err != nil {
		return fragment{}, nil, err
	}
	f := fragment{c, start + 1, length, q.IntN(2) == 0}
	molecule := q.convert(fragment{c, start, length + 2, f.reverse}.strand()[1:])
	if set.Technology == PBAT || set.Technology == NonDirectional && q.IntN(2) == 0 {
		molecule, f.reverse = reverseComplement(molecule), !f.reverse
	}
	return f, molecule, nil
}

func simulateBisulfite(s Store, set Set) error {
	return s.writeReadsOf(set.Genome, set, func(q sequencer, genome []contig, i int) (string, []byte, error) {
		f, molecule, err := q.convertedFragment(genome, set)
		return f.name(set, i, 0), molecule, err
	})
}
