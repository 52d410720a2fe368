package dataset

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/wavelign/wavelign/benchmarks/internal/synth"
)

// The synthetic genomes. Each is what the genome command writes with its default seed.
const (
	wholeGenome  = "genome"
	familyGenome = "family"
	copiesGenome = "copies"
)

func (s Store) synthesize(name string, w io.Writer) error {
	const copies, copyMutations = 23, 0.06
	out, random := synth.NewWriter(w), synth.NewRandom(synth.DefaultSeed)
	if name == familyGenome {
		return errors.Join(synth.Family(out, random, synth.FamilyCopies), out.Flush())
	}
	human, err := s.genome("human")
	if err != nil {
		return err
	}
	if name == wholeGenome {
		return errors.Join(synth.Human(out, human, random, synth.HumanSize), out.Flush())
	}
	if err := copyText(w, human); err != nil {
		return err
	}
	return errors.Join(synth.Copies(out, human, random, copies, copyMutations), out.Flush())
}

// simulateAmongCopies draws the reads from the real sequence alone, so that the copies are all decoys.
func simulateAmongCopies(s Store, set Set) error {
	return simulation{genome: "human", flags: "-r 0.001"}.run(s, set)
}

// drawReads stands in for dwgsim, which takes minutes for each pass over a whole genome.
func drawReads(library synth.Library) func(Store, Set) error {
	return func(s Store, set Set) error {
		library.Pairs, library.ReadLength, library.Single = set.Count, set.Length, !set.Paired
		partial := s.stem(set) + ".partial"
		if err := library.Write(partial, s.Reference(set), synth.NewRandom(uint64(s.Seed))); err != nil {
			return err
		}
		for mate, path := range s.Reads(set) {
			if err := os.Rename(fmt.Sprintf("%s_%d.fq.gz", partial, mate+1), path); err != nil {
				return err
			}
		}
		return nil
	}
}
