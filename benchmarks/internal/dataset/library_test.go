package dataset

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"
)

func wantShare(t *testing.T, what string, part, whole int, want, within float64) {
	t.Helper()
	if got := float64(part) / float64(whole); !(math.Abs(got-want) <= within) {
		t.Errorf("%s: %d of %d, want a share of %g", what, part, whole, want)
	}
}

func TestBisulfiteReadsAreConvertedWhereTheirNamesSay(t *testing.T) {
	q := exactSequencer()
	genome := []contig{{"c", q.randomBases(5000)}}
	for technology, wantOriginal := range map[Technology]float64{Directional: 1, PBAT: 0, NonDirectional: 0.5} {
		const pairs = 1000
		set := Set{Length: 100, Paired: true, Technology: technology}
		var original, inCpG, methylated int
		for range pairs {
			f, molecule, err := q.convertedFragment(genome, set)
			if err != nil {
				t.Fatal(err)
			}
			var starts, strands [2]int
			if _, err := fmt.Sscanf(f.name(set, 0, 0), "c_%d_%d_%d_%d", &starts[0], &starts[1], &strands[0], &strands[1]); err != nil {
				t.Fatal(err)
			}
			for mate, read := range [][]byte{molecule[:100], reverseComplement(molecule)[:100]} {
				truth := fragment{genome[0], starts[mate] - 1, 100, strands[mate] == 1}.strand()
				if bytes.Count(read, []byte("G")) < bytes.Count(truth, []byte("G")) {
					read, truth = reverseComplement(read), reverseComplement(truth)
				} else if mate == 0 {
					original++
				}
				if !bytes.Equal(bytes.ReplaceAll(read, []byte("C"), []byte("T")), bytes.ReplaceAll(truth, []byte("C"), []byte("T"))) {
					t.Fatalf("%s is not %s, converted", read, truth)
				}
				inCpG, methylated = inCpG+bytes.Count(truth, []byte("CG")), methylated+bytes.Count(read, []byte("CG"))
			}
		}
		wantShare(t, "first reads of an original strand", original, pairs, wantOriginal, 0.05)
		wantShare(t, "methylated CpG", methylated, inCpG, methylatedCpG, 0.02)
	}
}

func TestDamageFollowsThePreparation(t *testing.T) {
	const molecules, atEnd = 5000, overhangGoesOn*deaminatedInOverhang + (1-overhangGoesOn)*deaminatedElse
	q := exactSequencer()
	for _, c := range []struct {
		made preparation
		base string
		at   int
		want float64
	}{
		{doubleStranded, "C", 0, atEnd}, {doubleStranded, "G", 39, atEnd}, {doubleStranded, "C", 39, 0}, {doubleStranded, "G", 0, 0},
		{singleStranded, "C", 0, atEnd}, {singleStranded, "C", 39, atEnd}, {singleStranded, "G", 39, 0}, {singleStranded, "C", 20, deaminatedElse},
	} {
		changed := 0
		for range molecules {
			if q.damage(bytes.Repeat([]byte(c.base), 40), c.made)[c.at] != c.base[0] {
				changed++
			}
		}
		wantShare(t, fmt.Sprint(c), changed, molecules, c.want, 0.005+c.want/20)
	}
}

func TestTheOtherHaplotypeHasKnownAlleles(t *testing.T) {
	q := exactSequencer()
	genome := []contig{{"gap", bytes.Repeat([]byte("N"), 3000)}, {"c", q.randomBases(300_000)}}
	var vcf strings.Builder
	other, sites := q.drawSNPs(genome, &vcf)
	wantShare(t, "heterozygous sites", len(sites), strings.Count(vcf.String(), "\nc\t"), 1.0/knownPerHeterozygous, 0.05)
	for _, s := range sites {
		if line := fmt.Sprintf("\nc\t%d\t.\t%c\t%c\t", s.at+1, genome[1].bases[s.at], other[1].bases[s.at]); !strings.Contains(vcf.String(), line) {
			t.Fatalf("%q is not known", line)
		}
		f, number := q.over(genome, sites, 35)
		if plain := f.strand(); bytes.Equal(plain, fragment{other[number], f.start, f.length, f.reverse}.strand()) {
			t.Fatalf("the haplotypes agree at %d", f.start)
		}
	}
}
