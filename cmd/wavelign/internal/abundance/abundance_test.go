package abundance

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

func contigsOf(lengths ...int64) (contigs []index.Contig) {
	for i, length := range lengths {
		contigs = append(contigs, index.Contig{Name: fmt.Sprint("c", i), Length: length})
	}
	return contigs
}

// at returns a source of 100 bases.
func at(contig int, start int64, likelihood float64) align.Source {
	return align.Source{Contig: contig, Start: start, End: start + 100, Likelihood: likelihood}
}

// addSingles adds a batch of single reads.
func addSingles(table *Table, reads ...[]align.Source) {
	var batch Batch
	for _, sources := range reads {
		table.Observe(&batch, make([]align.Read, 1), []align.Result{{Sources: sources}})
	}
	table.Add(&batch)
}

func rowsOf(t *testing.T, table *Table) []string {
	t.Helper()
	var text bytes.Buffer
	if err := table.Write(&text); err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(strings.ReplaceAll(text.String(), "\t", " ")), "\n")[1:]
}

func TestTiesFollowTheUniqueFragments(t *testing.T) {
	table := New(contigsOf(1000, 1000, 1000, 1), nil)
	addSingles(table, slices.Concat(
		slices.Repeat([][]align.Source{{at(0, 0, 1)}}, 30),
		slices.Repeat([][]align.Source{{at(1, 900, 1)}}, 10),
		slices.Repeat([][]align.Source{{at(2, 50, 1), at(0, 50, 1), at(1, 50, 1)}}, 100),
		[][]align.Source{nil},
	)...)
	want := []string{
		"c0 1000 105.00 30 10.500000 0.150000", "c1 1000 35.00 10 3.500000 0.200000",
		"c2 1000 0.00 0 0.000000 0.100000", "c3 1 0.00 0 0.000000 0.000000",
	}
	if got := rowsOf(t, table); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAPairIsOneFragment(t *testing.T) {
	table := New(contigsOf(1000, 1000, 1000), []int{2})
	var batch Batch
	for _, pair := range [][]align.Result{
		{{Proper: true, Sources: []align.Source{at(2, 950, 1)}}, {Proper: true, Sources: []align.Source{at(2, 1100, 1)}}},
		{{Sources: []align.Source{at(0, 0, 1)}}, {Sources: []align.Source{at(1, 0, 1)}}},
		{{}, {Sources: []align.Source{at(1, 200, 1)}}},
		{{}, {}},
	} {
		table.Observe(&batch, []align.Read{{Role: align.First}, {Role: align.Second}}, pair)
	}
	table.Add(&batch)
	want := []string{"c0 1000 0.50 0 0.100000 0.100000", "c1 1000 1.50 1 0.200000 0.200000", "c2 1000 1.00 1 0.200000 0.200000"}
	if got := rowsOf(t, table); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// mixture returns reads that each fit their own contig, and some others as well or a power of two worse.
func mixture(rng *rand.Rand, contigs, count int) (reads [][]align.Source) {
	for range count {
		own := min(rng.IntN(contigs), rng.IntN(contigs))
		sources := []align.Source{at(own, 0, 1)}
		for other := range contigs {
			if other != own && rng.IntN(3) > 0 {
				sources = append(sources, at(other, 0, math.Ldexp(1, -3*rng.IntN(3))))
			}
		}
		reads = append(reads, sources)
	}
	return reads
}

// plainEstimate is expectation-maximisation over single reads of 100 bases, without classes or leaps.
func plainEstimate(contigs []index.Contig, reads [][]align.Source) []float64 {
	fragments := slices.Repeat([]float64{1}, len(contigs))
	weight := func(s align.Source) float64 {
		return fragments[s.Contig] / float64(contigs[s.Contig].Length-99) * s.Likelihood
	}
	for range 1000 {
		next := make([]float64, len(contigs))
		for _, sources := range reads {
			total := 0.0
			for _, s := range sources {
				total += weight(s)
			}
			for _, s := range sources {
				next[s.Contig] += weight(s) / total
			}
		}
		fragments = next
	}
	return fragments
}

func TestTheEstimateIsThatOfPlainSteps(t *testing.T) {
	for seed := range uint64(5) {
		contigs := contigsOf(1000, 1200, 900, 1000, 1500, 1100)
		reads := mixture(rand.New(rand.NewPCG(seed, 0)), len(contigs), 1000)
		table := New(contigs, nil)
		addSingles(table, reads...)
		rowsOf(t, table)
		if want := plainEstimate(contigs, reads); distance(table.settled.fragments, want) > 0.05 {
			t.Errorf("seed %d: got %.2f, want %.2f", seed, table.settled.fragments, want)
		}
	}
}

func TestMemoryIsBoundedAtLittleCostToTheEstimate(t *testing.T) {
	const count = 20_000
	contigs := contigsOf(slices.Repeat([]int64{1000}, 8)...)
	free, bounded := New(contigs, nil), New(contigs, nil)
	bounded.limit = 200_000
	for batch := range slices.Chunk(mixture(rand.New(rand.NewPCG(1, 0)), len(contigs), count), 500) {
		addSingles(free, batch...)
		addSingles(bounded, batch...)
		if bounded.bytes > bounded.limit {
			t.Fatalf("the classes take %d bytes", bounded.bytes)
		}
	}
	if free.bytes < 4*bounded.limit {
		t.Fatalf("all classes take only %d bytes", free.bytes)
	}
	rowsOf(t, free)
	rowsOf(t, bounded)
	got, want := bounded.settled.fragments, free.settled.fragments
	if math.Abs(sum(got)-count) > 1e-6 || distance(got, want)/2 > 0.01*count {
		t.Errorf("got %.0f, want %.0f", got, want)
	}
}

func TestCoverageIsThatOfMarkingEachBase(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	for range 200 {
		length := 1 + rng.Int64N(400)
		c, marked := newCoverage(contigsOf(70, length, 70)), map[int64]bool{}
		for range 3 {
			start := rng.Int64N(2*length) - length/2
			end := start + 1 + rng.Int64N(150)
			c.add([]align.Source{{Contig: 1, Start: start, End: end, Likelihood: 1}, at(0, 0, closeShare/2)})
			for base := start; base < end; base++ {
				marked[(base+length)%length] = true
			}
		}
		if c.count(1) != len(marked) || c.count(0)+c.count(2) > 0 {
			t.Fatalf("%d of %d bases are marked, and %d should be", c.count(1), length, len(marked))
		}
	}
}
