package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/klauspost/compress/gzip"
)

// The library is like the benchmarks' 150-base set, but both mates get the variants independently.
const (
	fragmentMean, fragmentSpread = 400, 60 // bases
	// variantRate is the chance that a base of the donor differs from the genome.
	variantRate = 0.001
	// flank, in bases, lets a read keep its length when it has deletions.
	flank = 16
	// mostTries bounds the draws for one pair in a contig that is nearly all N.
	mostTries = 1000
)

// errorRamps gives each mate's chance of a sequencing error at its first base and at its last.
var errorRamps = [2][2]float64{{0.001, 0.01}, {0.002, 0.02}}

type library struct {
	pairs, readLength int
	skip              int64
}

// write reads the genome twice, first to share the pairs out among the contigs by their bases.
func (l library) write(prefix, path string, random *rand.Rand) (err error) {
	var total int64
	if err := l.eachRegion(path, func(_ string, letters []byte, from int) error {
		total += l.weight(letters[from:])
		return nil
	}); err != nil {
		return err
	}
	if total == 0 || l.readLength < 1 {
		return fmt.Errorf("%s has no stretch to draw pairs of %d bases from", path, l.readLength)
	}
	var outs [2]io.Writer
	for mate := range outs {
		file, createErr := os.Create(fmt.Sprintf("%s_%d.fq.gz", prefix, mate+1))
		if createErr != nil {
			return createErr
		}
		zipped := gzip.NewWriter(file)
		defer func() { err = cmp.Or(err, zipped.Close(), file.Close()) }()
		outs[mate] = zipped
	}
	var passed int64
	drawn := 0
	return l.eachRegion(path, func(name string, letters []byte, from int) error {
		passed += l.weight(letters[from:])
		for ; int64(drawn) < int64(l.pairs)*passed/total; drawn++ {
			if err := l.writePair(outs, name, letters, from, drawn, random); err != nil {
				return fmt.Errorf("contig %s: %w", name, err)
			}
		}
		return nil
	})
}

// eachRegion is eachContig with the offset from which pairs may be drawn.
func (l library) eachRegion(path string, visit func(name string, letters []byte, from int) error) error {
	skip := l.skip
	return eachContig(path, func(name string, letters []byte) error {
		from := min(skip, int64(len(letters)))
		skip -= from
		return visit(name, letters, int(from))
	})
}

// weight counts the bases of a region, or gives 0 if they are too few for a pair.
func (l library) weight(letters []byte) int64 {
	known := len(letters) - bytes.Count(letters, []byte("N")) - bytes.Count(letters, []byte("n"))
	if known < 2*max(fragmentMean, l.readLength+flank) {
		return 0
	}
	return int64(known)
}

func (l library) drawFragment(letters []byte, from int, random *rand.Rand) (start, end int, err error) {
	for range mostTries {
		length := max(int(fragmentMean+fragmentSpread*random.NormFloat64()), l.readLength+flank)
		start = from + random.IntN(len(letters)-from)
		end = start + length
		if end <= len(letters) && !slices.ContainsFunc(letters[start:end], func(b byte) bool { return codeOf[b] == notBase }) {
			return start, end, nil
		}
	}
	return 0, 0, errors.New("found no fragment of plain bases")
}

func (l library) writePair(outs [2]io.Writer, contig string, letters []byte, from, number int, random *rand.Rand) error {
	start, end, err := l.drawFragment(letters, from, random)
	if err != nil {
		return err
	}
	span := l.readLength + flank
	ends := [2][]byte{bytes.ToUpper(letters[start : start+span]), make([]byte, span)}
	for i := range span {
		ends[1][i] = bases[3-codeOf[letters[end-1-i]]]
	}
	// Positions count from 1 and are of a read's leftmost base.
	positions := [2]int{start + 1, end - l.readLength + 1}
	first := random.IntN(2)
	for mate, out := range outs {
		read, qualities := l.sequence(ends[mate^first], errorRamps[mate], random)
		_, err := fmt.Fprintf(out, "@%s_%d_%d_%d_%d_0_0_0:0:0_0:0:0_%x/%d\n%s\n+\n%s\n",
			contig, positions[first], positions[1-first], first, 1-first, number, mate+1, read, qualities)
		if err != nil {
			return err
		}
	}
	return nil
}

func (l library) sequence(template []byte, ramp [2]float64, random *rand.Rand) (read, qualities []byte) {
	read = mutate(nil, template, random, variantRate)
	read = read[:min(len(read), l.readLength)]
	qualities = make([]byte, len(read))
	for i, base := range read {
		chance := ramp[0] + (ramp[1]-ramp[0])*float64(i)/float64(len(read))
		if random.Float64() < chance {
			read[i] = otherBase(base, random)
		}
		qualities[i] = '!' + byte(math.Round(-10*math.Log10(chance)))
	}
	return read, qualities
}
