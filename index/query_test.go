package index_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/wavelign/wavelign/index"
)

func TestBadPatternsAreNamed(t *testing.T) {
	for _, c := range []struct {
		alphabet        index.Alphabet
		pattern, reason string
	}{
		{index.DNA, "ACXT", `"X" at position 3 is not an IUPAC nucleotide code`},
		{index.DNA, "A\x00", `"\x00" at position 2 is not an IUPAC nucleotide code`},
		{index.Protein, "AС", `"\u0421" at position 2 is not an amino-acid code`},
		{index.Text, "", "it is empty"},
	} {
		ix := indexOf(">a\nACGT\n", index.BuildOptions{Alphabet: c.alphabet})
		defer ix.Close()
		patterns := [][]byte{[]byte("AC"), []byte(c.pattern)}
		_, errCount := ix.Count(patterns, index.SearchOptions{})
		_, errLocate := ix.Locate(patterns, index.SearchOptions{})
		for _, err := range []error{errCount, errLocate} {
			if bad, ok := errors.AsType[*index.PatternError](err); !ok || *bad != (index.PatternError{Pattern: 1, Reason: c.reason}) {
				t.Errorf("%q gives %v, want %s", c.pattern, err, c.reason)
			}
		}
	}
}

func TestQueriesOutOfRangeOrAfterCloseAreRefused(t *testing.T) {
	ix := indexOf(">a\nACGT\n>b\nGG\n", index.BuildOptions{})
	for _, c := range [][3]int64{{-1, 0, 0}, {2, 0, 0}, {0, -1, 2}, {0, 3, 2}, {0, 0, 5}} {
		if letters, err := ix.Extract(nil, int(c[0]), c[1], c[2]); err == nil {
			t.Errorf("contig %d [%d, %d) gives %q", c[0], c[1], c[2], letters)
		}
	}
	if _, err := ix.Entropy(-1); err == nil {
		t.Error("H_-1 exists")
	}
	if err := ix.Close(); err != nil {
		t.Fatal(err)
	}
	_, errCount := ix.Count([][]byte{[]byte("A")}, index.SearchOptions{})
	_, errExtract := ix.Extract(nil, 0, 0, 1)
	_, errEntropy := ix.Entropy(0)
	if errCount == nil || errExtract == nil || errEntropy == nil {
		t.Errorf("a closed index gives the errors %v, %v, %v", errCount, errExtract, errEntropy)
	}
}

func TestLocateStreams(t *testing.T) {
	const length = 1_000_000
	random, bases := rand.New(rand.NewPCG(1, 1)), make([]byte, length)
	for i := range bases {
		bases[i] = "ACGT"[random.IntN(4)]
	}
	ix := indexOf(">a\n"+string(bases), index.BuildOptions{})
	defer ix.Close()
	patterns := [][]byte{[]byte("N"), bytes.Repeat([]byte("N"), 40)}
	hits, err := ix.Locate(patterns, index.SearchOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	seen := 0
	for range hits {
		seen++
	}
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; seen != 2*length-39 || allocated > length {
		t.Errorf("%d hits took %d bytes", seen, allocated)
	}

	// The language panics if an iterator goes on after a break.
	for _, first := range []string{"N", "ACGTAC"} {
		hits, err := ix.Locate([][]byte{[]byte(first), []byte("ACGT")}, index.SearchOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for range hits {
			break
		}
	}
}
