package align_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	samformat "github.com/wavelign/wavelign/formats/sam"
	"github.com/wavelign/wavelign/index"
)

// onBothStrands calls check with the result of a read, and then with that of its reverse complement. Their parts are in the reference's order.
func (g *genome) onBothStrands(t *testing.T, strategy align.Strategy, read []byte, check func(parts []align.Alignment) bool) {
	t.Helper()
	options := align.DefaultOptions()
	options.Strategy = strategy
	for strand, result := range g.mapReads(t, options, align.Read{Seq: read}, align.Read{Seq: reverseComplement(read)}) {
		slices.SortFunc(result.Parts, func(a, b align.Alignment) int { return int(a.Start - b.Start) })
		if !check(result.Parts) {
			t.Errorf("strategy %d, strand %d: got %s", strategy, strand, spellParts(result))
		}
	}
}

func spans(a align.Alignment, start, end int) bool { return near(a.Start, start) && near(a.End, end) }

func TestPoorStretchesDoNotSplitARead(t *testing.T) {
	s := newSource(71)
	contig := s.bases(30_000)
	var read []byte
	for at := 5000; at < 14_000; at += 1500 {
		read = slices.Concat(read, s.noisy(contig[at:][:300], 0.04, 0.02), s.noisy(contig[at+300:][:1200], 0.45, 0.1))
	}
	read = append(read, s.noisy(contig[14_000:14_300], 0.04, 0.02)...)
	newGenome(t, index.Fast, contig).onBothStrands(t, align.ONT, read, func(p []align.Alignment) bool {
		return len(p) == 1 && spans(p[0], 5000, 14_300) && p[0].MapQ == 60
	})
}

func TestAGapIsOneOperationHoweverLittleItsFlanksScore(t *testing.T) {
	s := newSource(72)
	contig := s.bases(120_000)
	g := newGenome(t, index.Fast, contig)
	hasOnly := func(kind sam.CigarOpType, size int) func([]align.Alignment) bool {
		return func(p []align.Alignment) bool {
			places, ops := longGaps(p[0])
			return len(p) == 1 && len(ops) == 1 && ops[0].Type() == kind && near(int64(ops[0].Len()), size) && near(places[0], 10_000)
		}
	}
	read := func(pieces ...[]byte) []byte { return s.noisy(slices.Concat(pieces...), 0.005, 0.002) }
	g.onBothStrands(t, align.ONT, read(contig[7000:10_000], contig[18_000:][:300]), hasOnly(sam.CigarDeletion, 8000))
	g.onBothStrands(t, align.HiFi, read(contig[9000:10_000], s.bases(6000), contig[10_000:][:700]), hasOnly(sam.CigarInsertion, 6000))
	far := read(contig[5000:10_000], contig[100_000:][:5000])
	g.onBothStrands(t, align.Asm5, far, hasOnly(sam.CigarDeletion, 90_000))
	resembling := slices.Concat(s.bases(12_000), contig[60_000:63_000], s.bases(12_000))
	g.onBothStrands(t, align.Asm5, read(contig[:10_000], resembling, contig[10_000:20_000]), hasOnly(sam.CigarInsertion, 27_000))
	g.onBothStrands(t, align.ONT, far, func(p []align.Alignment) bool { return len(p) == 2 })
}

// The repeat lies near the part that runs off the contig, and has no relative in the reference.
func TestARepeatInAnOverhangIsNoPart(t *testing.T) {
	s := newSource(73)
	contig := s.bases(50_000)
	g := newGenome(t, index.Fast, contig)
	for range 5 {
		overhang := slices.Concat(s.bases(380), s.noisy(contig[47_500:][:200], 0.02, 0), s.bases(1500))
		g.onBothStrands(t, align.ONT, s.noisy(slices.Concat(contig[46_000:], overhang), 0.04, 0.02), func(p []align.Alignment) bool {
			return len(p) == 1 && spans(p[0], 46_000, 50_000) && p[0].MapQ == 60
		})
	}
}

func TestAnAssemblyPresetEndsAtTheDivergenceThatItNames(t *testing.T) {
	s := newSource(74)
	contig := s.bases(50_000)
	g := newGenome(t, index.Fast, contig)
	for strategy, divergences := range map[align.Strategy][2]float64{align.Asm5: {0.02, 0.12}, align.Asm10: {0.06, 0.2}, align.Asm20: {0.14, 0.35}} {
		for more, divergence := range divergences {
			query := slices.Concat(contig[:20_000], s.noisy(contig[20_000:23_000], divergence, 0), contig[23_000:])
			g.onBothStrands(t, strategy, query, func(p []align.Alignment) bool {
				return len(p) == 1+more && p[0].Start == 0 && p[more].End == 50_000 && (more == 0 || p[1].Start-p[0].End > 2500)
			})
		}
	}
}

