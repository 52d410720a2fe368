package index_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wavelign/wavelign/index"
)

// indexOf indexes a reference that is given as a string.
func indexOf(reference string, options index.BuildOptions) *index.Index {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "reference")
	if err := os.WriteFile(path, []byte(reference), 0o600); err != nil {
		log.Fatal(err)
	}
	ix, err := index.Build(path, options)
	if err != nil {
		log.Fatal(err)
	}
	return ix
}

func ExampleIndex_Count() {
	ix := indexOf(">plasmid\nGAATTCaaGACTCttGAGTC\n", index.BuildOptions{})
	defer ix.Close()

	// EcoRI's site is its own reverse complement, HinfI's is degenerate, and GACTC is on both strands.
	patterns := [][]byte{[]byte("GAATTC"), []byte("GANTC"), []byte("gactc")}
	counts, err := ix.Count(patterns, index.SearchOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(counts)
	// Output: [1 2 2]
}

func ExampleIndex_Locate() {
	ix := indexOf(">one\nTTGATTACATT\n>two\nCCTGTAATCC\n", index.BuildOptions{})
	defer ix.Close()

	hits, err := ix.Locate([][]byte{[]byte("GATTACA")}, index.SearchOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for hit := range hits {
		fmt.Println(ix.Contigs()[hit.Contig].Name, hit.Start, hit.End, hit.Reverse)
	}
	// Output:
	// one 2 9 false
	// two 2 9 true
}

func ExampleIndex_Extract() {
	ix := indexOf(">chr1\nACGTacgtNNNNRYACGT\n", index.BuildOptions{Layout: index.Compact})
	defer ix.Close()

	letters, err := ix.Extract(nil, 0, 2, 14)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", letters)
	// Output: GTacgtNNNNRY
}

func ExampleIndex_Info() {
	ix := indexOf("mississippi", index.BuildOptions{Alphabet: index.Text})
	defer ix.Close()

	info := ix.Info()
	fmt.Println(info.Symbols, "symbols of", info.AlphabetSize, "kinds")
	// Output: 11 symbols of 4 kinds
}

func ExampleIndex_Entropy() {
	ix := indexOf("mississippi", index.BuildOptions{Alphabet: index.Text})
	defer ix.Close()

	entropies, err := ix.Entropy(2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", entropies)
	// Output: [1.823 0.796 0.182]
}
