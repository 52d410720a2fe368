package align_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

// Contig 0 is the primary assembly. Contig 1 is a diverged copy of its middle, with 3,000 new bases
// at the end, and contig 2 an exact copy of its start.
func altGenome(t *testing.T, s source) (g *genome, worker *align.Worker) {
	t.Helper()
	primary := s.bases(60_000)
	g = newGenome(t, index.Fast, primary, slices.Concat(s.noisy(primary[20_000:40_000], 0.02, 0), s.bases(3000)), primary[:10_000])
	mapper, err := align.New(g.index, align.DefaultOptions())
	if err == nil {
		mapper, err = mapper.WithAlt([]int{1, 2})
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err := mapper.WithAlt([]int{3}); err == nil {
		t.Error("a contig that is not there was taken for ALT")
	}
	return g, mapper.NewWorker()
}

func TestAltRulesHoldForShortAndLongReads(t *testing.T) {
	g, worker := altGenome(t, newSource(41))
	for _, length := range []int{250, 2500} {
		results := worker.Align([]align.Read{
			{Seq: g.contigs[0][1000:][:length]},
			{Seq: reverseComplement(g.contigs[1][1000:][:length])},
			{Seq: g.contigs[1][20_100:][:length]},
			{Seq: g.contigs[0][50_000:][:length]},
		})
		if r := results[0]; len(r.Parts) != 1 || r.Parts[0].Contig != 0 || r.Parts[0].MapQ < 50 || r.Parts[0].AltScore != 0 ||
			len(r.Rivals) != 1 || r.Rivals[0].Contig != 2 {
			t.Errorf("%d bases that fit both equally: %+v", length, r)
		}
		if r := results[1]; len(r.Parts) != 2 || r.Parts[0].Contig != 0 || r.Parts[0].MapQ < 50 || !r.Parts[1].OnAlt || r.Parts[1].Start != 1000 ||
			r.Parts[0].AltScore != r.Parts[1].Score || len(r.Rivals) > 0 || r.Parts[1].MapQ < 20 {
			t.Errorf("%d bases that fit ALT better: %+v", length, r)
		}
		if r := results[2]; len(r.Parts) != 1 || !r.Parts[0].OnAlt || r.Parts[0].Start != 20_100 || r.Parts[0].MapQ < 50 {
			t.Errorf("%d bases that fit only ALT: %+v", length, r)
		}
		if r := results[3]; len(r.Parts) != 1 || r.Parts[0].Start != 50_000 || len(r.Rivals) > 0 {
			t.Errorf("%d bases that fit no ALT: %+v", length, r)
		}
	}
}

func TestAltContigsLeaveThePrimaryAssemblyAsItWas(t *testing.T) {
	s := newSource(42)
	g, worker := altGenome(t, s)
	var reads []align.Read
	for i := range 300 {
		contig := g.contigs[i%3]
		reads = append(reads, pairOf(s.noisy(contig[s.IntN(min(len(contig), 20_000)-500):][:350+s.IntN(100)], 0.005, 0), 150)...)
	}
	want := newGenome(t, index.Fast, g.contigs[0]).mapReads(t, align.DefaultOptions(), reads...)
	got := worker.Align(append(reads, pairOf(g.contigs[1][21_000:21_400], 150)...))
	options := align.DefaultOptions()
	for i := range want {
		if a, b := got[i].Parts[0], want[i].Parts[0]; spell(a) != spell(b) || a.MapQ < min(b.MapQ, 40) || got[i].Proper != want[i].Proper {
			t.Errorf("read %d: %s at MAPQ %d, and without ALT %s at %d", i, spell(a), a.MapQ, spell(b), b.MapQ)
		}
		for _, a := range slices.Concat(got[i].Parts, got[i].Rivals) {
			if err := g.check(&options, reads[i].Seq, &a); err != nil {
				t.Errorf("read %d: %s: %v", i, spell(a), err)
			}
		}
	}
	for _, r := range got[len(want):] {
		if len(r.Parts) != 1 || !r.Parts[0].OnAlt || !r.Proper {
			t.Errorf("a mate of a pair that fits only ALT: %+v", r)
		}
	}
}

func TestManyAllelesComeInPiecesWithTheSameResults(t *testing.T) {
	const alleles = 150
	s := newSource(43)
	contigs := [][]byte{s.bases(5000)}
	var alt []int
	for i := range alleles {
		contigs, alt = append(contigs, s.noisy(contigs[0][1000:1600], 0.002, 0)), append(alt, 1+i)
	}
	options := align.DefaultOptions()
	options.Cut5 = [2]int{1, 2}
	mapper, err := align.New(newGenome(t, index.Fast, contigs...).index, options)
	if err == nil {
		mapper, err = mapper.WithAlt(alt)
	}
	if err != nil {
		t.Fatal(err)
	}
	reads := slices.Concat([]align.Read{{Seq: contigs[0][900:2500]}}, s.pairs(contigs[0][1000:1600], 400, 300))
	want, done, pieces := mapper.NewWorker().Align(reads), 0, 0
	for piece, results := range mapper.NewWorker().AlignInPieces(new(align.Run).Next(""), reads) {
		if &piece[0] != &reads[done] || piece[0].Role == align.Second || !reflect.DeepEqual(results, want[done:][:len(piece)]) {
			t.Fatalf("the piece from read %d on differs", done)
		}
		done, pieces = done+len(piece), pieces+1
	}
	if done != len(reads) || pieces < 2 || len(want[1].Rivals) < alleles/2 {
		t.Errorf("%d pieces hold %d reads, of which one has %d rivals", pieces, done, len(want[1].Rivals))
	}
}

func TestAnAltPartListsItsPlaceOnThePrimaryAssembly(t *testing.T) {
	g, worker := altGenome(t, newSource(44))
	for _, length := range []int{250, 2500} {
		r := worker.Align([]align.Read{{Seq: g.contigs[1][1000:][:length]}})[0]
		if len(r.Parts) != 2 || len(r.Parts[1].Rivals) != 1 || spell(r.Parts[1].Rivals[0]) != spell(r.Parts[0]) || r.Parts[0].RivalScore != 0 {
			t.Errorf("%d bases: %+v", length, r)
		}
	}
}

func TestAnAltPartHasAMapQOfItsOwn(t *testing.T) {
	s := newSource(45)
	unit := s.bases(3000)
	for _, length := range []int{150, 2500} {
		for _, differences := range []int{1, 4} {
			haplotype := aligntest.Substituted(unit, aligntest.Every(25, 40, 140)[:differences]...)
			// The primary assembly has the place twice.
			mapper, err := newGenome(t, index.Fast, slices.Concat(unit, s.bases(500), unit), haplotype).usualMapper(t).WithAlt([]int{1})
			if err != nil {
				t.Fatal(err)
			}
			parts := mapper.NewWorker().Align([]align.Read{{Seq: haplotype[:length]}})[0].Parts
			if len(parts) != 2 || parts[0].MapQ != 0 || parts[1].MapQ < 10*differences || differences == 1 && parts[1].MapQ > 35 {
				t.Errorf("%d bases with %d differences: %+v", length, differences, parts)
			}
		}
	}
}

func TestAMateIsFoundOnAnAltContigThatItsPartnerSuggests(t *testing.T) {
	s := newSource(46)
	primary := s.bases(20_000)
	haplotype := aligntest.Substituted(primary[5000:8000], 1320, 1360)
	options := align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 400, SD: 30}
	mapper, err := align.New(newGenome(t, index.Fast, primary, haplotype).index, options)
	if err == nil {
		mapper, err = mapper.WithAlt([]int{1})
	}
	if err != nil {
		t.Fatal(err)
	}
	got := mapper.NewWorker().Align(pairOf(haplotype[1000:1400], 100))[1]
	if want := "c0:6300- 100M, c1:1300- 100M"; spellParts(got) != want || !got.Proper {
		t.Errorf("got %s, want %s", spellParts(got), want)
	}
}
