package dataset

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

func exactSequencer() sequencer { return sequencer{Rand: rand.New(rand.NewPCG(1, 2))} }

func TestAVariantLiesWhereItsNameSays(t *testing.T) {
	q := exactSequencer()
	genome := []contig{{"gap", bytes.Repeat([]byte("N"), 30_000)}, {"plain", q.randomBases(30_000)}}
	reference := genome[1].bases
	for i := range 60 {
		v, molecule, err := q.variant(genome, []score.Kind{score.Deletion, score.Insertion, score.Inversion}[i%3])
		if err != nil || v.Contig != "plain" || v.Length < minIndel || v.Length > maxEvent {
			t.Fatalf("drew %+v, %v", v, err)
		}
		if v.Reverse {
			molecule = reverseComplement(molecule)
		}
		left, want, right := reference[v.Start-flankLength:v.Start], []byte{}, reference[v.Start+v.Length:][:flankLength]
		switch v.Kind {
		case score.Insertion:
			want, right = molecule[flankLength:][:v.Length], reference[v.Start:][:flankLength]
		case score.Inversion:
			want = reverseComplement(reference[v.Start:][:v.Length])
		}
		if !bytes.Equal(molecule, slices.Concat(left, want, right)) {
			t.Fatalf("the molecule does not hold %+v", v)
		}
	}
}

func TestReadsHaveTheStatedSubstitutionRate(t *testing.T) {
	q := exactSequencer()
	q.substitution = 0.1
	read := q.read(bytes.Repeat([]byte("AN"), 10_000))
	if kept := bytes.Count(read, []byte("A")); kept < 8900 || kept > 9100 || bytes.Count(read, []byte("N")) != 10_000 {
		t.Errorf("%d of 10000 bases are unchanged, or an N was lost", kept)
	}
}

func TestSatellitesAreArraysWithALongPeriod(t *testing.T) {
	q := exactSequencer()
	const w = satelliteWindow
	found := satellites([]contig{{"c", slices.Concat(
		q.randomBases(2*w), repeatTo(q.randomBases(171), 3*w), repeatTo([]byte("CA"), w), repeatTo([]byte("N"), w))}})
	if len(found) != 1 || found[0].start != 2*w || found[0].end != 5*w {
		t.Errorf("found %d regions, want only %d-%d", len(found), 2*w, 5*w)
	}
}

func TestOnlySNPsBecomeCodes(t *testing.T) {
	genome := []contig{{"c", []byte("AACGTT")}}
	err := encodeSNPs(genome, "#header\nc\t1\t.\tA\tG\t.\nc\t2\t.\tA\tAT\t.\nc\t3\t.\tC\tG\t.\nc\t6\t.\tT\tG\t.\n")
	if got := string(genome[0].bases); err != nil || got != "RASGTK" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestAnotherSeedSharesOnlyTheGenome(t *testing.T) {
	sets, err := Select([]string{"pe150", "iupac", "pe150"})
	if err != nil || len(sets) != 2 {
		t.Fatalf("selected %d sets, %v", len(sets), err)
	}
	store := Store{Dir: "d", Seed: 12}
	got := append(store.Reads(sets[0]), store.Reference(sets[0]), store.Reference(sets[1]))
	if want := []string{"d/pe150.seed12_1.fq.gz", "d/pe150.seed12_2.fq.gz", "d/human.fa", "d/iupac.seed12.fa"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
