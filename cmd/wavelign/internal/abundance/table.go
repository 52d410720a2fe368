// Package abundance estimates how many of a run's fragments are from each contig. Fragments that are equally
// likely on the same contigs form a class, and expectation-maximisation shares each class out among its contigs,
// as RSEM does with single fragments (Li and Dewey 2011).
package abundance

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/wavelign/wavelign/index"
)

const (
	// maxClassBytes bounds the memory of the classes, each of which takes classOverhead beside its key.
	maxClassBytes, classOverhead = 128 << 20, 80
	// maxSpan is the longest fragment, in bases, whose length is told from others.
	maxSpan = 100_000
)

// Table holds the tallies of a run.
type Table struct {
	contigs  []index.Contig
	circular []int
	coverage coverage
	unique   []int64
	// spans counts the observations of each length.
	spans []int64

	// classes is in the order of their first fragments, and numbers finds each by its key.
	classes []class
	numbers map[string]int
	// bytes is the size of the classes, which stays under limit.
	bytes, limit int
	// settled holds what the contigs have got of classes that are no longer kept.
	settled shares
}

type class struct {
	key string
	amount
}

// shares holds the fragments of each contig, and the bases that they cover.
type shares struct{ fragments, bases []float64 }

// New returns an empty Table for some contigs, of which those with the given indexes are circles.
func New(contigs []index.Contig, circular []int) *Table {
	n := len(contigs)
	return &Table{
		contigs: contigs, circular: circular, coverage: newCoverage(contigs), unique: make([]int64, n), spans: make([]int64, maxSpan+1),
		numbers: map[string]int{}, limit: maxClassBytes, settled: shares{make([]float64, n), make([]float64, n)},
	}
}

// Add takes in the next batch. Calls must not overlap.
func (t *Table) Add(b *Batch) {
	start := 0
	for _, o := range b.observations {
		key := b.keys[start:o.keyEnd]
		start = o.keyEnd
		number, known := t.numbers[string(key)]
		if !known {
			number = t.keep(class{key: string(key)})
		}
		t.classes[number].halves += o.halves
		t.classes[number].bases += o.bases
		t.spans[min(o.span, maxSpan)]++
	}
	for _, contig := range b.unique {
		t.unique[contig]++
	}
	if t.bytes > t.limit {
		t.settleRarest()
	}
}

func (t *Table) keep(c class) (number int) {
	t.numbers[c.key], t.classes = len(t.classes), append(t.classes, c)
	t.bytes += len(c.key) + classOverhead
	return len(t.classes) - 1
}

// settleRarest frees half of the classes' memory. The rarest are shared out for good, by the estimate so far.
func (t *Table) settleRarest() {
	densities, all := t.estimate(), t.classes
	slices.SortStableFunc(all, func(a, b class) int { return cmp.Compare(b.halves, a.halves) })
	t.classes, t.numbers, t.bytes = nil, map[string]int{}, 0
	for len(all) > 0 && t.bytes < t.limit/2 {
		t.keep(all[0])
		all = all[1:]
	}
	shareOut(t.settled, all, densities)
}

// Write writes the table as tab-separated text, with a line of headings. No batch may be added afterwards.
func (t *Table) Write(w io.Writer) error {
	shareOut(t.settled, t.classes, t.estimate())
	t.classes = nil
	out := bufio.NewWriter(w)
	// Flush reports any error.
	_, _ = fmt.Fprintln(out, "contig\tlength\tfragments\tunique_fragments\tdepth\tbreadth")
	for i, contig := range t.contigs {
		length := float64(max(1, contig.Length))
		_, _ = fmt.Fprintf(out, "%s\t%d\t%.2f\t%d\t%.6f\t%.6f\n", contig.Name, contig.Length,
			t.settled.fragments[i], t.unique[i], t.settled.bases[i]/length, float64(t.coverage.count(i))/length)
	}
	return out.Flush()
}

// effectiveLengths returns for each contig the mean number of places at which a fragment that fits in it can start.
func (t *Table) effectiveLengths() []float64 {
	meanUpTo := make([]float64, len(t.spans))
	var count, sum int64
	for span, n := range t.spans {
		count, sum = count+n, sum+n*int64(span)
		meanUpTo[span] = float64(sum) / float64(max(1, count))
	}
	lengths := make([]float64, len(t.contigs))
	for i, contig := range t.contigs {
		lengths[i] = float64(contig.Length+1) - meanUpTo[min(contig.Length, maxSpan)]
	}
	for _, i := range t.circular {
		lengths[i] = float64(t.contigs[i].Length)
	}
	return lengths
}
