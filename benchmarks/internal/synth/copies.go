package synth

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/wavelign/wavelign/formats/fasta"
)

type contig struct {
	name    string
	letters []byte
	repeats []stretch
}

// Copies writes copies of a genome in which the repeats are mutated and the rest is redrawn.
func Copies(out *fasta.Writer, path string, random *rand.Rand, copies int, rate float64) error {
	if rate <= 0 || rate >= 1 {
		return fmt.Errorf("the chance of a mutation, %v, is not between 0 and 1", rate)
	}
	contigs, err := readContigs(path)
	if err != nil {
		return err
	}
	counts, repeated, total := countWords(contigs), 0, 0
	for i := range contigs {
		c := &contigs[i]
		c.repeats = counts.repeats(c.letters)
		for _, r := range c.repeats {
			repeated += r.end - r.start
		}
		total += len(c.letters)
	}
	log.Printf("%.1f%% of %d letters are in repeats", 100*float64(repeated)/float64(total), total)

	model := newComposition(contigs)
	var letters []byte
	for number := range copies {
		for _, c := range contigs {
			letters = letters[:0]
			done := 0
			for _, r := range c.repeats {
				letters = model.redraw(letters, c.letters[done:r.start], random)
				letters, done = mutate(letters, c.letters[r.start:r.end], random, rate), r.end
			}
			letters = model.redraw(letters, c.letters[done:], random)
			if err := writeContig(out, fmt.Sprintf("copy%d.%s", number+1, c.name), letters); err != nil {
				return err
			}
		}
	}
	return nil
}
