package seek

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/compact"
	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/sais"
)

// opaque hides the fast layout's type, so that a Searcher takes the plain path.
type opaque struct{ fm.Layout }

func (o opaque) MappingTables() dna.Tables {
	return dna.Tables{Listing: dna.TablesOf(o.Layout).Listing}
}

// slower returns the layouts that must answer as the fast one does: itself without its tables, and
// the compact one with and without those for mapping.
func slower(t *testing.T, text []byte, fast *dna.Index) []fm.Layout {
	t.Helper()
	layouts := []fm.Layout{opaque{fast}}
	for _, packed := range []*dna.Text{fast.Text, nil} {
		bwt, err := construct.Build(text, construct.Options{Plan: construct.LeanestPlan(fast.Len())})
		if err != nil {
			t.Fatal(err)
		}
		ix, err := compact.Build(bwt, compact.Options{SampleRate: 5, Threads: 1, Text: packed, Listing: fast.Listing, Progress: func(string, int64, int64) {}})
		if err != nil {
			t.Fatal(err)
		}
		layouts = append(layouts, ix)
	}
	return append(layouts, withoutCoded{layouts[1]})
}

// withoutCoded stands for a compact index whose coded k-mers were too many to list.
type withoutCoded struct{ fm.Layout }

func (w withoutCoded) MappingTables() dna.Tables {
	tables := dna.TablesOf(w.Layout)
	tables.Coded = nil
	return tables
}

// repetitive returns a text with near copies, separators, N, and codes at the given share of sites.
// Its index has a Listing if a stride is given.
func repetitive(rng *rand.Rand, n int, codes float64, stride int) ([]byte, *dna.Index) {
	text := make([]byte, n)
	for i := range text {
		text[i] = dna.A + byte(rng.IntN(4))
		if i > n/2 && rng.IntN(30) > 0 {
			text[i] = text[i%300]
		}
	}
	for i := range text {
		if rng.Float64() < codes {
			text[i] = dna.FirstCode + byte(rng.IntN(10))
		} else if rng.IntN(2000) == 0 {
			text[i] = []byte{dna.Separator, dna.N}[rng.IntN(2)]
		}
	}
	suffixes := make([]int32, n)
	sais.Sort(text, suffixes, dna.Symbols)
	ix := dna.FromSuffixArray(text, suffixes, 4, 2)
	if shape := dna.SeedShape(ix.Len(), false); stride > 0 {
		ix.ListKmers(shape, shape.NewListing(stride), 2)
	}
	return text, ix
}

// density is a share of codes and a stride.
type density struct {
	codes  float64
	stride int
}

// draw returns bases that match a stretch of text, but for a few errors.
func draw(rng *rand.Rand, text []byte, length int) (bases []byte) {
	for _, symbol := range text[rng.IntN(len(text)-length):][:length] {
		base := byte(rng.IntN(4))
		for dna.Alleles[symbol] != 0 && dna.Alleles[symbol]>>base&1 == 0 && rng.IntN(150) > 0 {
			base = byte(rng.IntN(4))
		}
		bases = append(bases, base)
	}
	return bases
}

func scan(text, bases []byte, throughCodes bool) (ends []fm.Pos) {
	for start := 0; start+len(bases) <= len(text); start++ {
		n := 0
		for n < len(bases) && dna.Alleles[text[start+n]]>>bases[n]&1 != 0 && (throughCodes || dna.IsBase(text[start+n])) {
			n++
		}
		if n == len(bases) {
			ends = append(ends, fm.Pos(start+n))
		}
	}
	return ends
}

func locate(s *Searcher, seed *Seed, n int64) []fm.Pos {
	s.Queue(seed, n, 12345)
	return slices.Sorted(slices.Values(s.Locate()))
}

func TestSearchEqualsScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, d := range []density{{0, 0}, {0.0003, 0}, {0.01, 0}, {0.01, 2}, {0.125, 1}, {0.125, 3}, {0.3, 4}} {
		codes := d.codes
		text, ix := repetitive(rng, 20_000, codes, d.stride)
		layouts := append(slower(t, text, ix), ix)
		for _, throughCodes := range []bool{true, false} {
			var bases []byte
			var seeds []Seed
			for range maxRunning + 20 {
				start := len(bases)
				bases = append(bases, draw(rng, text, New(ix, true).MinLength()+rng.IntN(30))...)
				seeds = append(seeds, Seed{Start: int32(start), End: int32(len(bases))})
			}
			for _, layout := range layouts {
				s, run := New(layout, throughCodes), slices.Clone(seeds)
				s.Search(bases, run, []int64{0})
				for i, asked := range seeds {
					want := scan(text, bases[asked.Start:run[i].End], throughCodes)
					if got := locate(s, &run[i], run[i].Count); !slices.Equal(got, want) {
						t.Fatalf("%T, codes %g: seed %d ends at %v, want %v", layout, codes, i, got, want)
					}
				}
			}
		}
	}
}

func TestTilingsAgreeAndMissNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	limits := []int64{9: 1, 10: 1, 11: 2, 12: 4, 13: 9}
	for _, d := range []density{{0, 0}, {0.0003, 0}, {0.05, 0}, {0.05, 3}, {0.7, 1}} {
		codes := d.codes
		text, ix := repetitive(rng, 12_000, codes, d.stride)
		var bases []byte
		var seeds []Seed
		for range 25 {
			start := len(bases)
			bases = append(bases, draw(rng, text, 70)...)
			for tile := range 12 {
				seeds = append(seeds, Seed{Start: int32(start), End: int32(len(bases)), Follows: tile > 0})
			}
		}
		for _, layout := range slower(t, text, ix) {
			fast, plain, seeds, plainSeeds := New(ix, true), New(layout, true), slices.Clone(seeds), slices.Clone(seeds)
			fast.Search(bases, seeds, limits)
			plain.Search(bases, plainSeeds, limits)
			for i := range seeds {
				a, b := &seeds[i], &plainSeeds[i]
				if a.Start != b.Start || a.End != b.End || a.Count != b.Count || a.Follows && a.End > seeds[i-1].Start {
					t.Fatalf("codes %g: seed %d is %+v on the fast path and %+v on the plain one", codes, i, *a, *b)
				}
				all, part := locate(fast, a, a.Count), locate(fast, a, a.Count/2)
				if !slices.Equal(all, locate(plain, b, b.Count)) || !slices.Equal(part, locate(plain, b, b.Count/2)) ||
					len(slices.Compact(part)) != int(a.Count/2) {
					t.Fatalf("codes %g: seed %d is located differently", codes, i)
				}
				if a.Start == a.End || codes > 0.5 { // so many codes exceed the bound on spellings
					continue
				}
				for _, end := range scan(text, bases[a.Start:a.End], true) {
					if !slices.Contains(all, end) {
						t.Fatalf("codes %g: seed %d misses the match that ends at %d", codes, i, end)
					}
				}
			}
		}
	}
}

// A leap must stop and fail where steps would.
func TestLeapsChangeNoOutcome(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	text, leaping := repetitive(rng, 20_000, 0.03, 1)
	stepping := *leaping
	stepping.ListKmers(dna.SeedShape(leaping.Len(), false), nil, 1)
	a, b := New(leaping, true), New(&stepping, true)
	a.crowded, b.crowded = len(text), len(text)
	for stop := a.k; stop < a.k+6; stop++ {
		limits := append(make([]int64, stop), 2)
		for range 300 {
			bases := draw(rng, text, a.k+rng.IntN(7))
			bases[rng.IntN(len(bases))] = byte(rng.IntN(4))
			got, want := []Seed{{End: int32(len(bases))}}, []Seed{{End: int32(len(bases))}}
			a.Search(bases, got, limits)
			b.Search(bases, want, limits)
			if got[0].Start != want[0].Start || !slices.Equal(locate(a, &got[0], got[0].Count), locate(b, &want[0], want[0].Count)) {
				t.Fatalf("%v, stopping at %d: got %+v, want %+v", bases, stop, got, want)
			}
		}
	}
}

func TestWindowsAgree(t *testing.T) {
	text, ix := repetitive(rand.New(rand.NewPCG(3, 3)), 1000, 0.01, 0)
	for _, layout := range slower(t, text, ix) {
		fast, plain := New(ix, true), New(layout, true)
		for start := fm.Pos(-200); start < 1100; start += 7 {
			var a, b [2]dna.Planes
			fast.Window(a[:], start)
			if plain.Window(b[:], start); a != b {
				t.Fatalf("the windows at %d differ", start)
			}
		}
	}
}
