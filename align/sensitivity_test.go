package align_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

// isAt reports whether a read's primary part holds the middle of the given bases of the first contig.
func isAt(result align.Result, start, length int) bool {
	middle := int64(start + length/2)
	return len(result.Parts) > 0 && result.Parts[0].Contig == 0 && result.Parts[0].Start <= middle && middle < result.Parts[0].End
}

func TestShortReadsMapOnlyIfTheyAreFromTheReference(t *testing.T) {
	const count = 2000
	s := newSource(51)
	contig := s.bases(300_000)
	g := newGenome(t, index.Fast, contig)
	var own, foreign []align.Read
	for i := range count {
		own = append(own, align.Read{Seq: s.eitherStrand(contig[100*i:][:36])})
		foreign = append(foreign, align.Read{Seq: s.bases(30 + i%11)})
	}
	for i, result := range g.mapReads(t, align.DefaultOptions(), own...) {
		if len(result.Parts) != 1 || !isAt(result, 100*i, 36) || result.Parts[0].MapQ < 30 {
			t.Fatalf("%s gives %+v", own[i].Seq, result.Parts)
		}
	}
	mapped := slices.DeleteFunc(g.mapReads(t, align.DefaultOptions(), foreign...), func(r align.Result) bool { return len(r.Parts) == 0 })
	if len(mapped) > count/500 {
		t.Errorf("%d of %d random reads map", len(mapped), count)
	}
}

func TestAnExactMatchOfMinSeedLengthIsFound(t *testing.T) {
	s := newSource(52)
	contig := s.bases(20_000)
	g, options := newGenome(t, index.Fast, contig), align.DefaultOptions()
	options.Strategy, options.MinScore, options.AllRivals = align.Short, 1, true
	options.Scoring.Clip5, options.Scoring.Clip3 = 0, 0
	for _, asked := range []int{1, 5, 9, 10, 11, 12, 13, 14, 19, 32, 64, 65, 200, 1000} {
		// In this genome, chance gives such a read better matches than one of under 10 bases.
		match := max(asked, 10)
		length := min(1000, match+30)
		var reads []align.Read
		for before := range length - match + 1 {
			others := slices.Concat(aligntest.Every(1, 0, before), aligntest.Every(1, before+match, length))
			reads = append(reads, align.Read{Seq: s.eitherStrand(aligntest.Substituted(contig[500*before:][:length], others...))})
		}
		options.MinSeedLength = asked
		for before, result := range g.mapReads(t, options, reads...) {
			start := int64(501 * before)
			holds := func(a align.Alignment) bool { return a.Start <= start && start+int64(match) <= a.End }
			if !slices.ContainsFunc(result.Parts, func(a align.Alignment) bool { return holds(a) || slices.ContainsFunc(a.Rivals, holds) }) {
				t.Errorf("MinSeedLength %d: %s from %d gives %q", asked, reads[before].Seq, start, spellParts(result))
			}
		}
	}
}

func TestMinSeedLengthLowersNoQuality(t *testing.T) {
	s := newSource(53)
	contig := s.bases(50_000)
	for i := range 20 {
		copy(contig[2000*i:], s.noisy(contig[45_000:45_300], 0.03, 0))
	}
	var reads []align.Read
	for range 400 {
		reads = append(reads, align.Read{Seq: s.noisy(contig[s.IntN(49_000):][:30+s.IntN(70)], 0.02, 0)})
	}
	g, options := newGenome(t, index.Fast, contig), align.DefaultOptions()
	usual := g.mapReads(t, options, reads...)
	for _, options.MinSeedLength = range []int{1, 10, 19, 64, 1000} {
		for i, result := range g.mapReads(t, options, reads...) {
			if got, want := partOn(result, 0).MapQ, partOn(usual[i], 0).MapQ; got < want {
				t.Errorf("MinSeedLength %d: %s has MAPQ %d, and otherwise %d", options.MinSeedLength, reads[i].Seq, got, want)
			}
		}
	}
}

