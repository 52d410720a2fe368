package bam_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/sam"
)

// This writes a sorted file of one record with its index, and reads the file back.
func Example() {
	var file, index bytes.Buffer
	header := &sam.Header{Sorted: true, References: []sam.Reference{{Name: "chr1", Length: 1000}}}
	writer, err := bam.NewWriter(&file, header)
	if err != nil {
		log.Fatal(err)
	}
	err = writer.Write(&sam.Record{
		Name: []byte("read1"), Pos: 99, MateRef: -1, MatePos: -1, Seq: []byte("ACGT"),
		Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarMatch, 4)},
	})
	if err := errors.Join(err, writer.WriteIndex(&index), writer.Close()); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", index.Bytes()[:3])

	reader, err := bam.NewReader(&file, "example.bam")
	if err != nil {
		log.Fatal(err)
	}
	var record sam.Record
	for {
		err := reader.Read(&record)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %d %s %s\n", record.Name, record.Pos, record.Cigar, record.Seq)
	}
	// Output:
	// BAI
	// read1 99 4M ACGT
}
