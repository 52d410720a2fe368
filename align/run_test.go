package align_test

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

func (g *genome) usualMapper(t *testing.T) *align.Mapper {
	t.Helper()
	mapper, err := align.New(g.index, align.DefaultOptions())
	if err != nil {
		t.Fatal(err)
	}
	return mapper
}

// pairs returns n pairs of 50 bases, whose inserts vary by a twentieth about the given length.
func (s source) pairs(contig []byte, n, insert int) (reads []align.Read) {
	for range n {
		length := insert + int(s.NormFloat64()*float64(insert)/20)
		reads = append(reads, pairOf(contig[s.IntN(len(contig)-length):][:length], 50)...)
	}
	return reads
}

func countProper(results []align.Result) (pairs int) {
	for i := 0; i < len(results); i += 2 {
		if results[i].Proper {
			pairs++
		}
	}
	return pairs
}

func TestEveryPeakOfInsertSizesIsProper(t *testing.T) {
	s := newSource(71)
	contig := s.bases(50_000)
	reads := slices.Concat(s.pairs(contig, 3, 1100), s.pairs(contig, 800, 165), s.pairs(contig, 120, 330), s.pairs(contig, 40, 510))
	results := newGenome(t, index.Fast, contig).mapReads(t, align.DefaultOptions(), reads...)
	if far, usual := countProper(results[:6]), countProper(results[6:]); far > 0 || usual < 957 {
		t.Errorf("%d of 960 usual pairs are proper, and %d far ones", usual, far)
	}
}

func TestInsertSizesAreLearntForEachReadGroup(t *testing.T) {
	s := newSource(72)
	contig := s.bases(50_000)
	worker := newGenome(t, index.Fast, contig).usualMapper(t).NewWorker()
	inserts := map[string]int{"a": 200, "b": 2000}
	tagged := func(group string, reads []align.Read) []align.Read {
		for i := range reads {
			reads[i].Aux = []byte("BCZACGT\x00RGZ" + group + "\x00")
		}
		return reads
	}
	var byName, byTag align.Run
	worker.AlignInTurn(byName.Next("a"), s.pairs(contig, 50, inserts["a"]))
	// The name given to Next overrides the tag.
	worker.AlignInTurn(byName.Next("b"), tagged("a", s.pairs(contig, 50, inserts["b"])))
	worker.AlignInTurn(byTag.Next(""), slices.Concat(tagged("a", s.pairs(contig, 50, inserts["a"])), tagged("b", s.pairs(contig, 50, inserts["b"]))))
	for group, own := range inserts {
		for _, insert := range inserts {
			named := worker.AlignInTurn(byName.Next(group), pairOf(contig[:insert], 50))[0].Proper
			if tag := worker.AlignInTurn(byTag.Next(""), tagged(group, pairOf(contig[:insert], 50)))[0].Proper; named != (insert == own) || tag != named {
				t.Errorf("%d bases in group %s are proper: %v by name, %v by tag", insert, group, named, tag)
			}
		}
	}
}

func TestInsertSizesAreLearntWhenHardlyAnyReadMaps(t *testing.T) {
	const batches, foreignPairs, insert = 24, 260, 3000
	s := newSource(73)
	contig := s.bases(50_000)
	worker := newGenome(t, index.Fast, contig).usualMapper(t).NewWorker()
	foreign := s.pairs(s.bases(50_000), foreignPairs, 300)
	var run align.Run
	for batch := range batches {
		reads := slices.Insert(slices.Clone(foreign), 2*s.IntN(foreignPairs), s.pairs(contig, 1, insert)...)
		if got := countProper(worker.AlignInTurn(run.Next(""), reads)); batch == 0 && got != 0 || batch == batches-1 && got != 1 {
			t.Errorf("batch %d has %d proper pairs", batch, got)
		}
	}
}

