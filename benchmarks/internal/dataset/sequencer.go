package dataset

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"math"
	"math/rand/v2"
	"strings"
)

const bases = "ACGT"

// errorRates are chances for each base. Half of the indels are insertions.
type errorRates struct{ substitution, indel float64 }

var errorsOf = map[Technology]errorRates{
	Short:        {substitution: 0.01},
	LongAccurate: {substitution: 0.002, indel: 0.002},
	LongNoisy:    {substitution: 0.04, indel: 0.03},

	Directional: illuminaErrors, PBAT: illuminaErrors, NonDirectional: illuminaErrors, Ancient: illuminaErrors,
}

// illuminaErrors include a sample's own variants.
var illuminaErrors = errorRates{substitution: 0.005, indel: 0.0002}

// sequencer draws the reads that dwgsim cannot.
type sequencer struct {
	*rand.Rand
	errorRates
}

func newSequencer(seed int, set Set) sequencer {
	name := fnv.New64()
	name.Write([]byte(set.Name))
	return sequencer{rand.New(rand.NewPCG(uint64(seed), name.Sum64())), errorsOf[set.Technology]}
}

func (q sequencer) randomBases(n int) []byte {
	drawn := make([]byte, n)
	for i := range drawn {
		drawn[i] = bases[q.IntN(len(bases))]
	}
	return drawn
}

// read copies a molecule with errors. An N stays an N.
func (q sequencer) read(molecule []byte) []byte {
	var read []byte
	for _, base := range molecule {
		code := strings.IndexByte(bases, base)
		switch chance := q.Float64(); {
		case code < 0 || chance >= q.substitution+q.indel:
			read = append(read, base)
		case chance < q.substitution:
			read = append(read, bases[(code+1+q.IntN(3))%4])
		case q.IntN(2) == 0:
			read = append(read, base, bases[q.IntN(4)])
		}
	}
	return read
}

// stretch draws a place where the genome has n plain bases in a row.
func (q sequencer) stretch(genome []contig, n int) (contig, int, error) {
	const tries = 1000
	total := 0
	for _, c := range genome {
		total += len(c.bases)
	}
	for try := 0; try < tries && total > 0; try++ {
		start := q.IntN(total)
		for _, c := range genome {
			if start >= 0 && start+n <= len(c.bases) && len(bytes.Trim(c.bases[start:start+n], bases)) == 0 {
				return c, start, nil
			}
			start -= len(c.bases)
		}
	}
	return contig{}, 0, fmt.Errorf("found no %d bases without N in the reference", n)
}

func reverseComplement(molecule []byte) []byte {
	other := make([]byte, len(molecule))
	for i, base := range molecule {
		other[len(other)-1-i] = "NTGCA"[strings.IndexByte(bases, base)+1]
	}
	return other
}

// writeReads sequences set.Count molecules: whole for single reads, from both ends for pairs.
func (s Store) writeReads(set Set, draw func(q sequencer, i int) (name string, molecule []byte, err error)) error {
	q := newSequencer(s.Seed, set)
	quality := []byte{'!' + byte(math.Round(-10*math.Log10(q.substitution+q.indel)))}
	files := make([][]byte, set.mates())
	for i := range set.Count {
		name, molecule, err := draw(q, i)
		if err != nil {
			return err
		}
		ends := [][]byte{molecule}
		if set.Paired {
			ends = [][]byte{molecule[:set.Length], reverseComplement(molecule)[:set.Length]}
		}
		for mate, end := range ends {
			read := q.read(end)
			files[mate] = appendFASTQ(files[mate], name, read, bytes.Repeat(quality, len(read)))
		}
	}
	return s.saveReads(set, files)
}

func appendFASTQ(text []byte, name string, read, qualities []byte) []byte {
	return fmt.Appendf(text, "@%s\n%s\n+\n%s\n", name, read, qualities)
}

// saveReads compresses the FASTQ text of each mate.
func (s Store) saveReads(set Set, files [][]byte) error {
	for mate, path := range s.Reads(set) {
		err := writeFile(path, func(w io.Writer) error {
			zipped := gzip.NewWriter(w)
			_, err := zipped.Write(files[mate])
			return errors.Join(err, zipped.Close())
		})
		if err != nil {
			return err
		}
	}
	return nil
}
