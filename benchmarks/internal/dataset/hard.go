package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
)

// The hard pairs come from fragments of this many bases, give or take the spread.
const fragmentLength, fragmentSpread = 400, 60

// A window counts as satellite DNA when this share of its words occurred shortly before, but
// further back than in a microsatellite. Scattered repeats such as Alu stay well below it.
const (
	satelliteWindow    = 4000 // bases
	satelliteWord      = 11   // bases
	satelliteMinPeriod = 20   // bases
	satelliteShare     = 0.3
)

func repeatTo(unit []byte, length int) []byte { return bytes.Repeat(unit, length/len(unit)+1)[:length] }

func (q sequencer) fragmentOf(unit []byte) []byte {
	return repeatTo(unit, fragmentLength-fragmentSpread+q.IntN(2*fragmentSpread))
}

func simpleRepeats(minPeriod, maxPeriod int) func(Store, Set) error {
	return func(s Store, set Set) error {
		return s.writeReads(set, func(q sequencer, i int) (string, []byte, error) {
			unit := q.randomBases(minPeriod + q.IntN(maxPeriod-minPeriod+1))
			return fmt.Sprintf("%s.%d", unit, i), q.fragmentOf(unit), nil
		})
	}
}

func simulateUnknown(s Store, set Set) error {
	return s.writeReads(set, func(q sequencer, i int) (string, []byte, error) {
		return fmt.Sprintf("N.%d", i), q.fragmentOf([]byte("N")), nil
	})
}

type region struct {
	contig
	start, end int
}

// satellites finds the genome's long tandem arrays.
func satellites(genome []contig) []region {
	var found []region
	wordEnd := make([]int32, 1<<(2*satelliteWord)) // where each word was last seen
	for _, c := range genome {
		clear(wordEnd)
		word, repeated := 0, 0
		for i, base := range c.bases {
			end := i + 1
			if code := strings.IndexByte(bases, base); code >= 0 {
				word = (word<<2 | code) & (len(wordEnd) - 1)
				last := int(wordEnd[word])
				if last > 0 && end-last >= satelliteMinPeriod && end-last <= satelliteWindow {
					repeated++
				}
				wordEnd[word] = int32(end)
			}
			if end%satelliteWindow != 0 {
				continue
			}
			if repeated >= satelliteShare*satelliteWindow {
				if n := len(found) - 1; n >= 0 && found[n].name == c.name && found[n].end == end-satelliteWindow {
					found[n].end = end
				} else {
					found = append(found, region{c, end - satelliteWindow, end})
				}
			}
			repeated = 0
		}
	}
	return found
}

func (s Store) satellites(set Set) ([]region, error) {
	genome, err := readGenome(s.Reference(set))
	if err != nil {
		return nil, err
	}
	found := satellites(genome)
	if len(found) == 0 {
		return nil, errors.New("the reference holds no satellite DNA")
	}
	return found, nil
}

func simulateSatellite(s Store, set Set) error {
	regions, err := s.satellites(set)
	if err != nil {
		return err
	}
	var bed []byte
	for _, r := range regions {
		bed = fmt.Appendf(bed, "%s\t%d\t%d\n", r.name, r.start, r.end)
	}
	return simulation{genome: set.Genome, flags: "-d 400 -s 60 -r 0.001", regions: string(bed)}.run(s, set)
}

// simulateTandem repeats a dinucleotide, the unit of human satellite 3, and a piece of the
// reference's longest array that is as long as an alpha satellite monomer.
func simulateTandem(s Store, set Set) error {
	const monomer = 171
	regions, err := s.satellites(set)
	if err != nil {
		return err
	}
	longest := regions[0]
	for _, r := range regions {
		if r.end-r.start > longest.end-longest.start {
			longest = r
		}
	}
	units := [][]byte{[]byte("CA"), []byte("GGAAT"), longest.bases[(longest.start+longest.end)/2:][:monomer]}
	return s.writeReads(set, func(_ sequencer, i int) (string, []byte, error) {
		unit := units[i%len(units)]
		return fmt.Sprintf("period%d.%d", len(unit), i), repeatTo(unit, set.Length), nil
	})
}