func TestResultsAreTheSameWhicheverWorkerTakesATurn(t *testing.T) {
	const workers = 3
	s := newSource(74)
	contigs, fragments := messy(s, 600)
	mapper := newGenome(t, index.Fast, contigs...).usualMapper(t)
	var alone, shared align.Run
	var batches [][]align.Read
	var want []string
	var turns []align.Turn
	worker := mapper.NewWorker()
	for batch := range slices.Chunk(fragments, 50) {
		reads, group := slices.Concat(batch...), fmt.Sprint(s.IntN(2))
		want = append(want, fmt.Sprint(worker.AlignInTurn(alone.Next(group), reads)))
		batches, turns = append(batches, reads), append(turns, shared.Next(group))
	}
	var group sync.WaitGroup
	for first := range workers {
		group.Go(func() {
			worker := mapper.NewWorker()
			for i := first; i < len(batches); i += workers {
				if fmt.Sprint(worker.AlignInTurn(turns[i], batches[i])) != want[i] {
					t.Errorf("batch %d has other results", i)
				}
			}
		})
	}
	group.Wait()
}

func TestLaterBatchesKnowTheAdapterOfTheirReadGroup(t *testing.T) {
	const adapter = "TGGAATTCTCGGGTGCCAAGG"
	s := newSource(75)
	options := align.DefaultOptions()
	options.Trim = true
	mapper, err := align.New(newGenome(t, index.Fast, s.bases(1000)).index, options)
	if err != nil {
		t.Fatal(err)
	}
	var run align.Run
	worker := mapper.NewWorker()
	worker.AlignInTurn(run.Next("a"), []align.Read{{Seq: slices.Concat(s.bases(60), []byte(adapter), s.bases(19))}})
	for batch, group := range []string{"a", "a", "a", "a", "a", "a", "b"} {
		results := worker.AlignInTurn(run.Next(group), []align.Read{{Seq: append(s.bases(92), adapter[:8]...)}})
		if want := map[string]int{"a": 8}[group]; results[0].Trimmed != want {
			t.Errorf("batch %d loses %d bases, want %d", batch, results[0].Trimmed, want)
		}
	}
}

func TestReadsWithOneUMIGoToOneOfIdenticalCopies(t *testing.T) {
	s := newSource(76)
	unit := s.bases(3000)
	g := newGenome(t, index.Fast, unit, unit, unit, unit)
	for _, length := range []int{100, 2000} {
		used := map[int]bool{}
		for range 20 {
			umi := s.bases(10)
			var reads []align.Read
			for i := range 5 {
				reads = append(reads, align.Read{Name: fmt.Append(nil, i), UMI: umi, Seq: aligntest.Substituted(unit[500:][:length], 30+i)})
			}
			results := g.mapReads(t, align.DefaultOptions(), reads...)
			for _, result := range results {
				if result.Parts[0].Contig != results[0].Parts[0].Contig {
					t.Fatalf("reads of %d bases with the UMI %s are on two copies", length, umi)
				}
			}
			used[results[0].Parts[0].Contig] = true
		}
		if len(used) < 3 {
			t.Errorf("20 molecules of %d bases use %d of 4 copies", length, len(used))
		}
	}
}

func TestARunGoesOnAfterTurnsThatAreNotUsed(t *testing.T) {
	s := newSource(79)
	contig := s.bases(50_000)
	worker := newGenome(t, index.Fast, contig).usualMapper(t).NewWorker()
	var run align.Run
	worker.AlignInTurn(run.Next(""), s.pairs(contig, 50, 2000))
	run.Next("")
	run.Next("").Skip()
	if !worker.AlignInTurn(run.Next(""), pairOf(contig[:2000], 50))[0].Proper {
		t.Error("the insert size of the first batch is forgotten")
	}
}

// Programs may compare turns, or use them as keys.
func TestTurnsDiffer(t *testing.T) {
	var run align.Run
	if turns := map[align.Turn]bool{run.Next(""): true, run.Next(""): true}; len(turns) != 2 {
		t.Error("two turns are equal")
	}
}
