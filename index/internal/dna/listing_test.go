package dna

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
)

func TestEveryRunOfKmersHasAListedOne(t *testing.T) {
	for _, shape := range []KmerShape{{K: 3}, {K: 6}, {K: 7, Converted: true}} {
		radix := int64(len(shape.bases()))
		for stride := 1; stride < len(strides); stride++ {
			l := shape.NewListing(stride)
			for run := range (KmerShape{shape.K + stride - 1, shape.Converted}).Count() {
				found := false
				for rest, i := run, 0; i < stride && !found; rest, i = rest/radix, i+1 {
					_, found = l.Slot(Key(rest % shape.Count()))
				}
				if !found {
					t.Fatalf("%+v, stride %d: run %d has no listed k-mer", shape, stride, run)
				}
			}
			if err := l.Verify(); err != nil {
				t.Error(err)
			}
			if l.listed.flip(0); l.Verify() == nil {
				t.Errorf("%+v, stride %d: a run of A without a listed k-mer passes", shape, stride)
			}
		}
	}
}

func TestSlotsNumberTheListedKmers(t *testing.T) {
	shape := KmerShape{K: 10}
	for stride := 1; stride <= 3; stride++ {
		l, next := shape.NewListing(stride), Key(0)
		for key := range Key(shape.Count()) {
			slot, listed := l.Slot(key)
			if slot != next {
				t.Fatalf("stride %d: k-mer %d has slot %d, want %d", stride, key, slot, next)
			} else if listed {
				next++
			}
		}
		if share := float64(next) / float64(shape.Count()); share > strides[stride].share+0.01 {
			t.Errorf("stride %d lists %.3f of the k-mers, and sizes are planned for %g", stride, share, strides[stride].share)
		}
	}
}

func TestTheStrideGrowsWithTheCodes(t *testing.T) {
	for _, c := range []struct {
		length, codes int64
		want          int
	}{
		{31e8, 100, 0}, {5000, 500, 0}, {30_000, 3000, 1}, {126e6, 126e3, 1}, {126e6, 19e5, 2}, {126e6, 38e5, 3}, {126e6, 12e6, 4}, {31e8, 12e6, 1},
	} {
		if got := SeedShape(c.length, false).stride(c.length, c.codes); got != c.want {
			t.Errorf("%d codes in %d: got stride %d, want %d", c.codes, c.length, got, c.want)
		}
	}
}

func TestCodedTableEqualsSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	text := genome(rng, 5000, 12)
	ix := build(append(text, slices.Repeat(text[:100], 5)...), 4)
	shape := SeedShape(ix.Len(), false)
	byRow := func(a, b CodedRows) int { return int(a.Lo<<1-b.Lo<<1) + leapOrder(a) - leapOrder(b) }
	for _, listing := range []*Listing{nil, shape.NewListing(1), shape.NewListing(3)} {
		ix.ListKmers(shape, listing, 2)
		reopened, err := Open(ix.Sections())
		if err != nil {
			t.Fatal(err)
		}
		kmer := make([]byte, shape.K)
		for key := range Key(shape.Count()) {
			slot, listed := reopened.Listing.Slot(key)
			if !listed {
				continue
			}
			for i := range kmer {
				kmer[i] = byte(key >> (2 * i) & 3)
			}
			got, want := reopened.Coded.Append(nil, slot, reopened.Coded.Bucket(slot)), SearchCoded(nil, ix, kmer, listing != nil)
			for i := range want {
				if !want[i].Leapt {
					want[i] = precededBy(want[i].Interval, ix.Branches(nil, want[i].Interval))
				}
			}
			slices.SortFunc(got, byRow)
			if slices.SortFunc(want, byRow); !slices.Equal(got, want) {
				t.Fatalf("k-mer %v has the entries %v, want %v", kmer, got, want)
			}
		}
	}
}

func leapOrder(entry CodedRows) int {
	if entry.Leapt {
		return 1
	}
	return 0
}

func TestAllelesBesideTheTextEqualItsCodes(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for _, rareEvery := range []int{3, 20} {
		text := genome(rng, 40_000, rareEvery)
		census := Census{Length: int64(len(text)), Rare: int64(len(text)), Codes: int64(len(text) / rareEvery)}
		packed := PackText(text, census)
		if packed.alleles == nil || len(packed.spills) == 0 {
			t.Fatal("the codes are not split, or none is spilled")
		}
		checkWindows(t, rng, packed, text)
		for range 1000 {
			start := rng.IntN(len(text) - 200)
			got := make([]fm.Symbol, rng.IntN(200))
			if packed.Extract(got, fm.Pos(start)); !slices.Equal(got, text[start:][:len(got)]) {
				t.Fatalf("the text at %d is %v, want %v", start, got, text[start:][:len(got)])
			}
		}
	}
}

func TestASiteWithAllBasesIsIndexedAsThree(t *testing.T) {
	for plain, want := range map[fm.Symbol]byte{A: 'V', C: 'H', G: 'D', T: 'B'} {
		text := []fm.Symbol{plain}
		for base := A; base <= T; base++ {
			if base != plain {
				text[0] = WithAllele(text[0], base)
			}
		}
		var stored, own [1]fm.Symbol
		packed := PackText(text, Census{Length: 1, Rare: 1, Codes: 1, Variants: true})
		packed.Extract(stored[:], 0)
		if packed.ExtractPlain(own[:], 0); Letters[text[0]] != want || stored[0] != text[0] || own[0] != plain {
			t.Errorf("%c is indexed as %c, stored as %c and given back as %c", Letters[plain], Letters[text[0]], Letters[stored[0]], Letters[own[0]])
		}
	}
}
