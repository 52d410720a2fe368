package short

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/library"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
)

const (
	insertMean, insertSD = 400, 40
	// humanBases lets a small contig be judged as a piece of a large genome.
	humanBases = 3_000_000_000
)

// placement is where a read's primary part lies; start is -1 if it has none.
type placement struct {
	start, mapQ int
	proper      bool
}

// bench maps reads to one contig, as from a library with a known insert size.
type bench struct {
	*Mapper
	from   library.Model
	placed []placement
	counts []int
}

func newBench(t *testing.T, contig []byte, changes ...func(*Settings)) *bench {
	gaps := dp.Gaps{{Open: 6, Extend: 1}, {Open: 6, Extend: 1}}
	settings := Settings{
		Extend:   extend.Settings{Scoring: dp.Scoring{Match: 1, Mismatch: 4, Unknown: 1, Deletion: gaps, Insertion: gaps}, Clip: [2]int{5, 5}, MaxGap: 100},
		Seed:     seed.Settings{RareLength: 14, MaxOccurrences: 500},
		Unpaired: 17, ReferenceBases: humanBases,
	}
	for _, change := range changes {
		change(&settings)
	}
	searcher, _ := aligntest.Searcher(t, contig)
	b := &bench{from: *library.Unknown()}
	b.from.Pairs = pair.Inward(model.NormalInserts(insertMean, insertSD, 0, 0))
	b.Mapper = New(settings, extend.Text{Searcher: searcher}, func(number int, _ *seq.Read, outcome *extend.Outcome) {
		b.counts[number]++
		if b.placed[number].start = -1; len(outcome.Parts) > 0 {
			first := outcome.Parts[0]
			b.placed[number] = placement{int(first.Hit.StartDiagonal() - first.Hit.Origin), first.MapQ, outcome.Proper}
		}
	})
	return b
}

func single(bases []byte) Fragment { return Fragment{Reads: [2]Input{{Letters: bases}}} }

// mates returns an inward pair, of which the second read is given as the contig spells it.
func mates(first, second []byte) Fragment {
	return Fragment{Reads: [2]Input{{Letters: first}, {Letters: aligntest.ReverseComplement(second)}}, Paired: true}
}

// place returns two placements a fragment.
func (b *bench) place(batch ...Fragment) []placement {
	b.placed, b.counts = make([]placement, 2*len(batch)), make([]int, 2*len(batch))
	for i := range batch {
		batch[i].Number = 2 * i
	}
	b.Map(batch, &b.from)
	return b.placed
}

func TestEveryReadIsReportedOnce(t *testing.T) {
	s := aligntest.NewSource(1)
	contig := s.Bases(10_000)
	b := newBench(t, contig)
	for _, size := range []int{0, 1, groupSize, groupSize + 1, 3*groupSize - runLength/2} {
		var batch []Fragment
		var want []int
		for i := range size {
			f := mates(contig[10*i:][:s.IntN(100)], s.Bases(s.IntN(100)))
			f.Paired = i%2 == 1
			batch, want = append(batch, f), append(want, 1, i%2)
		}
		if b.place(batch...); !slices.Equal(b.counts, want) {
			t.Errorf("%d fragments are reported %v times", size, b.counts)
		}
	}
}

func TestAShortMatchMayBeChance(t *testing.T) {
	contig := aligntest.NewSource(2).Bases(10_000)
	b := newBench(t, contig)
	for length := 16; length <= 23; length++ {
		// So many places in the genome would match a random read of this length.
		chance := -10 * math.Log10(2*humanBases/math.Pow(4, float64(length)))
		got := b.place(single(contig[700:][:length]))[0]
		if mapped := got.start == 700; float64(got.mapQ) > max(0, chance) || chance < 15 && mapped || chance > 25 && (!mapped || got.mapQ < 15) {
			t.Errorf("%d bases, against which chance has %.0f: got %+v", length, chance, got)
		}
	}
}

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
		want := model.Quality(math.Exp(-float64(deviations*deviations) / 2))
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

func TestEachRivalAddsItsLikelihood(t *testing.T) {
	for _, rivals := range []int{1, 4, 16} {
		s := aligntest.NewSource(7)
		unit := s.Bases(100)
		contig := slices.Clone(unit)
		for i := range rivals {
			contig = slices.Concat(contig, s.Bases(200), aligntest.Substituted(unit, 10+5*i))
		}
		b := newBench(t, contig)
		want := model.Quality(float64(rivals) * float64(b.from.Evidence.Odds[model.NoQuality]))
		if got := b.place(single(unit))[0]; got.start != 0 || got.mapQ > want+1 || got.mapQ < want-3 {
			t.Errorf("%d rivals with one mismatch: got %+v, want MAPQ %d", rivals, got, want)
		}
	}
}

func TestCopiesThatWereNotLocatedCountAsRivals(t *testing.T) {
	const copies = 2000
	s := aligntest.NewSource(8)
	unit := s.Bases(60)
	read := aligntest.Substituted(unit, 30)
	contig := slices.Clone(read)
	for range copies {
		contig = append(append(contig, s.Bases(10)...), unit...)
	}
	b := newBench(t, contig)
	// Each copy needs only one error to give the read, and together they are likelier than its exact match.
	if got := b.place(single(read))[0]; got.start != 0 || got.mapQ > 3 {
		t.Errorf("got %+v", got)
	}
}

func TestSurveyCountsReadsWithOneClearPlace(t *testing.T) {
	s := aligntest.NewSource(9)
	contig := s.Bases(10_000)
	copy(contig[9000:], contig[8000:8100])
	flawed := mates(aligntest.Substituted(contig[1000:1100], 3, 95), slices.Concat(contig[1300:1310], contig[1312:1402]))
	flawed.Reads[0].Qualities = slices.Concat(bytes.Repeat([]byte("I"), 90), bytes.Repeat([]byte("+"), 10))
	batch := []Fragment{flawed, single(contig[3000:3080]), single(contig[8000:8100]), single(s.Bases(100)), mates(contig[7700:7800], contig[8000:8100])}
	var got library.Sample
	b := newBench(t, contig)
	if !b.Survey(batch, 0, &got) || b.Survey(batch, 1, &got) {
		t.Error("the batch is not one group")
	}
	want := model.Tally{
		Bases: [256]float32{'I': 90, '+': 10, model.NoQuality: 180}, Mismatches: [256]float32{'I': 1, '+': 1},
		Gaps: 1, Reads: 3, Squares: 4,
	}
	if got.Errors != want || len(got.Inserts) != 1 || !got.Paired {
		t.Errorf("got %v", got)
	}
}
