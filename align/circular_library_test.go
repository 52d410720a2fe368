package align_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

// wantWhole checks that a read lies on either side of the origin of contig 1, with no base left out.
func wantWhole(t *testing.T, g *genome, result align.Result, before, after int) {
	t.Helper()
	var got []string
	for _, a := range result.Parts {
		got = append(got, fmt.Sprint(a.Contig, a.Start, a.End, a.MapQ >= 30))
	}
	want := []string{fmt.Sprint(1, 0, after, true), fmt.Sprint(1, len(g.contigs[1])-before, len(g.contigs[1]), true)}
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("%d and %d bases around the origin: got %s as %q", before, after, spellParts(result), got)
	}
}

func TestBisulfiteReadOverTheOriginAlignsWhole(t *testing.T) {
	s := newSource(6)
	circle := s.bases(3000)
	g := newConvertedGenome(t, index.Fast, s.bases(50_000), circle)
	for _, kind := range []align.Bisulfite{align.Directional, align.PBAT, align.NonDirectional} {
		for _, length := range []int{40, 100} {
			var reads []align.Read
			for before := 1; before < length; before++ {
				bases := s.treated(s.eitherStrand(around(circle, before, length-before)), 0.05)
				if kind == align.PBAT || kind == align.NonDirectional && before%2 == 0 {
					bases = reverseComplement(bases)
				}
				reads = append(reads, align.Read{Seq: bases})
			}
			for i, result := range g.mapOnCircles(t, optionsFor(kind), reads...) {
				wantWhole(t, g, result, 1+i, length-1-i)
				cytosines, calls := 0, 0
				for _, a := range result.Parts {
					cytosine := map[align.Conversion]string{align.CToT: "C", align.GToA: "G"}[a.Conversion]
					cytosines += strings.Count(string(circle[a.Start:a.End]), cytosine)
					calls += len(a.Calls) - strings.Count(string(a.Calls), ".")
				}
				if calls != cytosines {
					t.Errorf("%s has %d calls for %d cytosines", spellParts(result), calls, cytosines)
				}
			}
		}
	}
}

func TestAncientReadOverTheOriginAlignsFromEndToEnd(t *testing.T) {
	s := newSource(7)
	circle := s.bases(3000)
	g := newGenome(t, index.Fast, s.bases(50_000), circle)
	for _, length := range []int{32, 60} {
		var reads []align.Read
		for before := 1; before < length; before++ {
			// Errors at the ends would be clipped from any other read.
			bases := aligntest.Substituted(s.eitherStrand(around(circle, before, length-before)), []int{0, length - 1}[before%2])
			reads = append(reads, align.Read{Seq: s.damaged(bases, false)})
		}
		for i, result := range g.mapOnCircles(t, ancientOptions(), reads...) {
			wantWhole(t, g, result, 1+i, length-1-i)
		}
	}
}

func TestUntrimmedMatesOfBothLibrariesMeetOverTheOrigin(t *testing.T) {
	s := newSource(8)
	circle := s.bases(3000)
	g := newConvertedGenome(t, index.Fast, s.bases(50_000), circle)
	for _, options := range []align.Options{ancientOptions(), optionsFor(align.Directional)} {
		options.Trim, options.Insert = true, align.InsertSize{Mean: 60, SD: 15}
		var reads []align.Read
		for before := 5; before < 55; before++ {
			molecule := s.eitherStrand(around(circle, before, 55-before))
			if options.Ancient {
				molecule = s.damaged(molecule, false)
			} else {
				molecule = s.treated(molecule, 0.05)
			}
			reads = append(reads,
				align.Read{Seq: slices.Concat(molecule, []byte("AGATCGGAAGAGCACACGTC")), Role: align.First},
				align.Read{Seq: slices.Concat(reverseComplement(molecule), []byte("AGATCGGAAGAGCGTCGTGT")), Role: align.Second})
		}
		for i, result := range g.mapOnCircles(t, options, reads...) {
			if wantWhole(t, g, result, 5+i/2, 50-i/2); !result.Proper || result.Trimmed != 20 {
				t.Errorf("read %d has %d bases trimmed; proper: %v", i, result.Trimmed, result.Proper)
			}
		}
	}
}

func TestAnAncientReadAtAnOriginIsNotItsOwnRival(t *testing.T) {
	s := newSource(9)
	circle := s.bases(3000)
	g := newGenome(t, index.Fast, s.bases(50_000), circle)
	// The bases before the origin are too poor to align, but not by much.
	read := aligntest.Substituted(around(circle, 12, 200), aligntest.Every(1, 0, 12)...)
	if got := g.mapOnCircles(t, ancientOptions(), align.Read{Seq: read})[0]; len(got.Parts) == 0 || len(got.Rivals) > 0 || got.Parts[0].RivalScore > 0 {
		t.Errorf("got %s with rivals %v", spellParts(got), got.Rivals)
	}
}

func TestACytosinesContextGoesOnOverTheOrigin(t *testing.T) {
	s := newSource(15)
	circle := s.bases(3000)
	circle[2999], circle[0] = 'C', 'G'
	g := newConvertedGenome(t, index.Fast, s.bases(5000), circle)
	read := append(s.treated(circle[2920:2999], 0), 'C')
	if got := g.mapOnCircles(t, optionsFor(align.Directional), align.Read{Seq: read})[0].Parts[0]; got.Calls[79] != 'Z' {
		t.Errorf("%s has the calls %s", spell(got), got.Calls)
	}
}
