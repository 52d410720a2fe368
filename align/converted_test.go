package align_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

func newConvertedGenome(t *testing.T, layout index.Layout, contigs ...[]byte) *genome {
	t.Helper()
	return &genome{contigs, aligntest.IndexWith(t, index.BuildOptions{Layout: layout, Bisulfite: true}, contigs...)}
}

func optionsFor(kind align.Bisulfite) align.Options {
	options := align.DefaultOptions()
	options.Bisulfite = kind
	return options
}

// treated returns a strand after bisulfite, which spares a share of its C.
func (s source) treated(strand []byte, spared float64) []byte {
	strand = slices.Clone(strand)
	for i := range strand {
		if strand[i] == 'C' && s.Float64() >= spared {
			strand[i] = 'T'
		}
	}
	return strand
}

func TestConvertedReadsMapOnAllFourStrands(t *testing.T) {
	s := newSource(1)
	contig := s.bases(60_000)
	for _, layout := range []index.Layout{index.Fast, index.Compact} {
		g := newConvertedGenome(t, layout, s.bases(500), contig)
		for _, kind := range []align.Bisulfite{align.Directional, align.PBAT, align.NonDirectional} {
			var reads []align.Read
			var want []string
			for i := range 200 {
				start, bottom := s.IntN(len(contig)-300), i&1 == 1
				copied := kind == align.PBAT || kind == align.NonDirectional && i&2 == 0
				molecule, conversion := contig[start:][:300], align.CToT
				if bottom {
					molecule, conversion = reverseComplement(molecule), align.GToA
				}
				// Some are not converted at all, and some have a deletion in the first read.
				if molecule = s.treated(molecule, []float64{0.02, 0.3, 0.02, 0.02, 1}[i%5]); copied {
					molecule = reverseComplement(molecule)
				}
				if i%5 == 4 && kind == align.NonDirectional {
					conversion = align.Unconverted
				}
				pair := pairOf(aligntest.Substituted(molecule, 20, 280), 100)
				if i%7 == 0 {
					pair[0].Seq = slices.Delete(slices.Clone(pair[0].Seq), 50, 52)
				}
				if i%3 == 0 {
					pair = pair[:1]
					pair[0].Role = align.Single
				}
				for mate := range pair {
					reverse := bottom != copied != (mate == 1)
					want = append(want, fmt.Sprint(start+map[bool]int{true: 200}[reverse], reverse, conversion, len(pair) == 2))
				}
				reads = append(reads, pair...)
			}
			for i, result := range g.mapReads(t, optionsFor(kind), reads...) {
				if len(result.Parts) != 1 {
					t.Fatalf("%v, kind %d, read %d: got %q", layout, kind, i, spellParts(result))
				}
				a := result.Parts[0]
				if strings.Fields(want[i])[2] == "0" {
					a.Conversion = align.Unconverted
				}
				if got := fmt.Sprint(a.Start, a.Reverse, a.Conversion, result.Proper); got != want[i] || a.MapQ < 40 {
					t.Fatalf("%v, kind %d, read %d: got %s with MAPQ %d, want %s", layout, kind, i, got, a.MapQ, want[i])
				}
			}
		}
	}
}

func TestMethylationBreaksATieButRaisesNoMapQ(t *testing.T) {
	s := newSource(2)
	contig := s.bases(20_000)
	contig[1040], contig[1060] = 'C', 'C'
	copy(contig[5000:], contig[1000:1100])
	contig[5040], contig[5060] = 'T', 'T'
	g := newConvertedGenome(t, index.Fast, contig)
	converted := s.treated(contig[1000:1100], 0)
	methylated := slices.Clone(converted)
	methylated[40], methylated[60] = 'C', 'C'
	var reads []align.Read
	for name := range byte(16) {
		reads = append(reads, align.Read{Name: []byte{name}, Seq: methylated}, align.Read{Name: []byte{name}, Seq: converted})
	}
	var onCytosines [2]int
	for i, result := range g.mapReads(t, optionsFor(align.Directional), reads...) {
		a := result.Parts[0]
		if a.Score != 100 || a.RivalScore != 100 || a.MapQ != 0 {
			t.Errorf("read %d: %s scores %d against %d, with MAPQ %d", i, spell(a), a.Score, a.RivalScore, a.MapQ)
		}
		if a.Start == 1000 {
			onCytosines[i%2]++
		}
	}
	if onCytosines[0] != 16 || onCytosines[1] < 3 || onCytosines[1] > 13 {
		t.Errorf("of 16 methylated and 16 converted reads, %v are on the copy with C", onCytosines)
	}
}

func TestTheOtherConversionIsARival(t *testing.T) {
	s := newSource(3)
	// The read has neither C nor G. It is one place converted one way, and another the other way.
	read := bytes.ReplaceAll(s.treated(s.bases(80), 0), []byte("G"), []byte("A"))
	unconverted := func(from, to byte) []byte {
		place := slices.Clone(read)
		for i := range place {
			if place[i] == from && s.IntN(2) == 0 {
				place[i] = to
			}
		}
		return place
	}
	top, bottom := slices.Concat(s.bases(3000), unconverted('T', 'C'), s.bases(3000)), slices.Concat(s.bases(3000), unconverted('A', 'G'), s.bases(3000))
	for _, c := range []struct {
		contigs    [][]byte
		conversion align.Conversion
		mapQ       int
	}{{[][]byte{top}, align.CToT, 60}, {[][]byte{bottom}, align.GToA, 60}, {[][]byte{top, bottom}, align.CToT, 0}} {
		result := newConvertedGenome(t, index.Fast, c.contigs...).mapReads(t, optionsFor(align.NonDirectional), align.Read{Seq: read})[0]
		if len(result.Parts) != 1 || result.Parts[0].Start != 3000 || result.Parts[0].Conversion != c.conversion || result.Parts[0].MapQ != c.mapQ {
			t.Errorf("want conversion %d and MAPQ %d, got %+v", c.conversion, c.mapQ, result.Parts)
		}
	}
}

