package abundance

import (
	"math/bits"
	"sync/atomic"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

// coverage has a bit for each base of the reference, which says whether a read fits there. It is safe for concurrent use.
type coverage struct {
	words []atomic.Uint64
	// Each contig has whole words, from its first on.
	contigs []coveredContig
}

type coveredContig struct{ first, length int64 }

func newCoverage(contigs []index.Contig) coverage {
	c, words := coverage{contigs: make([]coveredContig, len(contigs))}, int64(0)
	for i := range contigs {
		c.contigs[i] = coveredContig{words, contigs[i].Length}
		words += (contigs[i].Length + 63) / 64
	}
	c.words = make([]atomic.Uint64, words)
	return c
}

// add marks the places that a read fits.
func (c *coverage) add(sources []align.Source) {
	best := 0.0
	for i := range sources {
		best = max(best, sources[i].Likelihood)
	}
	for i := range sources {
		s := &sources[i]
		if s.Likelihood < closeShare*best {
			continue
		}
		contig, start, end := c.contigs[s.Contig], s.Start, s.End
		if start < 0 || end > contig.length {
			// The place runs over a circle's origin.
			start = (start%contig.length + contig.length) % contig.length
			end = start + min(s.End-s.Start, contig.length)
			c.mark(contig, 0, end-contig.length)
		}
		c.mark(contig, start, min(end, contig.length))
	}
}

func (c *coverage) mark(contig coveredContig, start, end int64) {
	for start < end {
		n := min(end-start, 64-start&63)
		word, mask := &c.words[contig.first+start>>6], ^uint64(0)>>(64-n)<<(start&63)
		// Reading first keeps the threads from taking a line from each other where the depth is high.
		if word.Load()&mask != mask {
			word.Or(mask)
		}
		start += n
	}
}

// count returns the marked bases of a contig.
func (c *coverage) count(contig int) (bases int) {
	own := c.contigs[contig]
	for i := range (own.length + 63) / 64 {
		bases += bits.OnesCount64(c.words[own.first+i].Load())
	}
	return bases
}
