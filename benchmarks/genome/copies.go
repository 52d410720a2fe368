package main

import (
	"bytes"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/wavelign/wavelign/formats/fasta"
)

const (
	// indelShare is the share of mutations that insert or delete a base.
	indelShare = 0.1
	// contexts is the number of runs of three bases, on which a redrawn base depends.
	contexts = 64
)

type contig struct {
	name    string
	letters []byte
	repeats []stretch
}

func writeCopies(out *fasta.Writer, path string, random *rand.Rand, copies int, rate float64) error {
	if rate <= 0 || rate >= 1 {
		return fmt.Errorf("the chance of a mutation, %v, is not between 0 and 1", rate)
	}
	var contigs []contig
	err := eachContig(path, func(name string, letters []byte) error {
		contigs = append(contigs, contig{name: name, letters: bytes.ToUpper(letters)})
		return nil
	})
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

// composition gives the next base's code from the last three and a random byte,
// so that redrawn stretches keep the source's GC content and its lack of CpG.
type composition [contexts][256]uint8

func newComposition(contigs []contig) *composition {
	var counts [contexts][4]int
	for _, c := range contigs {
		context := uint8(0)
		for _, letter := range c.letters {
			if code := codeOf[letter]; code != notBase {
				counts[context][code]++
				context = (context<<2 | code) % contexts
			}
		}
	}
	model := &composition{}
	for context, next := range counts {
		total, below := next[0]+next[1]+next[2]+next[3]+len(next), 0
		for code, count := range next {
			for draw := 256 * below / total; draw < 256; draw++ {
				model[context][draw] = uint8(code)
			}
			below += count + 1
		}
	}
	return model
}

// redraw appends source with new bases. Other letters, such as N, stay.
func (c *composition) redraw(dst, source []byte, random *rand.Rand) []byte {
	dst = append(dst, source...)
	fresh := dst[len(dst)-len(source):]
	context, draws := uint8(random.IntN(contexts)), uint64(0)
	for i, letter := range fresh {
		if draws >>= 8; i%8 == 0 {
			draws = random.Uint64()
		}
		code := c[context%contexts][uint8(draws)]
		context = context<<2 | code
		if codeOf[letter] != notBase {
			fresh[i] = bases[code%4]
		}
	}
	return dst
}

// mutate appends source with each base changed at the given rate.
func mutate(dst, source []byte, random *rand.Rand, rate float64) []byte {
	for {
		kept := int(random.ExpFloat64() / rate)
		if kept >= len(source) {
			return append(dst, source...)
		}
		dst = append(dst, source[:kept]...)
		letter := source[kept]
		source = source[kept+1:]
		switch kind := random.Float64(); {
		case codeOf[letter] == notBase:
			dst = append(dst, letter)
		case kind >= indelShare:
			dst = append(dst, otherBase(letter, random))
		case kind >= indelShare/2:
			dst = append(dst, letter, bases[random.IntN(4)])
		}
	}
}

func otherBase(base byte, random *rand.Rand) byte {
	return bases[(int(codeOf[base])+1+random.IntN(3))%4]
}