// An inversion between two copies of a duplication leaves some bases twice in the query.
func TestBasesThatACutFreesAreSearchedAgain(t *testing.T) {
	s := newSource(75)
	left, repeat, twice, middle, right := s.bases(8000), s.bases(3000), s.bases(2000), s.bases(16_000), s.bases(8000)
	mirror := reverseComplement(s.noisy(repeat, 0.01, 0))
	query := s.noisy(slices.Concat(left, repeat, reverseComplement(slices.Concat(twice, middle)), twice, mirror, right), 0.002, 0)
	g := newGenome(t, index.Fast, slices.Concat(left, repeat, twice, middle, mirror, right))
	g.onBothStrands(t, align.Asm10, query, func(parts []align.Alignment) bool {
		covered := make([]byte, len(query))
		for _, p := range parts {
			start := 0
			if clip := p.Cigar[map[bool]int{true: len(p.Cigar) - 1}[p.Reverse]]; clip.Type() == sam.CigarSoftClipped {
				start = clip.Len()
			}
			copy(covered[start:], bytes.Repeat([]byte{1}, int(p.End-p.Start)))
		}
		return bytes.Count(covered, []byte{0}) < 100
	})
}

// The query has three windows, whose borders fall in an insertion and in a duplication of the reference.
func TestAChromosomeIsAlignedWhole(t *testing.T) {
	s := newSource(76)
	contig := s.bases(2_400_000)
	copy(contig[1_580_000:1_620_000], contig[100_000:])
	query := slices.Concat(contig[:798_000], s.bases(5000), contig[798_000:1_200_000], contig[1_205_000:2_000_000],
		reverseComplement(contig[2_000_000:2_030_000]), contig[2_030_000:])
	query = s.noisy(query, 0.001, 0.0001)
	copy(query[500_000:], "NNNNNNNNNN")
	newGenome(t, index.Fast, contig).onBothStrands(t, align.Asm5, query, func(p []align.Alignment) bool {
		places, ops := longGaps(p[0])
		return len(p) == 3 && spans(p[0], 0, 2_000_000) && spans(p[1], 2_000_000, 2_030_000) && spans(p[2], 2_030_000, 2_400_000) &&
			p[1].Reverse != p[0].Reverse && p[0].MapQ == 60 && len(ops) == 2 && near(int64(ops[0].Len()), 5000) &&
			near(int64(ops[1].Len()), 5000) && near(places[0], 798_000) && near(places[1], 1_200_000)
	})
}

func TestAHugeQueryGoesRoundACircle(t *testing.T) {
	s := newSource(77)
	contig := s.bases(1_500_000)
	mapper, err := align.New(newGenome(t, index.Fast, contig).index, align.DefaultOptions())
	if err == nil {
		mapper, err = mapper.WithCircular([]int{0})
	}
	if err != nil {
		t.Fatal(err)
	}
	result := mapper.NewWorker().Align([]align.Read{{Seq: slices.Concat(contig[1_100_000:], contig[:1_100_000])}})[0]
	if got := spellParts(result); got != "c0:0+ 400000S1100000M, c0:1100000+ 400000M1100000S" {
		t.Errorf("got %s", got)
	}
}

func TestLongReadsHaveTheTagsOfMinimap2(t *testing.T) {
	s := newSource(78)
	contig := s.bases(3000)
	read := slices.Concat(contig[:500], []byte("NN"), contig[502:1000], contig[1010:2009])
	g := newGenome(t, index.Fast, contig)
	for aux, want := range map[string]string{"": "nn:i:2 de:f:0.0015 s2:i:0", "de:Z:own": "de:Z:own", "NM:i:1\tde:f:0.5": "nn:i:2 de:f:0.0015 s2:i:0"} {
		reads := []align.Read{{Name: []byte("r"), Seq: read}}
		if aux != "" {
			reads[0].Aux = samformat.AppendComment(nil, []byte(aux))
		}
		var got []string
		err := align.NewRecorder(g.index.Contigs(), align.RecordOptions{}).Records(reads, g.mapReads(t, align.DefaultOptions(), reads...), "", func(r *samformat.Record) {
			got = slices.DeleteFunc(strings.Fields(string(samformat.AppendAuxText(nil, r.Aux))), func(field string) bool {
				return !slices.Contains([]string{"nn", "de", "s2"}, field[:2])
			})
		})
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("with %q: got %v, %v; want %s", aux, got, err, want)
		}
	}
}
