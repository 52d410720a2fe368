package rrr

import (
	"github.com/wavelign/wavelign/index/internal/huffman"
)

// classCodeBits is the longest code of a class: longer codes waste less on rare classes,
// shorter ones keep the decoding table in the first-level cache.
const classCodeBits = 10

// Neighbouring chunks have like densities, so the band of one chunk's class chooses the code for the next.
const bands = 11

var bandOf = func() (band [classes]uint8) {
	for _, edge := range [bands - 1]int{1, 3, 9, 18, 27, 38, 47, 56, 62, 64} {
		for class := edge; class < classes; class++ {
			band[class]++
		}
	}
	return band
}()

// firstBand is the band that codes the first class of a span: that of its mean class.
func firstBand(spanOnes uint64) uint8 { return bandOf[(spanOnes+spanChunks/2)/spanChunks] }

// ClassCode holds a prefix code for the classes that follow each band.
type ClassCode [bands][classes]huffman.Code

// A step is what the next classCodeBits bits say: the code's length in the low 4 bits,
// the next band in the 4 above, and the class in the high byte.
type step uint16

func (s step) length() uint64 { return uint64(s) & 15 }
func (s step) band() uint64   { return uint64(s) >> 4 & 15 }
func (s step) class() uint64  { return uint64(s) >> 8 }

// stepTable has room for 16 bands so that a masked index needs no bounds check.
type stepTable [16][1 << classCodeBits]step

// steps inverts the code. It returns nil unless every band has a complete prefix code.
func (c *ClassCode) steps() *stepTable {
	table := new(stepTable)
	for band := range c {
		filled := 0
		for class, code := range c[band] {
			length := code.Len()
			if length < 1 || length > classCodeBits {
				return nil
			}
			for window := int(code) - 1<<length; window < 1<<classCodeBits; window += 1 << length {
				if table[band][window] != 0 {
					return nil
				}
				table[band][window] = step(class<<8 | int(bandOf[class])<<4 | length)
				filled++
			}
		}
		if filled != 1<<classCodeBits {
			return nil
		}
	}
	return table
}