func TestAMateVouchesForAWeakReadButNotForAForeignOne(t *testing.T) {
	const count = 200
	s := newSource(54)
	contig := s.bases(200_000)
	g, options := newGenome(t, index.Fast, contig), align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 400, SD: 40}
	var weak, foreign []align.Read
	for i := range count {
		pair := pairOf(contig[900*i:][:400], 100)
		pair[1].Seq = slices.Concat(aligntest.Substituted(pair[1].Seq[:34], 10, 22), s.bases(66))
		weak = append(weak, pair...)
		pair[1].Seq = s.bases(100)
		foreign = append(foreign, pair...)
	}
	for _, options.MinScore = range []int{0, 40} {
		found, invented := 0, 0
		weakResults, foreignResults := g.mapReads(t, options, weak...), g.mapReads(t, options, foreign...)
		for i := range count {
			if r := weakResults[2*i+1]; isAt(r, 900*i+366, 34) && r.Proper {
				found++
			}
			invented += len(foreignResults[2*i+1].Parts)
		}
		if found < count*98/100 || invented > count/100 {
			t.Errorf("MinScore %d: of %d mates, %d weak ones are placed and %d foreign ones", options.MinScore, count, found, invented)
		}
	}
}

func TestInsertsOfUnderThirtyBasesAreProperPairs(t *testing.T) {
	const tiny, length = 50, 60
	s := newSource(55)
	contig := s.bases(200_000)
	var reads []align.Read
	for i := range 10 * tiny {
		fragment := contig[300*i:][:30+int(min(500, 80*s.ExpFloat64()))]
		if i < tiny {
			fragment = fragment[:25+i%5]
		}
		adapter := []byte(truSeqAdapter + "ACG")
		reads = append(reads, align.Read{Seq: slices.Concat(fragment, adapter)[:length], Role: align.First},
			align.Read{Seq: slices.Concat(reverseComplement(fragment), adapter)[:length], Role: align.Second})
	}
	for i, result := range newGenome(t, index.Fast, contig).mapReads(t, align.DefaultOptions(), reads...)[:2*tiny] {
		if !isAt(result, i/2*300, 25) || !result.Proper {
			t.Errorf("%s gives %q, proper %v", reads[i].Seq, spellParts(result), result.Proper)
		}
	}
}

func TestNoisyPairsAreFoundByShortSeedsWhereQualitiesAreGood(t *testing.T) {
	const count, length = 100, 100
	s := newSource(56)
	contig := s.bases(300_000)
	var reads []align.Read
	for i := range count {
		for _, read := range pairOf(contig[2000*i:][:400], length) {
			// The ten bases between two errors are fewer than any other seed has in this genome.
			errors := aligntest.Every(11, s.IntN(11), length)
			read.Seq, read.Qual = aligntest.Substituted(read.Seq, errors...), bytes.Repeat([]byte("I"), length)
			for _, at := range errors {
				read.Qual[at] = '#'
			}
			reads = append(reads, read)
		}
	}
	found := 0
	for i, result := range newGenome(t, index.Fast, contig).mapReads(t, align.DefaultOptions(), reads...) {
		if isAt(result, i/2*2000+i%2*300, length) && result.Proper {
			found++
		}
	}
	if found < len(reads)*95/100 {
		t.Errorf("%d of %d reads are placed", found, len(reads))
	}
}

func TestAReadOfManyExactCopiesIsFoundThoughErrorsEndAllItsSeeds(t *testing.T) {
	s := newSource(55)
	unit := s.bases(171)
	array := bytes.Repeat(unit, 100)
	g := newGenome(t, index.Fast, slices.Concat(s.bases(20_000), array, s.bases(20_000)))
	var reads []align.Read
	for start := range unit {
		reads = append(reads, align.Read{Seq: s.eitherStrand(aligntest.Substituted(array[start:][:100], 0, 25, 50, 75, 99))})
	}
	for i, result := range g.mapReads(t, align.DefaultOptions(), reads...) {
		if len(result.Parts) != 1 || result.Parts[0].Score < 75 || result.Parts[0].MapQ > 0 {
			t.Fatalf("read %d gives %+v", i, result.Parts)
		}
	}
}

func TestAMicrosatelliteIsFoundAfterRescuesHaveSpentItsEffort(t *testing.T) {
	s := newSource(56)
	copied, array := s.bases(300), bytes.Repeat([]byte("GCAGT"), 60)
	contig := slices.Concat(s.bases(5000), array)
	for range 6 {
		contig = slices.Concat(contig, s.bases(3000), copied)
	}
	g, options := newGenome(t, index.Fast, contig), align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 300, SD: 30}
	got := g.mapReads(t, options, align.Read{Seq: copied[:100], Role: align.First}, align.Read{Seq: array[:100], Role: align.Second})[1]
	if len(got.Parts) != 1 || got.Parts[0].Score < 50 || got.Parts[0].MapQ > 3 {
		t.Errorf("got %+v", got.Parts)
	}
}
