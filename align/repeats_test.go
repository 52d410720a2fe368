package align_test

import (
	"bytes"
	"testing"

	"github.com/wavelign/wavelign/align"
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

func TestNoisyReadsFromAFamilyOfRepeatsGetHonestQualities(t *testing.T) {
	const length, reads = 100, 3000
	s := newSource(32)
	ancestor := s.bases(300)
	var contig []byte
	for range 6000 {
		contig = append(contig, s.noisy(ancestor, 0.08, 0)...)
	}
	batch, starts := make([]align.Read, reads), make([]int64, reads)
	for i := range batch {
		starts[i] = int64(s.IntN(len(contig) - length))
		batch[i].Seq = s.noisy(contig[starts[i]:][:length], 0.07, 0)
	}
	confident, wrong := 0, 0
	for i, result := range newGenome(t, index.Fast, contig).mapReads(t, align.DefaultOptions(), batch...) {
		if len(result.Parts) > 0 && result.Parts[0].MapQ >= 20 {
			if confident++; result.Parts[0].End <= starts[i] || starts[i]+length <= result.Parts[0].Start {
				wrong++
			}
		}
	}
	if confident < reads*3/4 || wrong > confident/250 {
		t.Errorf("%d of the %d reads at MAPQ 20 and up are wrong", wrong, confident)
	}
}
