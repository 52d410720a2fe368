package synth

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/wavelign/wavelign/formats/fasta"
)

const (
	// HumanSize is the bases in a whole human genome.
	HumanSize = 3_100_000_000
	// smallestSize, in bases, leaves room for every kind of repeat.
	smallestSize = 1_000_000
	chromosomes  = 23
)

// Human writes a genome of the given size with the repeats of a whole human one, and no gaps. It takes
// its repeats' consensus sequences, its microsatellites and its composition from the human sequence
// at path. A smaller genome has fewer chromosomes and the same share of each kind of repeat.
func Human(out *fasta.Writer, path string, random *rand.Rand, size int64) error {
	if size < smallestSize {
		return fmt.Errorf("a size of %d bases is below the least, %d", size, smallestSize)
	}
	s, err := learn(path)
	if err != nil {
		return err
	}
	e := newEuchromatin(s, random)
	copies := duplications(e, int(duplicatedShare*float64(size)), random)
	var letters []byte
	for i, length := range chromosomeLengths(size) {
		taken := int(int64(len(copies)) * int64(length) / size)
		letters = chromosome(letters[:0], e, copies[:taken], length, random)
		copies, size = copies[taken:], size-int64(length)
		if err := writeContig(out, fmt.Sprintf("chr%d", i+1), letters); err != nil {
			return err
		}
	}
	return nil
}

// chromosomeLengths fall evenly, in a whole genome from about 220 to 50 Mbp.
func chromosomeLengths(size int64) []int {
	const shortestWeight = 6
	count := (size*chromosomes + HumanSize - 1) / HumanSize
	weights := count*shortestWeight + count*(count-1)/2
	var lengths []int
	for weight := shortestWeight + count - 1; weight >= shortestWeight; weight-- {
		length := size * weight / weights
		lengths, size, weights = append(lengths, int(length)), size-length, weights-weight
	}
	return lengths
}

// chromosome spreads the centromere and the copies of duplicated segments over new sequence.
func chromosome(dst []byte, e euchromatin, copies [][]byte, length int, random *rand.Rand) []byte {
	parts := slices.Insert(slices.Clone(copies), len(copies)/3, centromere(nil, e.source, length, random))
	spare := length
	for _, part := range parts {
		spare -= len(part)
	}
	dst = slices.Grow(dst, length+isochoreLength)
	for _, part := range parts {
		dst = append(e.draw(dst, spare/(len(parts)+1), random), part...)
	}
	return e.draw(dst, length-len(dst), random)
}
