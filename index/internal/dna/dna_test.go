package dna

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
	"github.com/wavelign/wavelign/index/internal/sais"
)

func build(text []byte, rate int) *Index {
	suffixes := make([]int32, len(text))
	sais.Sort(text, suffixes, Symbols)
	return FromSuffixArray(text, suffixes, int64(rate), 2)
}

var subject = fmtest.Subject{
	Alphabet: Symbols,
	Build:    func(text []byte, rate int) (fm.Layout, error) { return build(text, rate), nil },
	Open:     func(sections []fm.Section) (fm.Layout, error) { return Open(sections) },
}

// genome returns bases with one rare symbol in about every given number.
func genome(rng *rand.Rand, n, rareEvery int) []byte {
	text := make([]byte, n)
	for i := range text {
		if text[i] = A + byte(rng.IntN(4)); rng.IntN(rareEvery) == 0 {
			text[i] = byte(rng.IntN(Symbols))
		}
	}
	return text
}

func TestLayoutEqualsScan(t *testing.T) {
	fmtest.Run(t, subject)
	rng := rand.New(rand.NewPCG(1, 1))
	for _, rareEvery := range []int{30, 300, 1 << 30} {
		text := genome(rng, 9000, rareEvery)
		subject.Check(t, text, 4)
		subject.CheckDamage(t, text[:2000], 4, 10)
	}
}

func TestKmerTableEqualsSearch(t *testing.T) {
	// The run of A overflows a group's 16-bit counts.
	text := append(genome(rand.New(rand.NewPCG(2, 2)), 30_000, 200), bytes.Repeat([]byte{A}, 70_000)...)
	ix := build(text, 4)
	if len(ix.Kmers.wide) == 0 {
		t.Fatal("no wide group is tested")
	}
	pattern := make([]byte, ix.Kmers.K)
	for key := range Key(4 * groupCount(ix.Kmers.K)) {
		for i := range pattern {
			pattern[i] = A + byte(key>>(2*i)&3)
		}
		if got, want := ix.Kmers.Rows(key), fmtest.Search(ix, pattern); got != want && got.Size()+want.Size() > 0 {
			t.Fatalf("k-mer %v has rows %v, want %v", pattern, got, want)
		}
	}
}

func TestWindowEqualsSymbols(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	text := genome(rng, 9000, 700)
	checkWindows(t, rng, build(text, 4).Text, text)
}

func checkWindows(t *testing.T, rng *rand.Rand, packed *Text, text []byte) {
	t.Helper()
	padded := append(append(make([]byte, 300), text...), make([]byte, 600)...)
	for start := -300; start < len(text)+100; start++ {
		window := make([]Planes, 1+rng.IntN(4))
		packed.Window(window, fm.Pos(start))
		for i, got := range window {
			if want := SymbolPlanes(padded[300+start+64*i:][:64]); got != want {
				t.Fatalf("word %d of the window at %d is %x, want %x", i, start, got, want)
			}
		}
	}
}

func TestCountsCarryAcrossSupers(t *testing.T) {
	const rows = 1<<SuperShift + 5000
	chunk := genome(rand.New(rand.NewPCG(4, 4)), 1<<12, 100)
	chunk[0] = Separator
	builder := NewBWTBuilder(rows)
	for done := 0; done < rows; done += len(chunk) {
		builder.Append(chunk[:min(len(chunk), rows-done)])
	}
	bwt := builder.Finish(0)
	for _, row := range []int{1<<SuperShift - 70, 1<<SuperShift - 1, 1 << SuperShift, 1<<SuperShift + 64, rows} {
		for symbol := A; symbol < Symbols; symbol++ {
			want := row/len(chunk)*bytes.Count(chunk, []byte{symbol}) + bytes.Count(chunk[:row%len(chunk)], []byte{symbol})
			if got := bwt.Step(symbol, fm.Row(row)) - bwt.First[symbol]; int(got) != want {
				t.Errorf("symbol %d occurs %d times before row %d, want %d", symbol, got, row, want)
			}
		}
	}
}

// The symbols are part of the file format, so what biogo says of them must not change.
func TestAllelesAndComplementsAreIUPACs(t *testing.T) {
	if want := [Symbols]uint8{0, 1, 2, 4, 8, 3, 5, 9, 6, 10, 12, 7, 11, 13, 14, 0}; Alleles != want {
		t.Errorf("the alleles are %v, want %v", Alleles, want)
	}
	for symbol, want := range []byte("$TGCAKYWSRMBDHVN") {
		if got := Letters[Complements[symbol]]; got != want {
			t.Errorf("the complement of %c is %c, want %c", Letters[symbol], got, want)
		}
	}
}
