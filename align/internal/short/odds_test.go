package short

import (
	"math"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/model"
)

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

func TestEachRivalAddsItsLikelihood(t *testing.T) {
	for _, rivals := range []int{1, 4, 16} {
		s := aligntest.NewSource(7)
		unit := s.Bases(100)
		contig := slices.Clone(unit)
		for i := range rivals {
			contig = slices.Concat(contig, s.Bases(200), aligntest.Substituted(unit, 10+5*i))
		}
		b := newBench(t, contig)
		want := mapQ(float64(rivals) * float64(b.from.Evidence.Odds[model.NoQuality]))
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

func TestOneMoreMismatchTellsLessInANoisyRead(t *testing.T) {
	s := aligntest.NewSource(10)
	unit := s.Bases(250)
	b := newBench(t, slices.Concat(unit, s.Bases(200), aligntest.Substituted(unit, 200)))
	got := b.place(single(unit), single(aligntest.Substituted(unit, aligntest.Every(6, 10, 82)...)))
	// Twelve errors where two were expected make another about four times as likely.
	if clean, noisy := got[0], got[2]; noisy.start != 0 || noisy.mapQ > clean.mapQ-4 || noisy.mapQ < clean.mapQ-9 {
		t.Errorf("got %+v for a clean read and %+v for a noisy one", clean, noisy)
	}
}

func TestAPlainBaseIsLikelierThanOneAlleleOfACode(t *testing.T) {
	s := aligntest.NewSource(11)
	plain := s.Bases(100)
	plain[30], plain[60] = 'A', 'C'
	coded := slices.Clone(plain)
	coded[30], coded[60] = 'R', 'Y'
	b := newBench(t, slices.Concat(plain, s.Bases(200), coded), func(s *Settings) { s.Judge.HasCodes = true })
	if got := b.place(single(plain))[0]; got.start != 0 || got.mapQ != mapQ(0.25) {
		t.Errorf("got %+v", got)
	}
}

func TestAFurtherPartNeedsMoreEvidenceThanARead(t *testing.T) {
	contig := aligntest.NewSource(12).Bases(10_000)
	b := newBench(t, contig)
	for length, want := range map[int]int{24: 1, 27: 1, 35: 2} {
		// A 5' end is where the first seeds lie, so the match is seen in either case.
		other := slices.Concat(contig[5000:][:length], aligntest.Substituted(contig[5000+length:][:1], 0))
		if got := b.place(single(slices.Concat(other, contig[1000:1100])))[0]; got.parts != want {
			t.Errorf("%d bases from elsewhere: got %+v", length, got)
		}
	}
}