func TestAConvertedMateIsRescued(t *testing.T) {
	s := newSource(4)
	contig := s.bases(20_000)
	g := newConvertedGenome(t, index.Fast, contig)
	for _, molecule := range [][]byte{contig[1000:1300], reverseComplement(contig[1000:1300])} {
		for mate := range 2 {
			pair := pairOf(s.treated(molecule, 0), 100)
			pair[mate].Seq = aligntest.Substituted(pair[mate].Seq, aligntest.Every(10, 5, 100)...)
			if result := g.mapReads(t, optionsFor(align.Directional), pair...)[mate]; !result.Proper {
				t.Errorf("mate %d: got %q", mate, spellParts(result))
			}
		}
	}
}

func TestAMateInALongRepeatHasNoSurePlace(t *testing.T) {
	s := newSource(5)
	// Bisulfite makes one homopolymer of these pyrimidines.
	tract := bytes.Map(func(base rune) rune { return rune("CT"[base>>2&1]) }, s.bases(250))
	contig := slices.Concat(s.bases(5000), tract, s.bases(5000))
	pair := pairOf(s.treated(contig[4850:5200], 0), 100)
	results := newConvertedGenome(t, index.Fast, contig).mapReads(t, optionsFor(align.Directional), pair...)
	if !results[1].Proper || results[0].Parts[0].MapQ != 60 || results[1].Parts[0].MapQ != 0 || len(results[1].Parts[0].Cigar) != 1 {
		t.Errorf("got %+v", results)
	}
}

func TestBisulfiteNeedsItsIndex(t *testing.T) {
	g := newGenome(t, index.Fast, newSource(6).bases(1000))
	if _, err := align.New(g.index, optionsFor(align.PBAT)); err == nil || !strings.Contains(err.Error(), "--bisulfite") {
		t.Errorf("got %v", err)
	}
}

func TestAChimerasMateMayHaveTheOtherConversion(t *testing.T) {
	s := newSource(20)
	contig := s.bases(50_000)
	g := newConvertedGenome(t, index.Fast, contig)
	// Both reads have T for C, which those of one molecule never do.
	results := g.mapReads(t, optionsFor(align.NonDirectional),
		align.Read{Seq: s.treated(contig[1000:1100], 0), Role: align.First}, align.Read{Seq: s.treated(contig[9000:9100], 0), Role: align.Second})
	for i, want := range []string{"c0:1000+ 100M", "c0:9000+ 100M"} {
		if got := results[i]; spellParts(got) != want || got.Parts[0].Conversion != align.CToT || got.Parts[0].MapQ < 50 {
			t.Errorf("read %d: got %+v", i, got)
		}
	}
}

func TestMethylationDoesNotMakeARepeatSurer(t *testing.T) {
	s := newSource(21)
	contig := s.bases(50_000)
	copy(contig[1010:], "TTCGTTTGTTCGTTCGTTTGTTTGTTCGTTTG")
	g := newConvertedGenome(t, index.Fast, contig)
	converted := s.treated(contig[1000:1042], 0)
	methylated := slices.Concat(converted[:10], contig[1010:1042])
	results := g.mapReads(t, optionsFor(align.Directional), align.Read{Seq: methylated}, align.Read{Seq: converted})
	if a, b := results[0].Parts, results[1].Parts; len(a) != 1 || len(b) != 1 || a[0].MapQ != b[0].MapQ || a[0].MapQ == 60 {
		t.Errorf("methylated: %+v, converted: %+v", a, b)
	}
}

func TestMatesWithOneConversionAreNoProperPair(t *testing.T) {
	s := newSource(22)
	contig := s.bases(50_000)
	options := optionsFor(align.NonDirectional)
	options.Insert = align.InsertSize{Mean: 300, SD: 30}
	results := newConvertedGenome(t, index.Fast, contig).mapReads(t, options,
		align.Read{Seq: s.treated(contig[1000:1100], 0), Role: align.First}, align.Read{Seq: s.treated(reverseComplement(contig[1200:1300]), 0), Role: align.Second})
	if spellParts(results[1]) != "c0:1200- 100M" || results[1].Proper {
		t.Errorf("got %+v", results[1])
	}
}

func TestAMateIsRescuedUnderTheConversionOfItsPartnersPlace(t *testing.T) {
	s := newSource(23)
	contig := s.bases(200_000)
	// The first read has no C, and the second has so few G that the pair's bases suggest the wrong conversion.
	copy(contig[1000:], bytes.ReplaceAll(contig[1000:1100], []byte("G"), []byte("A")))
	first := s.treated(contig[1000:1100], 0)
	first[bytes.IndexByte(contig[1000:1100], 'C')] = 'C'
	copy(contig[1200:], bytes.ReplaceAll(contig[1200:1300], []byte("G"), []byte("A")))
	second := s.treated(contig[1200:1300], 0)
	for _, at := range aligntest.Every(11, 10, 100) {
		second[at] = map[bool]byte{true: 'T', false: 'A'}[second[at] == 'A']
	}
	options := optionsFor(align.NonDirectional)
	options.Insert = align.InsertSize{Mean: 300, SD: 30}
	results := newConvertedGenome(t, index.Fast, contig).mapReads(t, options,
		align.Read{Seq: first, Role: align.First}, align.Read{Seq: reverseComplement(second), Role: align.Second})
	if got := results[1]; len(got.Parts) != 1 || got.Parts[0].Conversion != align.CToT || !got.Proper {
		t.Errorf("got %+v", got)
	}
}
