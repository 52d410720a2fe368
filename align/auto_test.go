package align_test

import (
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

func TestAutoJudgesByTheRun(t *testing.T) {
	s := newSource(21)
	contig := s.bases(100_000)
	g := newGenome(t, index.Fast, contig)
	draw := func(n, shortest, longest int, errors float64) (reads []align.Read) {
		for range n {
			molecule := contig[s.IntN(90_000):][:shortest+s.IntN(longest-shortest+1)]
			reads = append(reads, align.Read{Seq: s.anyStrand(s.noisy(molecule, errors/3, errors*2/3))})
		}
		return reads
	}
	long, noisy, illumina, exact := draw(10, 2000, 8000, 0.09), draw(60, 200, 550, 0.09), draw(600, 150, 150, 0), draw(1, 150, 150, 0)
	mapper, err := align.New(g.index, align.DefaultOptions())
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name    string
		batches [][]align.Read
		// match is the score of a base of the exact read, which tells the way that it went.
		match int
	}{
		{"short reads", [][]align.Read{illumina}, 1},
		{"short reads of all lengths, and one of 700", [][]align.Read{slices.Concat(draw(200, 100, 500, 0.003), draw(1, 700, 700, 0))}, 1},
		{"a noisy run", [][]align.Read{slices.Concat(long, noisy)}, 2},
		{"a noisy run's last batch", [][]align.Read{slices.Concat(long, noisy), nil}, 2},
		{"only short noisy reads", [][]align.Read{noisy}, 2},
		{"both kinds", [][]align.Read{slices.Concat(long, illumina, noisy)}, 1},
		{"short reads after noisy ones", [][]align.Read{noisy, illumina, illumina}, 1},
	} {
		var run align.Run
		var reads []align.Read
		var results []align.Result
		for i, batch := range c.batches {
			if reads = batch; i == len(c.batches)-1 {
				reads = slices.Concat(batch, exact)
			}
			results = mapper.NewWorker().AlignInTurn(run.Next(""), reads)
		}
		scraps := 0
		for i, result := range results {
			if len(result.Parts) != 1 || 10*alignedBases(result.Parts[0]) < 8*len(reads[i].Seq) {
				scraps++
			} else if len(reads[i].Seq) == 700 && result.Parts[0].Score != 700*c.match {
				t.Errorf("%s: the read of 700 bases scores %d", c.name, result.Parts[0].Score)
			}
		}
		if got := results[len(results)-1].Parts[0].Score; scraps > 1 || got != 150*c.match {
			t.Errorf("%s: %d reads are lost or in scraps, and the exact one scores %d", c.name, scraps, got)
		}
	}
}
