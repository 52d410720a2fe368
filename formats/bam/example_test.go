package bam_test

import (
	"bytes"
	"fmt"
	"log"

	htsbam "github.com/biogo/hts/bam"
	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/sam"
)

// This makes a file of one record and reads it back with biogo/hts.
func Example() {
	file, err := bam.MarshalHeader(&sam.Header{References: []sam.Reference{{Name: "chr1", Length: 1000}}})
	if err != nil {
		log.Fatal(err)
	}
	records := bam.AppendRecord(nil, &sam.Record{
		Name: []byte("read1"), Pos: 99, MateRef: -1, MatePos: -1, Seq: []byte("ACGT"),
		Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarMatch, 4)},
	})
	var compressor bam.Compressor
	file = append(compressor.Append(file, records), bam.EndMarker...)

	reader, err := htsbam.NewReader(bytes.NewReader(file), 1)
	if err != nil {
		log.Fatal(err)
	}
	record, err := reader.Read()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(record.Name, record.Ref.Name(), record.Pos, record.Cigar)
	// Output: read1 chr1 99 4M
}
