package dataset

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

// An array is found from a word that recurs within maxPeriod bases, and reaches as far as the bases
// keep matching those one period on.
const (
	arrayWord = 12
	maxPeriod = 2000
	// A mismatch costs arrayMismatch matches, and the array ends where their sum has fallen by arrayDrop.
	arrayMismatch, arrayDrop = 3, 40
)

// All in bases.
const (
	longestArray = 20_000
	// shortestFlank is the least that a read has beyond a duplication.
	shortestFlank = 500
	// arrayMargin is how far beyond an array's ends its variant may be shown, as ragged copies go on.
	arrayMargin = 200
)

// array is a tandem repeat of the reference.
type array struct {
	region
	period int
}

// locus says which kind of array it is, or nothing if it is of none.
func (a array) locus() score.Locus {
	switch length := a.end - a.start; {
	case length < max(24, 3*a.period) || length > longestArray:
	case a.period <= 6:
		return score.Expansion
	case a.period >= 60 && length >= 1500:
		return score.Satellite
	case length >= 2*minIndel+2*a.period:
		return score.VNTR
	}
	return ""
}

// periodicReach returns for how many bases from a place on, in a direction, each equals the one a period later.
func periodicReach(bases []byte, from, step, period int) (reach int) {
	sum, best := 0, 0
	for at := from; at >= 0 && at+period < len(bases) && bases[at] != 'N' && sum > best-arrayDrop; at += step {
		if bases[at] != bases[at+period] {
			sum -= arrayMismatch
		} else if sum++; sum > best {
			best, reach = sum, (at-from)*step+1
		}
	}
	return reach
}

// tandemArrays finds the genome's arrays that have plain flanks.
func tandemArrays(genome []contig) map[score.Locus][]array {
	found := map[score.Locus][]array{}
	wordEnd := make([]int32, 1<<(2*arrayWord))
	for _, c := range genome {
		clear(wordEnd)
		word, done := 0, 0
		for i, base := range c.bases {
			word = (word<<2 | strings.IndexByte(bases, base)&3) & (len(wordEnd) - 1)
			last := int(wordEnd[word])
			wordEnd[word] = int32(i)
			if last == 0 || i-last > maxPeriod || last < done || base == 'N' {
				continue
			}
			period := i - last
			a := array{region{c, last + 1 - periodicReach(c.bases, last, -1, period), last + periodicReach(c.bases, last, 1, period) + period}, period}
			if a.end-a.start >= 3*period {
				done = a.end
			}
			if a.locus() != "" && a.start >= flankLength && a.end+flankLength <= len(c.bases) &&
				len(bytes.Trim(c.bases[a.start-flankLength:a.end+flankLength], bases)) == 0 {
				found[a.locus()] = append(found[a.locus()], a)
			}
		}
	}
	return found
}

func simulateTandemVariants(s Store, set Set) error {
	genome, err := readGenome(s.Reference(set))
	if err != nil {
		return err
	}
	arrays := tandemArrays(genome)
	return s.writeReads(set, func(q sequencer, i int) (string, []byte, error) {
		variant, molecule, err := q.tandemVariant(genome, arrays, score.Loci[i%len(score.Loci)])
		variant.Reverse = q.IntN(2) == 1
		if variant.Reverse {
			molecule = reverseComplement(molecule)
		}
		return variant.ReadName(i), molecule, err
	})
}

// logUniform draws a number that is even on a logarithmic scale.
func (q sequencer) logUniform(least, most int) int {
	return int(float64(least) * math.Pow(float64(most)/float64(least), q.Float64()))
}

// tandemVariant draws a molecule on the forward strand that spans one locus.
func (q sequencer) tandemVariant(genome []contig, arrays map[score.Locus][]array, locus score.Locus) (score.Variant, []byte, error) {
	v := score.Variant{Kind: score.Insertion, Locus: locus}
	if locus == score.Duplication {
		v.Length = q.logUniform(2*minIndel, maxEvent)
		after := shortestFlank + q.IntN(flankLength-shortestFlank)
		c, start, err := q.stretch(genome, flankLength+v.Length+after)
		if err != nil {
			return v, nil, err
		}
		v.Contig, v.Start, v.Leeway = c.name, start+flankLength, v.Length
		return v, slices.Concat(c.bases[start:v.Start+v.Length], c.bases[v.Start:][:v.Length+after]), nil
	}
	if len(arrays[locus]) == 0 {
		return v, nil, fmt.Errorf("the reference holds no array for a %s", locus)
	}
	a := arrays[locus][q.IntN(len(arrays[locus]))]
	v.Contig, v.Start, v.Leeway = a.name, a.start-arrayMargin, a.end-a.start+2*arrayMargin
	wholeUnits := func(length int) int { return (length + a.period - 1) / a.period * a.period }
	// The molecule follows the reference up to leave, has what was added, and goes on from resume.
	var leave, resume int
	var added []byte
	if locus == score.Expansion {
		v.Length, leave = wholeUnits(q.logUniform(2*minIndel, maxEvent)), (a.start+a.end)/2
		resume, added = leave, repeatTo(a.bases[leave:][:a.period], v.Length)
	} else {
		v.Length = wholeUnits(q.logUniform(minIndel, min(maxEvent, a.end-a.start-2*a.period)))
		from := a.start + q.IntN(a.end-a.start-v.Length)
		leave, resume = from+v.Length, from
		switch q.IntN(5) {
		case 0:
			v.Kind, v.Length, leave = score.None, 0, from
		case 1, 2:
			v.Kind, leave, resume = score.Deletion, resume, leave
		}
	}
	return v, slices.Concat(a.bases[a.start-flankLength:leave], added, a.bases[resume:a.end+flankLength]), nil
}
