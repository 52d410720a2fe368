package align_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

func TestRunsOfMicrosatellitesArePlacedByTheirJunctions(t *testing.T) {
	const length, reads = 75, 400
	s := newSource(31)
	var contig []byte
	for len(contig) < 600_000 {
		unit := []string{"A", "T", "AT", "AT", "ATT", "AAAT"}[s.IntN(6)]
		contig = append(contig, bytes.Repeat([]byte(unit), (6+s.IntN(18))/len(unit))...)
	}
	batch, starts := make([]align.Read, reads), make([]int64, reads)
	for i := range batch {
		starts[i] = int64(s.IntN(len(contig) - length))
		batch[i].Seq = s.noisy(contig[starts[i]:][:length], 0.02, 0)
	}
	right := 0
	for i, result := range newGenome(t, index.Fast, contig).mapReads(t, align.DefaultOptions(), batch...) {
		if len(result.Parts) > 0 && result.Parts[0].Start <= starts[i]+length/2 && starts[i]+length/2 < result.Parts[0].End {
			right++
		}
	}
	if right < reads*70/100 {
		t.Errorf("%d of %d reads are at their place", right, reads)
	}
}

func TestReadsFromAFamilyOfRepeatsGetHonestQualities(t *testing.T) {
	const count = 2000
	s := newSource(32)
	contig := s.family(6000, 0.02, 0.15)
	g := newGenome(t, index.Fast, contig)
	for _, c := range []struct {
		length           int
		errors           float64
		percentConfident int
	}{{50, 0.02, 45}, {100, 0.01, 85}, {100, 0.07, 60}} {
		t.Run(fmt.Sprint(c.length, " bases, errors at ", c.errors), func(t *testing.T) {
			reads, starts := make([]align.Read, count), make([]int, count)
			for i := range reads {
				starts[i] = s.IntN(len(contig) - c.length)
				reads[i].Seq = s.eitherStrand(s.noisy(contig[starts[i]:][:c.length], c.errors, 0))
			}
			if _, confident := judge(t, g.mapReads(t, align.DefaultOptions(), reads...), starts, c.length); 100*confident < c.percentConfident*count {
				t.Errorf("%d of %d reads are right at MAPQ 20 and up", confident, count)
			}
		})
	}
}

func TestALongExactMatchIsFoundAmongManyCopies(t *testing.T) {
	const match = 420
	s := newSource(33)
	contig := s.family(2000, 0.002, 0.02)
	var reads []align.Read
	for range 100 {
		reads = append(reads, align.Read{Seq: s.eitherStrand(slices.Concat(contig[s.IntN(len(contig)-match):][:match], s.bases(s.IntN(60))))})
	}
	options := align.DefaultOptions()
	options.Strategy = align.Short
	for i, result := range newGenome(t, index.Fast, contig).mapReads(t, options, reads...) {
		if got := partOn(result, 0); got.Score < match-options.Scoring.Clip3 {
			t.Errorf("%s: %s scores %d", reads[i].Seq, spell(got), got.Score)
		}
	}
}

func TestIdenticalPairsSpreadOverIdenticalCopies(t *testing.T) {
	const count = 200
	s := newSource(34)
	unit := s.bases(800)
	g := newGenome(t, index.Fast, unit, unit)
	for _, amplicon := range [][]byte{unit[200:420], aligntest.Substituted(unit[200:420], 110)} {
		var reads []align.Read
		for i := range count {
			for _, read := range pairOf(amplicon, 150) {
				read.Name = fmt.Append(nil, "read", i)
				reads = append(reads, read)
			}
		}
		onSecond := 0
		for _, result := range g.mapReads(t, align.DefaultOptions(), reads...) {
			if onSecond += result.Parts[0].Contig; !result.Proper || result.Parts[0].MapQ > 3 {
				t.Fatalf("got %+v", result)
			}
		}
		if onSecond < count*3/4 || onSecond > count*5/4 {
			t.Errorf("%d of %d reads are on the second copy", onSecond, 2*count)
		}
	}
}
