package align_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

func TestAKnownAlleleGivesAnAncientReadNoHigherMapQ(t *testing.T) {
	const inRepeat, inUnique = 1020, 3000
	s := newSource(1)
	repeat := s.bases(40)
	contig := slices.Concat(s.bases(1000), repeat, s.bases(5000), repeat, s.bases(1000))
	other := aligntest.Substituted(contig, inRepeat, inUnique)
	vcf := "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
	for _, at := range []int{inRepeat, inUnique} {
		vcf += fmt.Sprintf("c0\t%d\t.\t%c\t%c\t.\t.\t.\n", at+1, contig[at], other[at])
	}
	known := filepath.Join(t.TempDir(), "known.vcf")
	if err := os.WriteFile(known, []byte(vcf), 0o600); err != nil {
		t.Fatal(err)
	}
	ix := aligntest.IndexWith(t, index.BuildOptions{VCF: known}, contig)
	reads := slices.Concat(
		[]align.Read{{Seq: other[1003:1038]}, {Seq: reverseComplement(other[1003:1038])}}, pairOf(other[1003:1038], 35),
		[]align.Read{{Seq: other[2990:3025]}, {Seq: reverseComplement(other[2990:3025])}}, pairOf(other[2990:3025], 35))
	for _, options := range []align.Options{ancientOptions(), align.DefaultOptions()} {
		options.Insert = align.InsertSize{Mean: 40, SD: 10}
		mapper, err := align.New(ix, options)
		if err != nil {
			t.Fatal(err)
		}
		for i, result := range mapper.NewWorker().Align(reads) {
			start, least, most := int64(2990), 40, 60
			if i < len(reads)/2 {
				if start, least = 1003, 10; options.Ancient {
					least, most = 0, 3
				}
			}
			if len(result.Parts) != 1 {
				t.Fatalf("read %d: got %q", i, spellParts(result))
			}
			if a := result.Parts[0]; a.Start != start || a.Edits != 1 || a.MapQ < least || a.MapQ > most {
				t.Errorf("ancient %v, read %d: got %s with NM %d and MAPQ %d, want %d to %d", options.Ancient, i, spell(a), a.Edits, a.MapQ, least, most)
			}
		}
	}
}

func TestKnownSNPsDoNotMoveAGap(t *testing.T) {
	contig := newSource(2).bases(30_000)
	other := slices.Clone(contig)
	vcf := "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
	var reads []align.Read
	for site := 1000; site < 29_000; site += 1000 {
		// The inserted bases are also the known alleles of the two before them.
		other = aligntest.Substituted(other, site-2, site-1)
		for at := site - 2; at < site; at++ {
			vcf += fmt.Sprintf("c0\t%d\t.\t%c\t%c\t.\t.\t.\n", at+1, contig[at], other[at])
		}
		read := slices.Concat(contig[site-70:site], other[site-2:site], contig[site:site+78])
		reads = append(reads, align.Read{Seq: read}, align.Read{Seq: reverseComplement(read)})
	}
	known := filepath.Join(t.TempDir(), "known.vcf")
	if err := os.WriteFile(known, []byte(vcf), 0o600); err != nil {
		t.Fatal(err)
	}
	aware := &genome{index: aligntest.IndexWith(t, index.BuildOptions{VCF: known}, contig)}
	want := newGenome(t, index.Fast, contig).mapReads(t, align.DefaultOptions(), reads...)
	for i, result := range aware.usualMapper(t).NewWorker().Align(reads) {
		if spellParts(result) != spellParts(want[i]) || result.Parts[0].Score != want[i].Parts[0].Score {
			t.Errorf("read %d: got %s, and %s on the plain index", i, spellParts(result), spellParts(want[i]))
		}
	}
}
