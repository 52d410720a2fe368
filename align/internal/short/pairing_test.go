package short

import (
	"math"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/seed"
)

func TestAPairOfShortMatchesIsWeighedAsOne(t *testing.T) {
	contig := aligntest.NewSource(3).Bases(10_000)
	b := newBench(t, contig)
	if got := b.place(mates(contig[700:718], contig[1082:1100])); got[0].start != 700 || got[1].start != 1082 || !got[0].proper {
		t.Errorf("two matches of 18 bases at the usual distance: got %+v", got)
	}
	if got := b.place(mates(contig[700:718], contig[5082:5100])); got[0].start >= 0 || got[1].start >= 0 {
		t.Errorf("far apart: got %+v", got)
	}
	if got := b.place(mates(contig[700:721], nil))[0]; got.start != 700 || got.mapQ > 28 {
		t.Errorf("21 bases without a mate: got %+v", got)
	}
}

func TestTheInsertSizeChoosesBetweenTandemCopies(t *testing.T) {
	const length = 60
	s := aligntest.NewSource(4)
	for _, deviations := range []int{-3, 2, 3} {
		contig := s.Bases(5000)
		near := 1000 + insertMean - length
		copy(contig[near+deviations*insertSD:], contig[near:near+length])
		b := newBench(t, contig)
		want := mapQ(math.Exp(-float64(deviations*deviations) / 2))
		for cut := range 8 {
			got := b.place(mates(contig[1000:1100-cut], contig[near:near+length]))
			if got[1].start != near || got[1].mapQ < want-2 || got[1].mapQ > want+1 || got[0].mapQ < 50 {
				t.Errorf("with a copy %d deviations off: got %+v, want MAPQ %d", deviations, got, want)
			}
		}
	}
}

func TestMatesArePlacedApartOnlyForEnoughGain(t *testing.T) {
	for mismatches, want := range map[int]int{1: 1300, 2: 1300, 6: 4000} {
		contig := aligntest.NewSource(5).Bases(5000)
		mate := aligntest.Substituted(contig[1300:1400], aligntest.Every(15, 10, 100)[:mismatches]...)
		copy(contig[4000:], mate)
		if got := newBench(t, contig).place(mates(contig[1000:1100], mate))[1]; got.start != want || got.proper != (want == 1300) {
			t.Errorf("%d mismatches beside its mate: got %+v", mismatches, got)
		}
		if got := newBench(t, contig, func(s *Settings) { s.SkipPairing = true }).place(mates(contig[1000:1100], mate))[1]; got.start != 4000 {
			t.Errorf("%d mismatches, without pairing: got %+v", mismatches, got)
		}
	}
}

func TestASeedlessMateIsLookedForBesideEveryCopy(t *testing.T) {
	const copies, period = 12, 1000
	s := aligntest.NewSource(6)
	contig := s.Bases(200_000)
	var batch []Fragment
	for at := 0; at < copies*period; at += period {
		copy(contig[at:], contig[:100])
		batch = append(batch, mates(contig[:100], aligntest.Substituted(contig[at+300:at+400], aligntest.Every(9, 8, 100)...)))
	}
	for i, got := range newBench(t, contig).place(batch...) {
		if got.start != i/2*period+i%2*300 || got.mapQ < 30 || !got.proper {
			t.Errorf("read %d: got %+v", i, got)
		}
	}
	if got := newBench(t, contig, func(s *Settings) { s.SkipRescue = true }).place(batch[0]); got[0].mapQ > 0 || got[1].start >= 0 {
		t.Errorf("without rescue: got %+v", got)
	}
}

func TestATiedPairIsNotScannedForBesideWorseCopies(t *testing.T) {
	const copies, period = 8, 1000
	for twins, want := range map[int]struct{ rescues, mapQ int }{1: {copies, judge.MaxMapQ}, 2: {0, 0}} {
		s := aligntest.NewSource(17)
		contig := s.Bases(50_000)
		first, second := s.Bases(100), s.Bases(100)
		for i := range copies {
			if copy(contig[i*period:], aligntest.Substituted(first, 2)); i < twins {
				copy(contig[i*period:], first)
				copy(contig[i*period+300:], second)
			}
		}
		b := newBench(t, contig)
		got := b.place(mates(first, aligntest.Substituted(second, aligntest.Every(9, 8, 100)...)))
		if rescues := b.pool[0].rescues; rescues != want.rescues || got[1].mapQ != want.mapQ || got[1].start%period != 300 {
			t.Errorf("%d exact places: %d rescues give %+v", twins, rescues, got)
		}
	}
}

