package abundance

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/wavelign/wavelign/align"
)

const (
	// A fragment fits a contig if it is at least closeShare times as likely there as on the likeliest.
	closeShare = 0.01
	// Likelihoods are rounded to powers of two, and those of more than maxHalvings below the best are left out.
	maxHalvings = 16
)

// A key describes a class of fragments: the contigs that they may be from, in order, and how likely they
// are on each. It has entryBytes for each, which hold the contig above halvingBits for the likelihood.
const entryBytes, halvingBits = 4, 5

// Batch holds what some reads add to a Table. The zero value is empty.
type Batch struct {
	// keys holds those of the observations, end to end.
	keys         []byte
	observations []observation
	// unique holds the contig of each fragment that fits only one.
	unique []int
	fits   []fit
}

// observation is a fragment, or one read of a pair whose reads lie apart.
type observation struct {
	keyEnd int
	amount
	// span is the length of its likeliest place.
	span int64
}

// amount counts halves of fragments, and the bases of the reference that they cover.
type amount struct{ halves, bases int64 }

// fit is the likelihood of a fragment on a contig.
type fit struct {
	contig     int
	likelihood float64
}

// Reset empties the batch and keeps its memory.
func (b *Batch) Reset() {
	b.keys, b.observations, b.unique = b.keys[:0], b.observations[:0], b.unique[:0]
}

// Observe adds reads to a batch, given results that have their Sources. Goroutines may call it at once, each with its own batch.
func (t *Table) Observe(b *Batch, reads []align.Read, results []align.Result) {
	for i := 0; i < len(reads); i++ {
		var first, second []align.Source
		first = results[i].Sources
		if reads[i].Role == align.First && i+1 < len(reads) {
			i++
			second = results[i].Sources
		}
		only := none
		switch {
		case len(first) > 0 && len(second) > 0 && !results[i].Proper:
			only = t.observe(b, 1, first, nil)
			if t.observe(b, 1, second, nil) != only {
				only = none
			}
		case len(first) > 0:
			only = t.observe(b, 2, first, second)
		case len(second) > 0:
			only = t.observe(b, 2, second, nil)
		}
		if only != none {
			b.unique = append(b.unique, only)
		}
	}
}

const none = -1

// observe adds an observation of a read, and of its mate if they are a proper pair. It returns the
// only contig that it fits, or none.
func (t *Table) observe(b *Batch, halves int64, sources, mates []align.Source) (only int) {
	best := b.sumByContig(sources)
	fitting := 0
	for _, f := range b.fits {
		if f.likelihood >= closeShare*best {
			only, fitting = f.contig, fitting+1
		}
		if halvings := halvingsOf(f.likelihood / best); halvings <= maxHalvings {
			b.keys = binary.LittleEndian.AppendUint32(b.keys, uint32(f.contig<<halvingBits|halvings))
		}
	}
	own := &sources[0]
	o := observation{len(b.keys), amount{halves, own.End - own.Start}, own.End - own.Start}
	if len(mates) > 0 {
		o.bases, o.span = o.bases+mates[0].End-mates[0].Start, max(own.End, mates[0].End)-min(own.Start, mates[0].Start)
	}
	b.observations = append(b.observations, o)
	t.coverage.add(sources)
	t.coverage.add(mates)
	if fitting > 1 {
		return none
	}
	return only
}

// sumByContig sets b.fits, and returns the greatest likelihood there.
func (b *Batch) sumByContig(sources []align.Source) (best float64) {
	all := b.fits[:0]
	for i := range sources {
		all = append(all, fit{sources[i].Contig, sources[i].Likelihood})
	}
	slices.SortStableFunc(all, func(x, y fit) int { return x.contig - y.contig })
	b.fits = all[:1]
	for _, f := range all[1:] {
		if last := &b.fits[len(b.fits)-1]; last.contig == f.contig {
			last.likelihood += f.likelihood
		} else {
			b.fits = append(b.fits, f)
		}
	}
	for _, f := range b.fits {
		best = max(best, f.likelihood)
	}
	return best
}

// halvingsOf returns how often 1 must be halved to come nearest to a share.
func halvingsOf(share float64) int {
	if share == 0 {
		return math.MaxInt
	}
	_, exponent := math.Frexp(share * math.Sqrt2)
	return 1 - exponent
}
