package synth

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

// Library describes read pairs that are drawn without dwgsim.
type Library struct {
	Pairs, ReadLength int
	// Skip is the number of bases at the start of the genome that give no pair.
	Skip int64
	// Single leaves out the second mates, and Exact the variants and sequencing errors.
	Single, Exact bool
}

// Write reads the genome twice, first to share the pairs out among the contigs by their bases.
func (l Library) Write(prefix, path string, random *rand.Rand) (err error) {
	var total int64
	if err := l.eachRegion(path, func(_ string, letters []byte, from int) error {
		total += l.weight(letters[from:])
		return nil
	}); err != nil {
		return err
	}
	if total == 0 || l.ReadLength < 1 {
		return fmt.Errorf("%s has no stretch to draw pairs of %d bases from", path, l.ReadLength)
	}
	outs := make([]io.Writer, 2)
	if l.Single {
		outs = outs[:1]
	}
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
		for ; int64(drawn) < int64(l.Pairs)*passed/total; drawn++ {
			if err := l.writePair(outs, name, letters, from, drawn, random); err != nil {
				return fmt.Errorf("contig %s: %w", name, err)
			}
		}
		return nil
	})
}

// eachRegion is eachContig with the offset from which pairs may be drawn.
func (l Library) eachRegion(path string, visit func(name string, letters []byte, from int) error) error {
	skip := l.Skip
	return eachContig(path, func(name string, letters []byte) error {
		from := min(skip, int64(len(letters)))
		skip -= from
		return visit(name, letters, int(from))
	})
}

// weight counts the bases of a region, or gives 0 if they are too few for a pair.
func (l Library) weight(letters []byte) int64 {
	known := len(letters) - bytes.Count(letters, []byte("N")) - bytes.Count(letters, []byte("n"))
	if known < 2*max(fragmentMean, l.ReadLength+flank) {
		return 0
	}
	return int64(known)
}

func (l Library) drawFragment(letters []byte, from int, random *rand.Rand) (start, end int, err error) {
	for range mostTries {
		length := max(int(fragmentMean+fragmentSpread*random.NormFloat64()), l.ReadLength+flank)
		start = from + random.IntN(len(letters)-from)
		end = start + length
		if end <= len(letters) && !slices.ContainsFunc(letters[start:end], func(b byte) bool { return codeOf[b] == notBase }) {
			return start, end, nil
		}
	}
	return 0, 0, errors.New("found no fragment of plain bases")
}

func (l Library) writePair(outs []io.Writer, contig string, letters []byte, from, number int, random *rand.Rand) error {
	start, end, err := l.drawFragment(letters, from, random)
	if err != nil {
		return err
	}
	span := l.ReadLength + flank
	ends := [2][]byte{bytes.ToUpper(letters[start : start+span]), make([]byte, span)}
	for i := range span {
		ends[1][i] = bases[3-codeOf[letters[end-1-i]]]
	}
	// Positions count from 1 and are of a read's leftmost base.
	positions := [2]int{start + 1, end - l.ReadLength + 1}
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

func (l Library) sequence(template []byte, ramp [2]float64, random *rand.Rand) (read, qualities []byte) {
	read = template
	if !l.Exact {
		read = mutate(nil, template, random, variantRate)
	}
	read = read[:min(len(read), l.ReadLength)]
	qualities = make([]byte, len(read))
	for i, base := range read {
		chance := ramp[0] + (ramp[1]-ramp[0])*float64(i)/float64(len(read))
		if !l.Exact && random.Float64() < chance {
			read[i] = otherBase(base, random)
		}
		qualities[i] = '!' + byte(math.Round(-10*math.Log10(chance)))
	}
	return read, qualities
}
