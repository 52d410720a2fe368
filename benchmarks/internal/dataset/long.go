package dataset

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

// All in bases.
const (
	flankLength        = 4000 // on each side of a variant
	minIndel, maxEvent = 50, 5000
	minInversion       = 300
	// A deletion whose two ends share this much sequence could slide, and has no one right place.
	maxHomology = 12
)

func simulateStretch(s Store, set Set) error {
	genome, err := readGenome(s.Reference(set))
	if err != nil {
		return err
	}
	return s.writeReads(set, func(q sequencer, i int) (string, []byte, error) {
		c, start, err := q.stretch(genome, set.Length)
		if err != nil {
			return "", nil, err
		}
		return fmt.Sprintf("%s_%d_0_0_0_0_0_0:0:0_0:0:0_%x", c.name, start+1, i), c.bases[start:][:set.Length], nil
	})
}

func simulateVariants(s Store, set Set) error {
	genome, err := readGenome(s.Reference(set))
	if err != nil {
		return err
	}
	return s.writeReads(set, func(q sequencer, i int) (string, []byte, error) {
		kinds := []score.Kind{score.Deletion, score.Insertion, score.Inversion}
		variant, molecule, err := q.variant(genome, kinds[i%len(kinds)])
		return variant.ReadName(i), molecule, err
	})
}

// variant draws a molecule with one variant in its middle, its length even on a logarithmic scale.
func (q sequencer) variant(genome []contig, kind score.Kind) (score.Variant, []byte, error) {
	shortest := minIndel
	if kind == score.Inversion {
		shortest = minInversion
	}
	v := score.Variant{Kind: kind, Length: q.logUniform(shortest, maxEvent), Reverse: q.IntN(2) == 1}
	for {
		c, start, err := q.stretch(genome, 2*flankLength+v.Length)
		if err != nil {
			return v, nil, err
		}
		v.Contig, v.Start = c.name, start+flankLength
		end := v.Start + v.Length
		var middle []byte
		switch kind {
		case score.Insertion:
			middle, end = q.randomBases(v.Length), v.Start
		case score.Inversion:
			middle = reverseComplement(c.bases[v.Start:end])
		case score.Deletion:
			if bytes.Equal(c.bases[v.Start:][:maxHomology], c.bases[end:][:maxHomology]) ||
				bytes.Equal(c.bases[v.Start-maxHomology:v.Start], c.bases[end-maxHomology:end]) {
				continue
			}
		}
		molecule := slices.Concat(c.bases[start:v.Start], middle, c.bases[end:end+flankLength])
		if v.Reverse {
			molecule = reverseComplement(molecule)
		}
		return v, molecule, nil
	}
}
