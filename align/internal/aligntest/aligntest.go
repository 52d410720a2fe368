// Package aligntest makes the sequences and indexes that the tests of the mapper's stages work on.
package aligntest

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/biogo/biogo/alphabet"

	"github.com/wavelign/wavelign/index"
)

// Source draws sequences from a fixed seed.
type Source struct{ *rand.Rand }

// NewSource returns a Source.
func NewSource(seed uint64) Source { return Source{rand.New(rand.NewPCG(seed, 0))} }

// Bases returns n random bases.
func (s Source) Bases(n int) []byte {
	bases := make([]byte, n)
	for i := range bases {
		bases[i] = "ACGT"[s.IntN(4)]
	}
	return bases
}

// Substituted returns a copy of bases with another base at each of the given offsets.
func Substituted(bases []byte, offsets ...int) []byte {
	bases = slices.Clone(bases)
	for _, at := range offsets {
		bases[at] = "ACGT"[(strings.IndexByte("ACGT", bases[at])+1)&3]
	}
	return bases
}

// Every returns the offsets from start to end at the given step.
func Every(step, start, end int) (offsets []int) {
	for at := start; at < end; at += step {
		offsets = append(offsets, at)
	}
	return offsets
}

// ReverseComplement returns the other strand of IUPAC letters.
func ReverseComplement(letters []byte) []byte {
	out := make([]byte, len(letters))
	for i, letter := range letters {
		complement, _ := alphabet.DNAredundant.Complement(alphabet.Letter(letter))
		out[len(out)-1-i] = byte(complement)
	}
	return out
}

// Index indexes contigs under the names c0, c1 and so on, until the test ends.
func Index(t *testing.T, layout index.Layout, contigs ...[]byte) *index.Index {
	t.Helper()
	return IndexWith(t, index.BuildOptions{Layout: layout}, contigs...)
}

// IndexWith is Index with any options.
func IndexWith(t *testing.T, options index.BuildOptions, contigs ...[]byte) *index.Index {
	t.Helper()
	var fasta bytes.Buffer
	for i, contig := range contigs {
		fmt.Fprintf(&fasta, ">c%d\n%s\n", i, contig)
	}
	path := filepath.Join(t.TempDir(), "ref.fa")
	if err := os.WriteFile(path, fasta.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	ix, err := index.Build(path, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = ix.Close() })
	return ix
}

// Searcher indexes one contig, and returns the text position of its first base too.
func Searcher(t *testing.T, contig []byte) (*index.Searcher, index.TextPos) {
	t.Helper()
	searcher, err := Index(t, index.Fast, contig).NewSearcher(true)
	if err != nil {
		t.Fatal(err)
	}
	return searcher, searcher.Segment(index.TextPos(len(contig) / 2)).Start
}
