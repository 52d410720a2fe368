package dataset

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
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

func TestARTReadsAreNamedAndTurnedAsSequenced(t *testing.T) {
	const truth = "@HD\tVN:1.4\n" +
		"r\t163\t20\t100\t99\t4M\t=\t300\t204\tAACC\tABCD\n" +
		"r\t83\t20\t300\t99\t4M\t=\t100\t-204\tAACG\tEFGH\n"
	const name = "@20_300_100_1_0_0_0_0:0:0_0:0:0_0\n"
	files, err := nameByOrigin(truth)
	if err != nil || string(files[0]) != name+"CGTT\n+\nHGFE\n" || string(files[1]) != name+"AACC\n+\nABCD\n" {
		t.Fatalf("got %q, %v", files, err)
	}
	store, set := Store{Dir: t.TempDir()}, Set{Name: "art", Group: artGroup, Count: 5, Paired: true}
	if err := store.saveReads(set, files); err != nil {
		t.Fatal(err)
	}
	if count, err := store.ReadCount(set); count != 2 || err != nil {
		t.Errorf("counted %d reads, %v", count, err)
	}
	if _, err := nameByOrigin(truth[:strings.LastIndex(truth, "r\t")]); err == nil {
		t.Error("a read with no mate passed")
	}
}

func TestARealRunIsReadWhereItLies(t *testing.T) {
	sets, err := Select([]string{"lambda-ont"})
	if err != nil {
		t.Fatal(err)
	}
	store, set := Store{Dir: t.TempDir()}, sets[0]
	if err := store.Make(set); err == nil || !strings.Contains(err.Error(), "-real") {
		t.Errorf("with no folder: %v", err)
	}
	store.Real = t.TempDir()
	folder := filepath.Join(store.Real, set.Name)
	if err := store.Make(set); err == nil || !strings.Contains(err.Error(), filepath.Join(folder, "reads.fq.gz")) {
		t.Errorf("with an empty folder: %v", err)
	}
	const reference = ">lambda\nACGT\n"
	err = errors.Join(os.Mkdir(folder, 0o777),
		os.WriteFile(filepath.Join(folder, "reads.fq.gz"), []byte("@r\nA\n+\nI\n"), 0o666),
		os.WriteFile(filepath.Join(folder, "ref.fa.gz"), []byte(reference), 0o666), store.Make(set))
	got, readErr := os.ReadFile(filepath.Join(store.Dir, "lambda-ont.fa"))
	if err := errors.Join(err, readErr); err != nil || string(got) != reference {
		t.Errorf("the store's reference is %q, %v", got, err)
	}
}

func TestAllLeavesOutTheHugeAndTheRealSets(t *testing.T) {
	sets, err := Select([]string{"all"})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]bool{"pe150": true, "art75": true, "family": true, "copies": false, "exact-se50": false, "hg002": false, "centromeres": false} {
		if got := slices.ContainsFunc(sets, func(s Set) bool { return s.Name == name }); got != want {
			t.Errorf("%s is in all: %v", name, got)
		}
	}
}
