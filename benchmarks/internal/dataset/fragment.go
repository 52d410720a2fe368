package dataset

import (
	"fmt"
	"slices"
)

// fragment is a stretch of one strand of a contig.
type fragment struct {
	contig
	start, length int
	reverse       bool
}

// strand returns a copy of the bases, from 5' to 3'.
func (f fragment) strand() []byte {
	if f.reverse {
		return reverseComplement(f.bases[f.start:][:f.length])
	}
	return slices.Clone(f.bases[f.start:][:f.length])
}

// name says in dwgsim's notation where the fragment's reads lie, and how many SNPs the first has.
func (f fragment) name(set Set, number, snps int) string {
	starts, strands := []int{f.start + 1, f.start + 1}, []int{0, 1}
	if set.Paired {
		starts[1] += f.length - set.Length
	}
	if f.reverse {
		slices.Reverse(starts)
		slices.Reverse(strands)
	}
	return fmt.Sprintf("%s_%d_%d_%d_%d_0_0_0:%d:0_0:0:0_%x", f.contig.name, starts[0], starts[1], strands[0], strands[1], snps, number)
}

func (s Store) readGenome(name string) ([]contig, error) {
	path, err := s.genome(name)
	if err != nil {
		return nil, err
	}
	return readGenome(path)
}

// writeReadsOf is writeReads for molecules that are drawn from the named genome.
func (s Store) writeReadsOf(name string, set Set, draw func(q sequencer, genome []contig, i int) (string, []byte, error)) error {
	genome, err := s.readGenome(name)
	if err != nil {
		return err
	}
	return s.writeReads(set, func(q sequencer, i int) (string, []byte, error) { return draw(q, genome, i) })
}
