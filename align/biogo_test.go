package align_test

import (
	"fmt"
	"log"
	"testing"

	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/seq/linear"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

func ExampleNewRead() {
	const bases = "GGATCACAGTCTACACTGCTCACTCCAACCCCGGCCCCTGAGTCCGAGGAGAGGGTGCTTCAGAGTATGTATACCACTGGGTAGGATACGGCGGAGGGCACGTCAATACGG"
	reference := linear.NewSeq("plasmid", alphabet.BytesToLetters([]byte(bases)), alphabet.DNA)
	ix, err := index.BuildSequences([]*linear.Seq{reference}, index.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer ix.Close()
	mapper, err := align.New(ix, align.DefaultOptions())
	if err != nil {
		log.Fatal(err)
	}

	read := linear.NewSeq("read", alphabet.BytesToLetters([]byte(bases[20:90])), alphabet.DNA)
	read.RevComp()
	place := mapper.NewWorker().Align([]align.Read{align.NewRead(read, align.Single)})[0].Parts[0]
	fmt.Println(ix.Contigs()[place.Contig].Name, place.Start, place.Cigar, place.Reverse)
	// Output: plasmid 20 70M true
}

func TestNewReadTakesQualitiesOnlyWhereThereAreAny(t *testing.T) {
	scored := linear.NewQSeq("q", []alphabet.QLetter{{L: 'a', Q: 0}, {L: 'u', Q: 40}, {L: 'R', Q: 254}}, alphabet.RNAredundant, alphabet.Sanger)
	scored.Offset = 100
	if r := align.NewRead(scored, align.Second); string(r.Name) != "q" || string(r.Seq) != "ATR" || string(r.Qual) != "!I~" || r.Role != align.Second {
		t.Errorf("got %+v", r)
	}
	if r := align.NewRead(linear.NewSeq("p", []alphabet.Letter("acgT"), alphabet.DNA), align.Single); string(r.Seq) != "ACGT" || r.Qual != nil {
		t.Errorf("got %+v", r)
	}
}
