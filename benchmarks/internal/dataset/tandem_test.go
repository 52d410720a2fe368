package dataset

import (
	"bytes"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

func TestTandemVariantsLieInTheirArrays(t *testing.T) {
	q := exactSequencer()
	reference := q.randomBases(5000)
	want := map[score.Locus][3]int{}
	for _, a := range []struct {
		locus score.Locus
		unit  []byte
		size  int
	}{{score.Expansion, []byte("CAG"), 60}, {score.VNTR, q.randomBases(37), 600}, {score.Satellite, q.randomBases(171), 4000}} {
		want[a.locus] = [3]int{len(reference), len(reference) + a.size, len(a.unit)}
		reference = slices.Concat(reference, repeatTo(a.unit, a.size), q.randomBases(5000))
	}
	genome := []contig{{"c", reference}}
	arrays := tandemArrays(genome)
	for locus, w := range want {
		if found := arrays[locus]; len(found) != 1 || found[0].period != w[2] || found[0].start > w[0] || found[0].end < w[1] || found[0].end-found[0].start > w[1]-w[0]+12 {
			t.Fatalf("found %d arrays for a %s, want only %v", len(found), locus, w)
		}
	}
	for i := range 80 {
		v, molecule, err := q.tandemVariant(genome, arrays, score.Loci[i%len(score.Loci)])
		if err != nil {
			t.Fatal(err)
		}
		// The molecule's ends lie as far apart as in the reference but for the variant, which is
		// within its leeway.
		start, end := bytes.Index(reference, molecule[:300]), bytes.LastIndex(reference, molecule[len(molecule)-300:])+300
		gained := map[score.Kind]int{score.Insertion: v.Length, score.Deletion: -v.Length}[v.Kind]
		if v.Locus == score.Duplication && !bytes.HasPrefix(molecule[flankLength:], bytes.Repeat(reference[v.Start:][:v.Leeway], 2)) {
			t.Fatalf("the molecule does not hold %+v", v)
		}
		if v.Locus != score.Duplication && (len(molecule)-(end-start) != gained || v.Kind != score.None && v.Length < minIndel ||
			!bytes.HasPrefix(molecule, reference[start:v.Start]) || !bytes.HasSuffix(molecule, reference[v.Start+v.Leeway:end])) {
			t.Fatalf("the molecule does not hold %+v", v)
		}
	}
}
