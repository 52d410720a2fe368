package align_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/formats/sam"
	"github.com/wavelign/wavelign/index"
)

const exampleBases = "CGATTCAAATGAATTCAGCAGGCCGGGAGTCCCTGAGAGGCTTGTTCCGGAAATGTGCCATCTGCGTGCGAACGCAGCGTAAGAGGAGGG" +
	"CTAGCTGCGTCGAGATCGGGATCTCAAAACCATCGAAGTCTCCTTTACTTCTCTCAAGGCCCTGCGAGATATTATCCGGTGTCGGTTAGC"

const exampleReference = ">plasmid\n" + exampleBases + "\n"

// exampleMapper indexes exampleReference. The caller closes the index.
func exampleMapper() (*index.Index, *align.Mapper) {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "ref.fa")
	if err := os.WriteFile(path, []byte(exampleReference), 0o600); err != nil {
		log.Fatal(err)
	}
	ix, err := index.Build(path, index.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	mapper, err := align.New(ix, align.DefaultOptions())
	if err != nil {
		log.Fatal(err)
	}
	return ix, mapper
}

func ExampleMapper_Map() {
	ix, mapper := exampleMapper()
	defer ix.Close()

	header, err := mapper.Header()
	if err != nil {
		log.Fatal(err)
	}
	records, err := mapper.Map(header, []align.Read{{Name: []byte("read1"), Seq: []byte(exampleBases[30:130])}})
	if err != nil {
		log.Fatal(err)
	}
	for _, record := range records {
		fmt.Println(record.Name, record.Ref.Name(), record.Pos, record.Cigar)
	}
	// Output: read1 plasmid 30 100M
}

func ExampleWorker_Align() {
	ix, mapper := exampleMapper()
	defer ix.Close()

	withInsertion := exampleBases[20:80] + "TTT" + exampleBases[80:140]
	worker := mapper.NewWorker()
	for _, result := range worker.Align([]align.Read{{Seq: []byte(withInsertion)}, {Seq: []byte("NNNN")}}) {
		if len(result.Parts) == 0 {
			fmt.Println("unmapped")
			continue
		}
		primary := result.Parts[0]
		fmt.Println(primary.Start, primary.End, "with", primary.Edits, "edits")
	}
	// Output:
	// 20 140 with 3 edits
	// unmapped
}

func ExampleRecorder_Records() {
	ix, mapper := exampleMapper()
	defer ix.Close()

	reads := []align.Read{{Name: []byte("read1"), Seq: []byte(exampleBases[:80])}}
	recorder := align.NewRecorder(ix.Contigs(), align.RecordOptions{})
	err := recorder.Records(reads, mapper.NewWorker().Align(reads), "", func(record *sam.Record) {
		fmt.Printf("%s %d %s\n", record.Name, record.Pos, record.Cigar)
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: read1 0 80M
}
