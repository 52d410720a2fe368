package synth

import (
	"bytes"
	"fmt"
	"math/rand/v2"

	"github.com/wavelign/wavelign/formats/fasta"
)

// plainBases returns the first count letters of a file that are A, C, G or T.
func plainBases(path string, count int) ([]byte, error) {
	var found []byte
	err := eachContig(path, func(_ string, letters []byte) error {
		for _, letter := range letters {
			if len(found) < count && codeOf[letter] != notBase {
				found = append(found, bases[codeOf[letter]])
			}
		}
		return nil
	})
	if err == nil && (count < 1 || len(found) < count) {
		err = fmt.Errorf("%s has %d bases, and %d were asked for", path, len(found), count)
	}
	return found, err
}

// Contigs cuts a genome into short contigs.
func Contigs(out *fasta.Writer, path string, count, length int) error {
	letters, err := plainBases(path, count*length)
	for i := 0; i < count && err == nil; i++ {
		err = writeContig(out, fmt.Sprintf("contig%d", i+1), letters[i*length:][:length])
	}
	return err
}

// Tandem repeats the first bases of a genome end to end.
func Tandem(out *fasta.Writer, path string, unit, length int) error {
	letters, err := plainBases(path, unit)
	if err != nil {
		return err
	}
	return writeContig(out, "tandem", bytes.Repeat(letters, length/unit+1)[:length])
}

// FamilyCopies is the size of the benchmarks' repeat family.
const FamilyCopies = 400_000

// Family writes copies of one random unit end to end, each diverged from it by 2 to 15%.
func Family(out *fasta.Writer, random *rand.Rand, copies int) error {
	const unitLength, leastDivergence, mostDivergence = 300, 0.02, 0.15
	if copies < 1 {
		return fmt.Errorf("a family cannot have %d copies", copies)
	}
	unit := randomBases(unitLength, random)
	var letters []byte
	for range copies {
		letters = mutate(letters, unit, random, between(leastDivergence, mostDivergence, random))
	}
	return writeContig(out, "family", letters)
}
