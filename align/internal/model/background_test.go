package model

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
)

func TestBackgroundKnowsShortTandemRepeats(t *testing.T) {
	const length = 84
	e, s := new(Tally).Evidence(), aligntest.NewSource(1)
	qualities := bytes.Repeat([]byte("I"), length)
	random := float64(length * e.Random['I'])
	tandem := func(unit string) []byte { return bytes.Repeat([]byte(unit), length/len(unit)) }
	background := make(Background, 500)
	for _, c := range []struct {
		name            string
		bases           []byte
		lowest, highest float64 // shares of what random sequence costs
	}{
		{"random", s.Bases(length), 0.95, 1},
		{"a homopolymer", tandem("G"), 0.05, 0.2},
		{"a unit of six", tandem("TTAGGG"), 0.1, 0.25},
		{"a repeat with a flaw", aligntest.Substituted(tandem("CA"), 40), 0.15, 0.3},
		{"a unit of twelve", tandem("ACGTTGCATCAG"), 0.95, 1},
		{"half a repeat", slices.Concat(s.Bases(length/2), tandem("A")[:length/2]), 0.5, 0.65},
	} {
		background = background.Of(c.bases, qualities, &e)
		whole := background.Stretch(0, length)
		if share := float64(whole) / random; share < c.lowest || share > c.highest {
			t.Errorf("%s costs %.2f of random sequence", c.name, share)
		}
		if len(background) != length+1 || !slices.IsSorted(background) || background.Stretch(0, 30)+background.Stretch(30, length) != whole {
			t.Errorf("%s has the background %v", c.name, background)
		}
	}
}

func TestBackgroundEqualsThePlainOne(t *testing.T) {
	rng, e := rand.New(rand.NewPCG(1, 1)), new(Tally).Evidence()
	e.Mismatch['!'] = -Phred
	for length := range 300 {
		bases, qualities, period := make([]byte, length), make([]byte, length), 1+rng.IntN(maxPeriod+2)
		for i := range bases {
			if bases[i], qualities[i] = "ACGT"[rng.IntN(4)], byte('!'+rng.IntN(45)); i >= period && rng.IntN(10) > 0 {
				bases[i] = bases[i-period]
			}
		}
		want := make(Background, length+1)
		if want.fillPlain(bases, qualities, &e); !slices.Equal(Background(nil).Of(bases, qualities, &e), want) {
			t.Fatalf("%s with qualities %s has another background than %v", bases, qualities, want)
		}
	}
}
