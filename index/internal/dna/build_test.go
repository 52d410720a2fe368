package dna

import (
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/sais"
)

func TestBuildInPiecesEqualsBuildFromSuffixArray(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for trial, length := range []int{1, 2, 62, 63, 64, 126, 127, 128, 129, 255, 1000, 4095, 20_000, 70_000, 150_000} {
		text, census := make([]fm.Symbol, length), Census{Length: int64(length)}
		for i := range text {
			if text[i] = A + fm.Symbol(random.IntN(4)); random.IntN(8<<(trial%3*3)) == 0 {
				text[i] = fm.Symbol(random.IntN(Symbols))
			}
			if !IsBase(text[i]) {
				census.Rare++
			}
		}
		rate, suffixes := []int64{4, 1, 3, 32}[trial%4], make([]int32, length)
		sais.Sort(text, suffixes, Symbols)
		want := FromSuffixArray(text, suffixes, rate, 1)
		got, err := Build(text, BuildOptions{
			Census: census, SampleRate: rate, Threads: 3,
			Plan:        construct.Plan{Threads: 2, PieceLength: int64(length/5 + 1)},
			ReleaseText: func() { clear(text) }, Progress: func(string, int64, int64) {},
		})
		if err == nil {
			err = SameSections(got.Sections(), want.Sections())
		}
		if err != nil {
			t.Errorf("%d symbols: %v", length, err)
		}
	}
}
