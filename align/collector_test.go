package align_test

import (
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

func TestEveryPartHasItsOwnRivals(t *testing.T) {
	s := newSource(43)
	unique, twin := s.bases(9000), s.bases(3000)
	g := newGenome(t, index.Fast, unique, twin, twin)
	for _, scale := range []int{1, 20} {
		for _, fivePrime := range []bool{false, true} {
			options := align.DefaultOptions()
			options.PrimaryAt5Prime = fivePrime
			r := g.mapReads(t, options, align.Read{Seq: slices.Concat(twin[500:][:60*scale], unique[3000:][:90*scale])})[0]
			if len(r.Parts) != 2 || (r.Parts[0].Contig > 0) != fivePrime || len(r.Rivals) != len(r.Parts[0].Rivals) {
				t.Fatalf("%d bases: %+v", 150*scale, r)
			}
			for _, part := range r.Parts {
				if len(part.Rivals) != min(part.Contig, 1) || part.Contig > 0 && part.Rivals[0].Contig != 3-part.Contig {
					t.Errorf("%d bases: %s has the rivals %+v", 150*scale, spell(part), part.Rivals)
				}
			}
		}
	}
}

func TestTheProperFlagFollowsThePartAtThe5PrimeEnd(t *testing.T) {
	s := newSource(44)
	near, far := s.bases(20_000), s.bases(5000)
	g := newGenome(t, index.Fast, near, far)
	options := align.DefaultOptions()
	options.PrimaryAt5Prime, options.Insert = true, align.InsertSize{Mean: 400, SD: 40}
	mate := align.Read{Seq: reverseComplement(near[9250:9400]), Role: align.Second}
	results := g.mapReads(t, options,
		align.Read{Seq: slices.Concat(far[1000:1050], near[9000:9100]), Role: align.First}, mate,
		align.Read{Seq: slices.Concat(near[9000:9050], far[1000:1100]), Role: align.First}, mate)
	for i, want := range []bool{false, false, true, true} {
		if results[i].Proper != want {
			t.Errorf("read %d at %s: proper is not %v", i, spellParts(results[i]), want)
		}
	}
}

func TestLongReadsAreScoredOnTheGivenScale(t *testing.T) {
	s := newSource(45)
	contig := s.bases(30_000)
	g := newGenome(t, index.Fast, contig)
	options := align.DefaultOptions()
	options.LongScale, options.MinScore = options.Scoring, 700
	noisy := s.noisy(contig[5000:9000], 0.02, 0.01)
	noisy[2000] = 'N'
	results := g.mapReads(t, options, align.Read{Seq: noisy}, align.Read{Seq: contig[:699]}, align.Read{Seq: contig[:700]},
		align.Read{Seq: slices.Concat(contig[10_000:11_500], []byte("N"), contig[14_500:16_000])})
	asShort := options
	asShort.Strategy = align.Short // the checker then works out the score by Scoring
	if err := g.check(&asShort, noisy, &results[0].Parts[0]); err != nil {
		t.Error(err)
	}
	if len(results[1].Parts) > 0 || len(results[2].Parts) != 1 || results[2].Parts[0].Score != 700 {
		t.Errorf("around the lowest score: %+v", results[1:3])
	}
	if parts := results[3].Parts; len(parts) == 0 || parts[0].Score < 1500 || parts[0].Score > 1510 {
		t.Errorf("across a deletion that costs more than the read earns: %+v", parts)
	}
}

func TestCloseRivalsAreListedBestFirstUnlessThereAreTooMany(t *testing.T) {
	s := newSource(46)
	unit := s.bases(100)
	g := newGenome(t, index.Fast, aligntest.Substituted(unit, 50, 70), aligntest.Substituted(unit, 50), unit, s.bases(5000))
	for _, c := range []struct {
		share float64
		most  int
		all   bool
		want  []int
	}{{0.9, 2, false, []int{95, 90}}, {0.91, 2, false, []int{95}}, {0.9, 1, false, nil}, {0.91, 1, true, []int{95, 90}}} {
		options := align.DefaultOptions()
		options.RivalShare, options.MaxRivals, options.AllRivals = c.share, c.most, c.all
		var got []int
		for _, rival := range g.mapReads(t, options, align.Read{Seq: unit})[0].Rivals {
			got = append(got, rival.Score)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestRivalsCoverATrimmedTailToo(t *testing.T) {
	const adapter = "AGATCGGAAGAGCACACGTC"
	s := newSource(47)
	unit := s.bases(80)
	g := newGenome(t, index.Fast, slices.Concat(s.bases(500), unit, s.bases(500), reverseComplement(aligntest.Substituted(unit, 40)), s.bases(500)))
	options := align.DefaultOptions()
	options.Trim, options.Adapters = true, adapter
	got := g.mapReads(t, options, align.Read{Seq: slices.Concat(unit, []byte(adapter))})[0]
	if spellParts(got) != "c0:500+ 80M20S" || len(got.Rivals) != 1 || spell(got.Rivals[0]) != "c0:1080- 20S80M" {
		t.Errorf("got %+v", got)
	}
}