func TestATieDoesNotHideABetterPair(t *testing.T) {
	const period = 1000
	s := aligntest.NewSource(18)
	contig, first, second := s.Bases(50_000), s.Bases(100), s.Bases(100)
	// Only the last copy of the first read has the second whole beside it. That hit is forgotten once seeded.
	for i := range 3 {
		copy(contig[i*period:], first)
		copy(contig[i*period+300:], aligntest.Substituted(second, aligntest.Every(3, 2, 20)...))
	}
	copy(contig[2*period+300:], second)
	b := newBench(t, contig)
	f := b.start(mates(first, second))
	b.search(seed.FirstTiles)
	mate := &f.reads[1]
	mate.Hits = slices.DeleteFunc(mate.Hits, func(hit extend.Hit) bool { return hit.Cost == 0 })
	mate.Ledger.Reset(mate.bases(), mate.Qualities, &b.from.Evidence)
	for i := range f.reads[0].Hits[:2] {
		b.rescueBeside(&f.reads[0].Hits[i], true, mate, noLimit, false)
		f.reads[0].Hits[i].Scanned = true
	}
	b.update(mate)
	b.weighPair(f)
	tie := b.pair.Contested / b.pair.Best
	if b.rescue(f, seed.LastTiles); tie < 0.9 || mate.bestCost() != 0 {
		t.Errorf("beside rivals of %g, the mate's best hit costs %d", tie, mate.bestCost())
	}
}

func TestMatesThatOverlapAreOneMatch(t *testing.T) {
	contig := aligntest.NewSource(13).Bases(10_000)
	b := newBench(t, contig)
	for length, want := range map[int]int{18: -1, 24: 700} {
		if got := b.place(mates(contig[700:][:length], contig[700:][:length])); got[0].start != want || got[1].start != want {
			t.Errorf("an insert of %d bases: got %+v", length, got)
		}
	}
}

func TestAWeakMateMayBeChance(t *testing.T) {
	contig := aligntest.NewSource(14).Bases(10_000)
	b := newBench(t, contig)
	weak := func(insert, match int) placement {
		spoilt := slices.Concat(aligntest.Every(1, 0, 40), aligntest.Every(1, 40+match, 100))
		return b.place(mates(contig[1000:1100], aligntest.Substituted(contig[900+insert:][:100], spoilt...)))[1]
	}
	far, near, longer := weak(insertMean+3*insertSD, 13), weak(insertMean, 14), weak(insertMean, 20)
	if far.start >= 0 || near.start != 1300 || near.mapQ > 35 || longer.mapQ < 50 {
		t.Errorf("got %+v for 13 bases at an odd distance, and %+v for 14 and %+v for 20 at the usual one", far, near, longer)
	}
}

func TestANoisyMateIsScannedForClosely(t *testing.T) {
	contig := aligntest.NewSource(15).Bases(200_000)
	b := newBench(t, contig)
	for name, errors := range map[string][]int{
		"nine bases at most, across the scan's tiles": slices.Concat(aligntest.Every(16, 4, 100), aligntest.Every(16, 14, 100)),
		"a first tile apart from all that aligns":     slices.Concat([]int{0, 1}, aligntest.Every(1, 10, 50), aligntest.Every(10, 59, 99)),
	} {
		if got := b.place(mates(contig[1000:1100], aligntest.Substituted(contig[1300:1400], errors...)))[1]; got.start != 1300 || got.mapQ < 50 {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestPairsThatWereNotLocatedCountAsRivals(t *testing.T) {
	const copies = 2000
	s := aligntest.NewSource(16)
	unit := s.Bases(insertMean)
	own := aligntest.Substituted(unit, 30)
	contig := slices.Concat(own, slices.Repeat(unit, copies))
	// As for a single read, the copies together are likelier than the exact match.
	for _, got := range newBench(t, contig).place(mates(own[:60], own[insertMean-60:])) {
		if got.start < 0 || got.mapQ > 3 {
			t.Errorf("got %+v", got)
		}
	}
}
