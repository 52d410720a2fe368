package model

import (
	"math"
	"testing"
)

// tallyOf returns the tally of 2,000 reads of 100 bases, spread evenly over qualities with the given error rates.
func tallyOf(rates map[byte]float32) *Tally {
	t := &Tally{Reads: 2000}
	for q, rate := range rates {
		t.Bases[q] = 200_000 / float32(len(rates))
		t.Mismatches[q] = rate * t.Bases[q]
	}
	return t
}

func mismatchAt(rate float32) float64 { return -10 * math.Log10(float64(rate/3/(1-rate))) }

func TestEvidenceFollowsTheErrorsAndNotTheClaims(t *testing.T) {
	for name, rates := range map[string]map[byte]float32{
		"true":        {'+': 0.1, '5': 0.01, '?': 0.001},
		"binned":      {'#': 0.3, ',': 0.05, 'F': 0.002},
		"boastful":    {'5': 0.1, 'I': 0.02},
		"constant":    {'I': 0.03},
		"all lowest":  {'!': 0.005},
		"absent":      {NoQuality: 0.03},
		"meaningless": {'#': 0.01, '5': 0.01, 'I': 0.01},
		"upside down": {'+': 0.005, 'I': 0.05},
	} {
		e, mean := tallyOf(rates).Evidence(), float32(0)
		for q, rate := range rates {
			mean += rate / float32(len(rates))
			if got, want := inPhred(e.Mismatch[q]), mismatchAt(rate); math.Abs(got-want) > 1 || PenaltyOf(float64(e.Odds[q])) != e.Mismatch[q] {
				t.Errorf("%s: a mismatch at %q costs %g, want %g", name, q, got, want)
			}
			if got, want := inPhred(RandomBase-e.Random[q]), -10*math.Log10(float64(1-rate)); math.Abs(got-want) > 0.25 {
				t.Errorf("%s: a match at %q tells %g less than a sure one, want %g", name, q, got, want)
			}
		}
		if got, want := inPhred(e.UsualMismatch), mismatchAt(mean); math.Abs(got-want) > 0.5 {
			t.Errorf("%s: the usual mismatch costs %g, want %g", name, got, want)
		}
	}
}

func TestMeaninglessQualitiesWeighLittleEvenIfUnseen(t *testing.T) {
	e := tallyOf(map[byte]float32{'#': 0.01, '5': 0.01, 'I': 0.01}).Evidence()
	if got, want := inPhred(e.Mismatch['+']), mismatchAt(0.01); math.Abs(got-want) > 1 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestPriorsTakeQualitiesAtTheirWord(t *testing.T) {
	e := new(Tally).Evidence()
	if got, want := inPhred(e.Mismatch['+']), mismatchAt(0.1); math.Abs(got-want) > 0.5 {
		t.Errorf("a mismatch at quality 10 costs %g, want %g", got, want)
	}
	for q := int('!'); q < 256; q++ {
		// The sample differs from the reference too, which no quality rules out.
		if e.Mismatch[q] <= 0 || e.Mismatch[q] > 35*Phred || q > '!' && e.Mismatch[q] < e.Mismatch[q-1] {
			t.Errorf("a mismatch at %q costs %g", byte(q), inPhred(e.Mismatch[q]))
		}
	}
}

func TestGapsAreLearnt(t *testing.T) {
	tally := tallyOf(map[byte]float32{'I': 0.01})
	tally.Gaps = 400 // an insertion in a thousand bases, and a deletion
	if e := tally.Evidence(); math.Abs(inPhred(e.GapOpen)-30) > 0.3 {
		t.Errorf("a gap costs %g", inPhred(e.GapOpen))
	}
}

func TestShapeTellsHowAlikeTheReadsAre(t *testing.T) {
	// Two mismatches a read have the variance 2 + 4/shape.
	for variance, want := range map[float32]float64{2: maxShape, 3: 4, 6: 1, 50: minShape} {
		tally := tallyOf(map[byte]float32{'I': 0.02})
		tally.Squares = tally.Reads * (variance + 4)
		if e := tally.Evidence(); !near(e.shape, want, 0.01) {
			t.Errorf("variance %g gives shape %g, want %g", variance, e.shape, want)
		}
	}
}

func TestAddThinsOlderReads(t *testing.T) {
	of := func(n float32) Tally {
		return Tally{Bases: [256]float32{'I': 100 * n}, Mismatches: [256]float32{'I': n}, Gaps: n, Reads: n, Squares: 2 * n}
	}
	for _, c := range []struct{ old, added, want float32 }{{0, 10, 10}, {30, 10, 40}, {128, 36, 100}, {50, 200, 200}} {
		got, added := of(c.old), of(c.added)
		if got.Add(&added, 100); got != of(c.want) {
			t.Errorf("%+v: got %g reads and %g bases", c, got.Reads, got.Bases['I'])
		}
	}
}
