package synth

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/wavelign/wavelign/formats/fasta"
)

// Strains writes strains of the first contig at path, cut to at most length bases. Each descends
// from one of those before it, with its bases mutated at the given rate.
func Strains(out *fasta.Writer, path string, random *rand.Rand, count, length int, rate float64) error {
	if rate <= 0 || rate >= 1 || length < 1 {
		return fmt.Errorf("expected a chance of a mutation between 0 and 1 and a positive length, not %v and %d", rate, length)
	}
	contigs, err := readContigs(path)
	if err != nil || len(contigs) == 0 {
		return errors.Join(err, fmt.Errorf("%s gives no sequence", path))
	}
	strains := [][]byte{contigs[0].letters[:min(length, len(contigs[0].letters))]}
	for number := range count {
		strain := mutate(nil, pick(strains, random), random, rate)
		if err := writeContig(out, fmt.Sprintf("strain%d", number+1), strain); err != nil {
			return err
		}
		strains = append(strains, strain)
	}
	return nil
}
